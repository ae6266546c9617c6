import type { Command } from 'commander';
import type { Layout } from '../../oids';
import { SECTIONS } from '../../snapshot/configuration';
import { type TypedDifference, typedDiff, withoutLayouts } from '../../snapshot/diff';
import { isSet } from '../../snapshot/fields';
import { MAX_FILE_MIB, parseSnapshot } from '../../snapshot/text';
import type { DiffReport, DiffSource, Uncompared } from '../../snapshot/types';
import { printable } from '../../support/text/printable';
import { ExitStatus, UsageError } from '../exit';
import { withAdapter } from '../input/adapter';
import { readInput } from '../input/bytes';
import { addRecordingOptions, describeSnapshot, dumpOptionsOf, type RecordingOptions } from '../input/snapshot';
import { collectList } from '../input/words';
import { formatScalar } from '../output/format';
import { addExamples } from '../output/help';
import { count, indent } from '../output/layout';
import type { Terminal } from '../output/terminal';

interface Options extends RecordingOptions {
  counters?: boolean;
  ignore?: string[];
}

const SHOWN_CHANGES = 32;
const SHOWN_BYTES = 40;
const SHOWN_NAMES = 4;
const LONGEST_ALIGNED = 48;

const REASONS: Record<Uncompared['reason'], string> = {
  notRecorded: 'recorded on one side only',
  redacted: 'redacted, in whole or in part',
  route: 'refused on both sides, by different routes',
};

/** From shortly before the first byte that differs. */
function byteSides(a: Buffer, b: Buffer): string[] {
  const first = a.findIndex((byte, at) => byte !== b[at]);
  const start = Math.max(a.length, b.length) > SHOWN_BYTES ? (first < 0 ? a.length : first) & ~7 : 0;
  return [a, b].map((bytes) => {
    const shown = bytes.subarray(start, start + SHOWN_BYTES).toString('hex');
    return shown.length === bytes.length * 2 ? shown || 'none' : `${shown} (from byte ${start} of ${bytes.length})`;
  });
}

/** What only one side of a set has. */
function setChanges(layout: Layout, a: unknown[], b: unknown[], terminal: Terminal): string {
  const only = (side: unknown[], other: Set<unknown>, sign: string) => {
    const items = side.filter((item) => !other.has(item));
    const shown = items.slice(0, SHOWN_CHANGES).map((item) => sign + formatScalar(layout, [item]));
    return [...shown, ...(items.length > shown.length ? [`and ${items.length - shown.length} more`] : [])].join(' ');
  };
  const [lost, gained] = [only(a, new Set(b), '-'), only(b, new Set(a), '+')];
  return [lost && terminal.paint('red', lost), gained && terminal.paint('green', gained)].filter(Boolean).join(' ');
}

function describeChange({ layout, a, b }: TypedDifference, terminal: Terminal): string {
  const asSets = layout && isSet(layout) && a && b && setChanges(layout, a as unknown[], b as unknown[], terminal);
  if (asSets) return asSets as string;
  const format = (value: unknown) =>
    value === undefined ? 'absent' : layout ? formatScalar(layout, value) : printable(String(value ?? 'not present'));
  const [was, now] = Buffer.isBuffer(a) && Buffer.isBuffer(b) ? byteSides(a, b) : [a, b].map(format);
  return `${terminal.paint('red', was!)} -> ${terminal.paint('green', now!)}`;
}

function oidLines(oid: string, differences: TypedDifference[], terminal: Terminal): string[] {
  const title = terminal.paint('bold', oid);
  if (differences[0]!.field === '') return [`${title}  ${describeChange(differences[0]!, terminal)}`];
  const shown = differences.slice(0, SHOWN_CHANGES);
  const width = Math.min(Math.max(...shown.map(({ field }) => field.length)), LONGEST_ALIGNED);
  const lines = shown.map((each) => `${printable(each.field).padEnd(width)}  ${describeChange(each, terminal)}`);
  if (differences.length > shown.length)
    lines.push(`and ${differences.length - shown.length} more, which --json lists`);
  return [title, ...indent(lines)];
}

function uncomparedLines({ uncompared }: DiffReport): string[] {
  return Object.entries(REASONS).flatMap(([reason, words]) => {
    const oids = uncompared.filter((each) => each.reason === reason).map(({ oid }) => oid);
    const more = oids.length > SHOWN_NAMES ? ` and ${oids.length - SHOWN_NAMES} more` : '';
    return oids.length > 0 ? `Not compared, being ${words}: ${oids.slice(0, SHOWN_NAMES).join(', ')}${more}` : [];
  });
}

function reportLines(report: DiffReport, terminal: Terminal): string[] {
  const byOid = new Map<string, TypedDifference[]>();
  for (const difference of report.differences) {
    if (!byOid.get(difference.oid)?.push(difference)) byOid.set(difference.oid, [difference]);
  }
  const side = (label: string, snapshot: DiffReport['a']) =>
    `${label} ${describeSnapshot(snapshot)}, ${printable(snapshot.createdAt)}`;
  const same = report.missing ? 'Otherwise alike in' : 'No difference in';
  const sections = SECTIONS.filter((section) => byOid.has(section));
  const oids = byOid.size - sections.length;
  const places = [...sections.map((section) => `the ${section}`), ...(oids > 0 ? [`${oids} of`] : ['none of'])];
  const found = `${count(report.differences.length, 'difference')} in ${places.join(' and ')}`;
  return [
    terminal.paint('red', side('-', report.a)),
    terminal.paint('green', side('+', report.b)),
    '',
    ...[...byOid].flatMap(([oid, differences]) => oidLines(oid, differences, terminal)),
    ...(byOid.size > 0 ? [''] : []),
    ...uncomparedLines(report).map((line) => terminal.paint('dim', line)),
    ...(report.missing ? [`Neither side has ${report.missing.join(', ')}.`] : []),
    `${byOid.size > 0 ? found : same} ${count(report.compared, 'OID')}`,
  ];
}

async function withSide<T>(name: string, options: Options, terminal: Terminal, use: (side: DiffSource) => Promise<T>) {
  if (name !== '-') return withAdapter(name, options, use);
  return use(parseSnapshot(await readInput(name, terminal.host, MAX_FILE_MIB), 'Standard input'));
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<a>', "an adapter, a snapshot file, or '-' for a snapshot on standard input")
    .argument('<b>', 'the same')
    .option('--counters', 'also compare counters, and other values that change by themselves')
    .option(
      '--ignore <oids>',
      'leave out these OIDs or fields, such as gen_link_state.xmitLinkSpeed or device',
      collectList,
    )
    .option('--redact', 'neither compare nor show addresses, GUIDs, keys and given names');
  addRecordingOptions(command).action(async (first: string, second: string, options: Options) => {
    if (first === '-' && second === '-') throw new UsageError('standard input can be only one of the two sides');
    const diffOptions = { ...dumpOptionsOf(options), counters: options.counters, ignore: options.ignore };
    const report = await withSide(first, options, terminal, (a) =>
      withSide(second, options, terminal, (b) => typedDiff([a, b], diffOptions)),
    );
    terminal.report(withoutLayouts(report), () => reportLines(report, terminal));
    for (const [name, { stopped }] of [[first, report.a] as const, [second, report.b] as const]) {
      if (stopped) terminal.complain(printable(`The reading of ${name} is incomplete. ${stopped.message}`));
    }
    if (!report.ok) terminal.status = report.differences.length > 0 ? ExitStatus.refused : ExitStatus.unreachable;
  });
  addExamples(command, {
    'diff before.json after.json': '',
    'diff before.json "Ethernet 2"': 'what has changed since',
    'diff "Ethernet 2" "Ethernet 3" --redact': 'two cards, apart from their addresses',
    'diff sim sim --redact': '',
  });
}
