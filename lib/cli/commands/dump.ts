import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { dump } from '../../snapshot/dump';
import { isReply, isSuccess } from '../../snapshot/entries';
import { writeSnapshot } from '../../snapshot/file';
import { formatSnapshot } from '../../snapshot/text';
import type { Snapshot, SnapshotEntry } from '../../snapshot/types';
import { checkWritable } from '../../support/atomic-write';
import { printable } from '../../support/text/printable';
import { ExitStatus } from '../exit';
import { ADAPTER_HELP, withAdapter } from '../input/adapter';
import { addRecordingOptions, describeSnapshot, dumpOptionsOf, type RecordingOptions } from '../input/snapshot';
import { addExamples } from '../output/help';
import { count } from '../output/layout';
import type { Terminal } from '../output/terminal';

interface Options extends RecordingOptions {
  output?: string;
}

function tally({ oids }: Snapshot) {
  const number = (test: (entry: SnapshotEntry) => boolean) => oids.filter(test).length;
  return {
    answered: number(isSuccess),
    refused: number((entry) => isReply(entry) && !isSuccess(entry)),
    failed: number((entry) => 'error' in entry),
    skipped: number((entry) => 'skipped' in entry),
  };
}

/** Says what is missing from the snapshot, and returns whether it is fit to stand for the adapter. */
function judge(snapshot: Snapshot, terminal: Terminal): boolean {
  const { oids, stopped, propertiesError } = snapshot;
  // An adapter that is no device has none to miss.
  if (propertiesError && propertiesError.code !== 'ERR_UNSUPPORTED')
    terminal.note(printable(`No properties are recorded. ${propertiesError.message}`), 'yellow');
  for (const entry of oids) {
    if ('error' in entry && entry.error.code === 'ERR_TIMEOUT') terminal.note(printable(entry.error.message), 'yellow');
  }
  if (!stopped && oids.some(isSuccess)) return true;
  terminal.complain(
    stopped ? `The snapshot is incomplete. ${printable(stopped.message)}` : 'The adapter answered no query.',
  );
  terminal.status = stopped ? ExitStatus.unreachable : ExitStatus.refused;
  return false;
}

function summaryLines(file: string, snapshot: Snapshot): string[] {
  const counts = Object.entries(tally(snapshot)).flatMap(([what, number]) => (number > 0 ? `${number} ${what}` : []));
  const skipped = (reason: string) => snapshot.oids.filter((oid) => 'skipped' in oid && oid.skipped === reason).length;
  const [untyped, withheld] = [skipped('untyped'), skipped('redacted')];
  return [
    describeSnapshot(snapshot),
    `${printable(file)}: ${count(snapshot.oids.length, 'OID')}; ${counts.join(', ')}`,
    ...(untyped > 0 ? [`Not queried, for an unknown layout: ${count(untyped, 'listed OID')}. See --all.`] : []),
    ...(withheld > 0
      ? [`Left out, as redaction cannot tell what they hold: ${count(withheld, 'reply', 'replies')}.`]
      : []),
  ];
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<adapter>', ADAPTER_HELP)
    .option('-o, --output <file>', 'write the snapshot here; default: standard output')
    .option('--redact', 'replace addresses, GUIDs, keys and given names');
  addRecordingOptions(command).action(async (adapter: string, options: Options) => {
    const { output = '-' } = options;
    const dumpOptions = dumpOptionsOf(options);
    if (output !== '-') checkWritable(output);
    const snapshot = await withAdapter(adapter, options, (nic) => dump(nic, dumpOptions));
    const whole = judge(snapshot, terminal);
    if (output === '-') return terminal.report(snapshot, () => [formatSnapshot(snapshot).trimEnd()]);
    // What is there may be the only record of an adapter that has just stopped working.
    const file = !whole && statSync(output, { throwIfNoEntry: false })?.isFile() ? `${output}.partial` : output;
    writeSnapshot(file, snapshot);
    terminal.report({ file, ...tally(snapshot), stopped: snapshot.stopped }, () => summaryLines(file, snapshot));
  });
  addExamples(command, {
    'dump sim -o sim.json': '',
    'dump "Ethernet 2" --redact -o card.json': 'for a bug report',
    'dump card.json --redact -o public.json': 'redact a snapshot afterwards',
    'query card.json gen_link_state': 'any command takes a snapshot as its adapter',
  });
}
