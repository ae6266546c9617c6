import type { Command } from 'commander';
import { diagnose } from '../../setup/doctor';
import { ExitStatus } from '../exit';
import { checkLines, withSystem } from '../output/setup';
import type { Terminal } from '../output/terminal';

export function define(command: Command, terminal: Terminal): void {
  command.action(() =>
    withSystem(async (system) => {
      const checks = await diagnose(system);
      const ok = checks.every(({ status }) => status !== 'problem');
      if (!ok) terminal.status = ExitStatus.refused;
      terminal.report({ ok, checks }, () => checkLines(terminal, checks));
    }),
  );
}
