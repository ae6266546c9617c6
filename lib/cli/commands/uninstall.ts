import type { Command } from 'commander';
import { accessProbes } from '../../setup/checks';
import { planUninstall } from '../../setup/uninstall';
import { addChangeOptions, type ChangeOptions, makeChange } from '../output/setup';
import type { Terminal } from '../output/terminal';

export function define(command: Command, terminal: Terminal): void {
  addChangeOptions(command).action((options: ChangeOptions) =>
    makeChange(terminal, options, {
      probes: accessProbes,
      plan: planUninstall,
      done: 'Uninstalled. The boot settings are as they were.',
      unchanged: 'Nothing to remove.',
    }),
  );
}
