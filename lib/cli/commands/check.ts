import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import type { Adapter } from '../../adapter/adapter';
import { planCheck, selectRules } from '../../check';
import { toJUnit } from '../../check/junit';
import { shellWord } from '../../check/repeat';
import { describeRule, type Rule } from '../../check/rule';
import { isBinary } from '../../check/subject';
import type { RuleResult } from '../../check/types';
import { unstartedReport } from '../../check/unstarted';
import { hasCode } from '../../support/errors';
import { checkWritable, writeAtomically } from '../../support/atomic-write';
import { printable } from '../../support/text/printable';
import { UsageError } from '../exit';
import { ADAPTER_HELP, type AdapterOptions, addAdapterOptions, withAdapter } from '../input/adapter';
import { collectList, parseNumber } from '../input/words';
import { exitStatusOf, resultLines, tally, windingDown } from '../output/check';
import { addExamples } from '../output/help';
import { columns } from '../output/layout';
import type { Terminal } from '../output/terminal';

interface Options extends AdapterOptions {
  write?: boolean;
  provoke?: boolean;
  baseline?: string;
  retry?: number;
  require?: string[];
  rule?: string[];
  skip?: string[];
  junit?: string;
  list?: boolean;
}

const statOf = (path?: string) => (path && existsSync(path) ? statSync(path, { bigint: true }) : undefined);

/** Refuses now what would otherwise fail after the run, or overwrite one of its `inputs`. */
function checkReportFile(file: string, inputs: [what: string, path?: string][]): void {
  const existing = statOf(file);
  if (file === '' || existing?.isDirectory()) throw new UsageError('--junit takes the name of a file');
  for (const [what, path] of inputs) {
    const source = statOf(path);
    if (existing && existing.ino === source?.ino && existing.dev === source.dev) {
      throw new UsageError(`--junit names ${what}`);
    }
  }
  checkWritable(file);
}

const isRule = (value: unknown): value is Rule =>
  typeof (value as Partial<Rule>).run === 'function' && 'id' in (value as Rule);

/** Having been asked, the library leaves this warning to us. An adapter that cannot say is for the rules to report. */
async function warnOfStack(terminal: Terminal, nic: Adapter, { unsafe }: Options): Promise<void> {
  if (nic.via !== 'protocol' || nic.info.virtual || isBinary(nic)) return;
  const warning = await nic.rss.stackWarning().catch(() => null);
  if (warning && unsafe) terminal.note(warning, 'yellow');
}

export function define(command: Command, terminal: Terminal): void {
  addAdapterOptions(command.argument('[adapter]', ADAPTER_HELP))
    .option('--write', 'also run the rules that write; they put back what they change')
    .option('--provoke', 'also send a card short buffers and invalid requests, which can stop the machine')
    .option('--rule <names>', 'run only these rules, groups or severities', collectList)
    .option('--skip <names>', 'leave these out', collectList)
    .option('--baseline <file>', 'an earlier --json report, whose failures do not fail this run')
    .option('--retry <ms>', 'how long to repeat a request that meets a transient status; default: 2000', parseNumber)
    .option('--junit <file>', "also write the report as JUnit XML; with '-', print only that")
    .option('--list', 'list the rules, and run none')
    .action(async (adapter: string | undefined) => {
      const options = command.optsWithGlobals<Options>();
      const { write, provoke, rule: rules, skip, baseline, retry: retryMs, junit, require: modules = [] } = options;
      const choice = { rules, skip, extraRules: terminal.required.filter(isRule) };
      if (options.list) {
        const selected = selectRules(choice).map(describeRule);
        const rows = selected.map(({ id, severity, writes, provokes, title }) => {
          return [
            id,
            severity,
            [writes && 'writes', provokes && 'provokes'].filter(Boolean).join(', '),
            printable(title),
          ];
        });
        return terminal.report(selected, () => columns(rows));
      }
      if (adapter === undefined) throw new UsageError("name an adapter, or 'sim'. --list shows the rules.");
      if (junit === '-' && terminal.json) throw new UsageError('--json and --junit - cannot share standard output');
      if (junit !== undefined && junit !== '-') {
        const required = modules.map((module): [string, string] => ['a module of --require', module]);
        checkReportFile(junit, [['the file that is being checked', adapter], ['the baseline', baseline], ...required]);
      }

      const print = (...lines: string[]) => (junit === '-' ? undefined : terminal.print(...lines));
      const onResult = (result: RuleResult) => print(...resultLines(terminal, result));
      const run = planCheck({ ...choice, write, provoke, baseline, retryMs, onResult });
      let opened = false;
      const report = await withAdapter(adapter, options, async (nic) => {
        opened = true;
        print(terminal.paint('bold', `${printable(nic.info.name)}, via ${nic.via}`));
        if (write) await warnOfStack(terminal, nic, options);
        return windingDown(terminal, (signal) => run(nic, { file: adapter, modules }, signal));
      }).catch((error: unknown) => {
        if (opened || !hasCode(error, 'ERR_DRIVER_STOPPED')) throw error;
        const command = `ndis-oid check ${shellWord(adapter, 'DRIVER-FILE')} --rule life.start`;
        const unstarted = unstartedReport(adapter, selectRules(choice), error.message, command);
        onResult(unstarted.results[0]!);
        return unstarted;
      });
      terminal.status = exitStatusOf(report);
      if (junit === '-') return terminal.print(toJUnit(report).trimEnd());
      if (junit !== undefined) writeAtomically(junit, toJUnit(report));
      terminal.report(report, () => ['', ...tally(terminal, report)]);
    });
  addExamples(command, {
    'check sim --write': 'every rule, on the simulator',
    'check "Ethernet 2" --junit report.xml': 'only reads',
    'check "Ethernet 2" --write --unsafe --provoke': 'every rule, on a machine that may stop',
    'check "Ethernet 2" --baseline known.json': 'fails only on what is new',
    'check tap0901.sys --write': 'a driver binary, on Linux',
  });
}
