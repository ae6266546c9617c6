import type { Command } from 'commander';
import { diagnose } from '../../setup/doctor';
import { bugReport } from '../../setup/report';
import { checkWritable, writeAtomically } from '../../support/atomic-write';
import { printable } from '../../support/text/printable';
import { ExitStatus, UsageError } from '../exit';
import { addExamples } from '../output/help';
import { checkLines, withSystem } from '../output/setup';
import type { Terminal } from '../output/terminal';

export function define(command: Command, terminal: Terminal): void {
  command
    .option('--report <file>', 'also write what a bug report needs, redacted')
    .action(({ report }: { report?: string }) => {
      if (report === '' || report === '-') throw new UsageError('--report takes the name of a file');
      if (report !== undefined) checkWritable(report);
      return withSystem(async (system) => {
        const checks = await diagnose(system);
        const ok = checks.every(({ status }) => status !== 'problem');
        if (!ok) terminal.status = ExitStatus.refused;
        if (report !== undefined) writeAtomically(report, await bugReport(system, checks));
        terminal.report({ ok, checks, report }, () => [
          ...checkLines(terminal, checks),
          ...(report === undefined ? [] : ['', `Wrote ${printable(report)}. Read it before you share it.`]),
        ]);
      });
    });
  addExamples(command, { doctor: '', 'doctor --report report.json': 'for a bug report' });
}
