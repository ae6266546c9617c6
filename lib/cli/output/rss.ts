import { hexCode, statusInfo } from '../../oids';
import type { AdapterInfo, Processor } from '../../routes/types';
import { processorKey, processorName, processorOfKey, processorRanges, ranges } from '../../rss/processors';
import type { RssHash, RssMoveResult, RssState } from '../../rss/types';
import { columns, count, indent, wrap } from './layout';
import type { Style, Terminal } from './terminal';

const ENTRIES_IN_A_ROW = 16;
const BAR_CELLS = 32;
const COLOURS: Style[] = ['cyan', 'yellow', 'green', 'magenta', 'blue', 'red'];

/** Keeps the default processor in sight even if it has no entry. */
function entriesByProcessor({ table, defaultProcessor }: RssState): [key: number, entries: number][] {
  const counts = new Map<number, number>(defaultProcessor ? [[processorKey(defaultProcessor), 0]] : []);
  for (const key of table.map(processorKey)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return [...counts].sort(([a], [b]) => a - b);
}

function tableLines(state: RssState, terminal: Terminal): string[] {
  const { table, defaultProcessor } = state;
  const shares = entriesByProcessor(state);
  const colours = new Map(shares.map(([key], i) => [key, COLOURS[i % COLOURS.length]!]));
  const paint = (processor: Processor, text: string) => terminal.paint(colours.get(processorKey(processor))!, text);
  const oneGroup = table.every(({ group }) => group === 0);
  const name = (processor: Processor) => (oneGroup ? String(processor.number) : processorName(processor));
  const cellWidth = Math.max(...table.map((processor) => name(processor).length));
  const rowLength = oneGroup ? ENTRIES_IN_A_ROW : ENTRIES_IN_A_ROW / 2;
  const grid = Array.from({ length: Math.ceil(table.length / rowLength) }, (_, row) => [
    terminal.paint('dim', `${row * rowLength}:`),
    ...table.slice(row * rowLength, (row + 1) * rowLength).map((cpu) => paint(cpu, name(cpu).padStart(cellWidth))),
  ]);

  // A pipe on Windows may have a code page that lacks the block.
  const block = terminal.host.stdout.isTTY ? '█' : '#';
  const most = Math.max(...shares.map(([, entries]) => entries));
  const bars = shares.map(([key, entries]) => [
    `CPU ${processorName(processorOfKey(key))}`,
    paint(processorOfKey(key), block.repeat(Math.ceil((entries / most) * BAR_CELLS))),
    String(entries),
    `${((entries / table.length) * 100).toFixed(1)}%`,
    defaultProcessor && key === processorKey(defaultProcessor) ? 'default' : '',
  ]);
  return [
    ...[
      '',
      terminal.paint('bold', `Indirection table (entry: ${oneGroup ? 'CPU' : 'group:CPU'})`),
      ...indent(columns(grid, [0])),
    ],
    ...['', terminal.paint('bold', 'Entries for each CPU'), ...indent(columns(bars, [2, 3]))],
  ];
}

export function stateLines(state: RssState, { rssProcessors }: AdapterInfo, terminal: Terminal): string[] {
  const { version, enabled, table, key, queues } = state;
  const used = entriesByProcessor(state).length;
  const switched = enabled ? terminal.paint('green', 'on') : terminal.paint('yellow', 'off');
  const remark = enabled ? '' : " ('spread' turns it on)";
  const keyLines = key.toString('hex').match(/.{1,40}/g) ?? ['none'];
  const settings = [
    ['queues', `${used} in use, ${queues} allowed, ${state.maxQueues} at most`],
    ...(rssProcessors.length > 0 ? [['CPUs', `${processorRanges(rssProcessors)} may be used`]] : []),
    ['entries', `${table.length || 'none'}, of ${state.maxEntries} at most`],
    ['hash types', state.hashTypes.join(', ') || 'none'],
    ...keyLines.map((line, i) => [i === 0 ? 'key' : '', line]),
  ];
  return [
    `${terminal.paint('bold', `RSSv${version}`)} is ${switched}${terminal.paint('dim', remark)}`,
    ...indent(columns(settings)),
    ...(table.length > 0 ? tableLines(state, terminal) : []),
  ];
}

function entryList(results: readonly RssMoveResult[]): string {
  const indexes = results.flatMap(({ index }) => (index === 'default' ? [] : index)).sort((a, b) => a - b);
  const parts = indexes.length > 0 ? [`${indexes.length === 1 ? 'entry' : 'entries'} ${ranges(indexes)}`] : [];
  return [...parts, ...(indexes.length < results.length ? ['the default processor'] : [])].join(' and ');
}

export function moveLines(results: readonly RssMoveResult[], terminal: Terminal): string[] {
  const moved = results.filter(({ ok, from, to }) => ok && processorKey(from) !== processorKey(to));
  const entries = moved.filter(({ index }) => index !== 'default').length;
  const stayed = results.filter(({ ok }) => ok).length - moved.length;
  const summary = `Moved ${count(entries, 'entry', 'entries')}${entries < moved.length ? ' and the default processor' : ''}`;
  const lines = [stayed > 0 ? `${summary}; ${stayed} already in place.` : `${summary}.`];
  for (const status of new Set(results.filter(({ ok }) => !ok).map((result) => result.status))) {
    const refused = entryList(results.filter((result) => result.status === status));
    lines.push(
      terminal.paint('red', status),
      ...indent(wrap(`Refused: ${refused}. ${ENTRY_CAUSES[status] ?? statusInfo(status)?.meaning ?? ''}`)),
    );
  }
  return lines;
}

const ENTRY_CAUSES: Partial<Record<string, string>> = {
  NDIS_STATUS_NOT_ACCEPTED: 'Something else moved an entry first, or the adapter is not ready.',
  NDIS_STATUS_INVALID_DATA: "A target is outside the adapter's RSS processors.",
  NDIS_STATUS_PENDING: 'The driver gave no verdict, which is a fault in it.',
};

function whyUnhashed({ table, key }: RssState): string {
  if (table.length === 0) return 'the adapter reports no table';
  return key.length === 0 ? 'the adapter reports no key' : 'no hash type that is on covers this flow';
}

export function hashLines(
  { hashType, hash, index, processor }: RssHash,
  state: RssState,
  terminal: Terminal,
): string[] {
  const cpu = processor ? terminal.paint('bold', processorName(processor)) : 'unknown';
  if (hash === null)
    return columns([
      ['hash', `none: ${whyUnhashed(state)}`],
      ['CPU', processor ? `${cpu} (the default)` : cpu],
    ]);
  return columns([
    ['hash', `${hexCode(hash)} (${hashType})`],
    ['entry', String(index)],
    ['CPU', cpu],
  ]);
}
