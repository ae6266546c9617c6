import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { check, selectRules } from '../../check';
import { toJUnit } from '../../check/junit';
import { describeRule } from '../../check/rule';
import type { RuleResult } from '../../check/types';
import { checkWritable, writeAtomically } from '../../support/atomic-write';
import { printable } from '../../support/text/printable';
import { UsageError } from '../exit';
import { ADAPTER_HELP, type AdapterOptions, addAdapterOptions, withAdapter } from '../input/adapter';
import { collectList } from '../input/words';
import { exitStatusOf, resultLines, tally, windingDown } from '../output/check';
import { addExamples } from '../output/help';
import { columns } from '../output/layout';
import type { Terminal } from '../output/terminal';

interface Options extends AdapterOptions {
  write?: boolean;
  rule?: string[];
  skip?: string[];
  junit?: string;
  list?: boolean;
}

/** Refuses now what would otherwise fail after the run, or overwrite the snapshot that is being checked. */
function checkReportFile(file: string, adapter: string): void {
  const [existing, source] = [file, adapter].map((path) =>
    existsSync(path) ? statSync(path, { bigint: true }) : undefined,
  );
  if (file === '' || existing?.isDirectory()) throw new UsageError('--junit takes the name of a file');
  if (existing && existing.ino === source?.ino && existing.dev === source.dev) {
    throw new UsageError('--junit names the snapshot that is being checked');
  }
  checkWritable(file);
}

export function define(command: Command, terminal: Terminal): void {
  addAdapterOptions(command.argument('[adapter]', ADAPTER_HELP))
    .option('--write', 'also run the rules that write; they put back what they change')
    .option('--rule <names>', 'run only these rules, groups or severities', collectList)
    .option('--skip <names>', 'leave these out', collectList)
    .option('--junit <file>', 'also write the report as JUnit XML')
    .option('--list', 'list the rules, and run none')
    .action(async (adapter: string | undefined, options: Options) => {
      const { write, rule: rules, skip, junit } = options;
      const selected = selectRules({ rules, skip }).map(describeRule);
      if (options.list) {
        const rows = selected.map(({ id, severity, writes, title }) => [id, severity, writes ? 'writes' : '', title]);
        return terminal.report(selected, () => columns(rows));
      }
      if (adapter === undefined) throw new UsageError("name an adapter, or 'sim'. --list shows the rules.");
      if (junit !== undefined) checkReportFile(junit, adapter);

      const report = await withAdapter(adapter, options, (nic) => {
        terminal.print(terminal.paint('bold', `${printable(nic.info.name)}, via ${nic.via}`));
        const onResult = (result: RuleResult) => terminal.print(...resultLines(terminal, result));
        return windingDown(terminal, (signal) => check(nic, { write, rules, skip, signal, onResult }, adapter));
      });
      terminal.status = exitStatusOf(report);
      if (junit !== undefined) writeAtomically(junit, toJUnit(report));
      terminal.report(report, () => ['', ...tally(terminal, report)]);
    });
  addExamples(command, {
    'check sim --write': 'every rule, on the simulator',
    'check "Ethernet 2" --junit report.xml': 'only reads',
    'check "Ethernet 2" --rule move,sync --write --unsafe': 'RSSv2 and the synchronous path',
    'check "Ethernet 2" --skip warning': '',
  });
}
