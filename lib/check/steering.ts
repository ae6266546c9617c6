// RSS for the rules that depend on it or change it.
import { isDeepStrictEqual } from 'node:util';
import { wholeOutput } from '../calls/reply';
import { decode, encode, type Status } from '../oids';
import type { BatchRequest, Processor } from '../routes/types';
import { distinctProcessors, includesProcessor, rssSet, sameProcessor } from '../rss/processors';
import type { RssState } from '../rss/types';
import { hasCode } from '../support/errors';
import type { Answered } from './exchange';
import type { Probe } from './probe';
import { inconclusive, skip } from './rule';
import { isBinary } from './subject';

export const MOVE_OID = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';

/** The rules move only the first entries, and no others are put back: Windows may be moving those itself. */
export const WORKING_ENTRIES = 4;

const DIFFERS = 'Its RSS state differs from before; see "ndis-oid rss". Restarting the adapter resets it.';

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

export const processorsInUse = ({ table, defaultProcessor }: RssState): Processor[] =>
  distinctProcessors([...table, defaultProcessor]);

export function unusedProcessor({ nic }: Probe, state: RssState): Processor | undefined {
  const used = processorsInUse(state);
  return rssSet(nic.info).find((processor) => !includesProcessor(used, processor));
}

/** Somewhere that an entry on `from` may go without breaking the limit on queues. */
export function destination(probe: Probe, state: RssState, from: Processor): Processor {
  const used = processorsInUse(state);
  const spare = used.length < state.queues ? unusedProcessor(probe, state) : undefined;
  return used.find((other) => !sameProcessor(other, from)) ?? spare ?? skip('RSS has only one processor or one queue');
}

// The rules are about RSSv2's own requests, and a table set would leave the number of queues to NDIS.
const NATIVE = { method: 'moves' } as const;

async function putBack({ nic }: Probe, original: RssState): Promise<void> {
  const { enabled, queues, table } = original;
  let now = await nic.rss.get();
  // Entries that the table has gained must repeat the others before it can shrink.
  const strays = ({ table: current }: RssState) =>
    current
      .slice(0, WORKING_ENTRIES)
      .map((_, index) => ({ index, to: table[index % table.length]! }))
      .filter(({ index, to }) => !sameProcessor(current[index]!, to));
  const settings = (state: RssState) => [state.enabled, state.queues, state.table.length];

  if (now.queues < queues) now = await nic.rss.configure({ queues }, NATIVE);
  if (strays(now).length > 0) await nic.rss.move(strays(now), NATIVE);
  if (!isDeepStrictEqual(settings(now), settings(original))) {
    await nic.rss.configure({ enabled, queues, entries: table.length }, NATIVE);
    // Turning RSS off gathers the table on one processor.
    if (!enabled)
      await nic.rss.move(
        table.map((to, index) => ({ index, to })),
        NATIVE,
      );
  }
  now = await nic.rss.get();
  if (strays(now).length > 0 || !isDeepStrictEqual(settings(now), settings(original))) throw new Error(DIFFERS);
}

async function turnOffAgain({ nic: { rss } }: Probe, { queues }: RssState): Promise<void> {
  const now = await rss.get();
  if (!now.enabled) return;
  if (now.queues !== queues) await rss.configure({ queues }, NATIVE);
  if ((await rss.configure({ enabled: false })).enabled) throw new Error(DIFFERS);
}

/** Gives a card a table of ours. On two processors, it leaves others for the rules that need one to spare. */
async function startAfresh({ nic: { rss, info } }: Probe, { maxQueues }: RssState): Promise<RssState> {
  const results = await rss.spread(rssSet(info).slice(0, Math.min(maxQueues, 2)), { method: 'table' });
  const refused = results.find(({ ok }) => !ok);
  if (refused) inconclusive(`turning RSS on gives ${refused.status}`);
  // NDIS chooses the number of queues when it converts a table.
  return rss.configure({ queues: maxQueues }, NATIVE);
}

/** A move from the wrong CPU stops some drivers. The library refuses to plan one, even of nothing, from a guess. */
async function needKnownTable({ nic }: Probe): Promise<void> {
  try {
    await nic.rss.move([], NATIVE);
  } catch (error) {
    if (!hasCode(error, 'ERR_INVALID_STATE')) throw error;
    skip('it is not certain which CPU each entry is on; "ndis-oid rss ADAPTER spread" settles that');
  }
}

function isRestorable({ nic }: Probe, state: RssState): boolean {
  const { table, hashTypes, key, maxEntries, queues } = state;
  const used = processorsInUse(state);
  // Turning RSS on would give it a hash, and nothing takes that away again.
  const hasHash = hashTypes.length > 0 && key.length > 0;
  const isInSet = used.every((processor) => includesProcessor(rssSet(nic.info), processor));
  return hasHash && isInSet && isPowerOfTwo(table.length) && table.length <= maxEntries && used.length <= queues;
}

/** Turns RSSv2 on, with enough entries to work on, until the rule ends. */
export async function borrowRss(probe: Probe): Promise<RssState> {
  probe.needWrite();
  const { nic } = probe;
  const { rss, info } = nic;
  const state = await rss.get();
  if (state.version === 1) skip('the adapter does not have RSSv2');
  if (state.maxEntries < WORKING_ENTRIES) skip(`its table cannot have ${WORKING_ENTRIES} entries`);
  if (!info.virtual && info.rssProcessors.length === 0) skip('NDIS names no RSS processors for this adapter');

  if (isBinary(nic) && !info.virtual) {
    // Having asked, we get no warning about the stand-in for TCP/IP, which moves nothing.
    await rss.stackWarning();
    probe.spendDriver();
    return startAfresh(probe, state);
  }
  if (!info.virtual && !state.enabled) {
    if (await rss.stackWarning()) skip('RSS reads as off, but TCP/IP is bound, and NDIS may hide what that has set');
    probe.onRestore(() => turnOffAgain(probe, state));
    return startAfresh(probe, state);
  }
  if (!isRestorable(probe, state)) skip('its RSS state could not be put back after a change');
  await needKnownTable(probe);
  probe.onRestore(() => putBack(probe, state));
  if (state.enabled && state.table.length >= WORKING_ENTRIES) return state;
  return rss.configure({ enabled: true, entries: Math.max(state.table.length, WORKING_ENTRIES) }, NATIVE);
}

export function isPowerOfTwo(value: number): boolean {
  return value > 0 && (value & (value - 1)) === 0;
}
