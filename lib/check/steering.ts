// RSS for the rules that depend on it or change it.
import { isDeepStrictEqual } from 'node:util';
import { wholeOutput } from '../adapter/reply';
import { decode, encode, type Status } from '../oids';
import type { BatchRequest, Processor } from '../routes/types';
import { processorKey, rssSet } from '../rss/processors';
import type { RssState } from '../rss/types';
import type { Answered } from './exchange';
import type { Probe } from './probe';
import { skip } from './rule';

export const MOVE_OID = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';

/** The rules move only the first entries, and no others are put back: Windows may be moving those itself. */
export const WORKING_ENTRIES = 4;

export const isSame = (a: Processor, b: Processor): boolean => processorKey(a) === processorKey(b);

export function moveInput(...moves: [index: number, to: Processor][]): Buffer {
  const entries = moves.map(([index, to]) => ({ indirectionTableIndex: index, targetProcessorNumber: to }));
  return encode(MOVE_OID, { entries });
}

export function moveRequest(from: Processor, input: Buffer): BatchRequest {
  return { type: 'method', oid: MOVE_OID, input, outputLength: input.length, processor: from, timed: true };
}

/** There and back again. Sent as one batch, it cannot be interrupted half way. */
export function roundTrip(index: number, home: Processor, away: Processor): BatchRequest[] {
  return [moveRequest(home, moveInput([index, away])), moveRequest(away, moveInput([index, home]))];
}

/** The status of each entry, which is that of the request if the whole request was refused. */
export function entryStatuses({ request, reply }: Pick<Answered, 'request' | 'reply'>): Status[] {
  const { entries } = decode(MOVE_OID, reply.ok ? wholeOutput(reply) : request.input!);
  return entries.map(({ entryStatus }) => (reply.ok ? entryStatus : reply.status));
}

/** Sends a move request, and again while the adapter is busy. */
export function sendMove(probe: Probe, from: Processor, input: Buffer): Promise<Answered> {
  return probe.insist(moveRequest(from, input), (sent) => entryStatuses(sent)[0]!);
}

export function processorsInUse({ table, defaultProcessor }: RssState): Processor[] {
  const all = defaultProcessor ? [...table, defaultProcessor] : table;
  return [...new Map(all.map((processor) => [processorKey(processor), processor])).values()];
}

export function unusedProcessor({ nic }: Probe, state: RssState): Processor | undefined {
  const used = processorsInUse(state);
  return rssSet(nic.info).find((processor) => !used.some((other) => isSame(processor, other)));
}

/** Somewhere that an entry on `from` may go without breaking the limit on queues. */
export function destination(probe: Probe, state: RssState, from: Processor): Processor {
  const used = processorsInUse(state);
  const spare = used.length < state.queues ? unusedProcessor(probe, state) : undefined;
  return used.find((other) => !isSame(other, from)) ?? spare ?? skip('RSS has only one processor or one queue');
}

async function putBack({ nic }: Probe, original: RssState): Promise<void> {
  const { enabled, queues, table } = original;
  let now = await nic.rss.get();
  // Entries that the table has gained must repeat the others before it can shrink.
  const strays = ({ table: current }: RssState) =>
    current
      .slice(0, WORKING_ENTRIES)
      .map((_, index) => ({ index, to: table[index % table.length]! }))
      .filter(({ index, to }) => !isSame(current[index]!, to));
  const settings = (state: RssState) => [state.enabled, state.queues, state.table.length];

  if (now.queues < queues) now = await nic.rss.configure({ queues });
  if (strays(now).length > 0) await nic.rss.move(strays(now));
  if (!isDeepStrictEqual(settings(now), settings(original))) {
    await nic.rss.configure({ enabled, queues, entries: table.length });
    // Turning RSS off gathers the table on one processor.
    if (!enabled) await nic.rss.move(table.map((to, index) => ({ index, to })));
  }
  now = await nic.rss.get();
  if (strays(now).length > 0 || !isDeepStrictEqual(settings(now), settings(original))) {
    throw new Error('Its RSS state differs from before; see "ndis-oid rss". Restarting the adapter resets it.');
  }
}

/** Turns RSSv2 on, with enough entries to work on, until the rule ends. */
export async function borrowRss(probe: Probe): Promise<RssState> {
  probe.needWrite();
  const { rss, info } = probe.nic;
  const state = await rss.get();
  const { version, enabled, table, hashTypes, key, maxEntries, queues } = state;
  if (version === 1) skip('the adapter does not have RSSv2');
  const allowed = rssSet(info);
  const used = processorsInUse(state);
  const isSound =
    isPowerOfTwo(table.length) &&
    table.length <= maxEntries &&
    maxEntries >= WORKING_ENTRIES &&
    used.length <= queues &&
    used.every((processor) => allowed.some((other) => isSame(processor, other)));
  // Turning RSS on would give it a hash, and nothing takes that away again.
  if (!isSound || hashTypes.length === 0 || key.length === 0)
    skip('its RSS state could not be put back after a change');
  probe.onRestore(() => putBack(probe, state));
  if (enabled && table.length >= WORKING_ENTRIES) return state;
  return rss.configure({ enabled: true, entries: Math.max(table.length, WORKING_ENTRIES) });
}

export function isPowerOfTwo(value: number): boolean {
  return value > 0 && (value & (value - 1)) === 0;
}
