// The synchronous path itself. Its one documented OID is the RSS move, so all of these count as writing.
import type { BatchRequest } from '../../routes/types';
import type { RssState } from '../../rss/types';
import { type Answered, TRANSIENT } from '../exchange';
import type { Probe } from '../probe';
import { inconclusive, Page, type Rule, skip } from '../rule';
import { borrowRss, destination, entryStatuses, moveInput, moveRequest, roundTrip, WORKING_ENTRIES } from '../steering';
import { sendMove } from '../steering';
import { formatDuration } from '../text';
import { UNKNOWN_OID } from './oid';
import { needDriversAnswer } from './whose';

const TIMED_REQUESTS = 1000;
const SEVERAL_MILLISECONDS_NS = 10e6;
const MAX_RACES = 8;
const ROUNDS = 4;
const ROUND_TRIPS = 50;
const HANDOVER_OID = 'OID_GEN_VENDOR_ID';

const isRefused = (sent: Answered) => entryStatuses(sent)[0] !== 'NDIS_STATUS_SUCCESS';

/** A round trip, once it is seen to work: a refusal is quick, and proves nothing. */
async function workingTrip(probe: Probe, state: RssState, index: number): Promise<BatchRequest[]> {
  const home = state.table[index]!;
  const trip = roundTrip(index, home, destination(probe, state, home));
  const sent = await probe.sendAll(trip);
  needDriversAnswer(...sent);
  return sent.some(isRefused) ? inconclusive('plain moves fail; see move.effect', ...sent) : trip;
}

const repeat = (requests: BatchRequest[], times: number) => Array<BatchRequest[]>(times).fill(requests).flat();

/** Each is a move in place, spoilt in one way, so an adapter that takes it changes nothing. */
function refuses(spoilers: Record<string, (input: Buffer) => Buffer>): Rule['run'] {
  return async (probe, verdict) => {
    const home = (await borrowRss(probe)).table[0]!;
    const whole = await sendMove(probe, home, moveInput([0, home]));
    if (!whole.reply.ok) inconclusive(`even a well-formed move gives ${whole.reply.status}`, whole);
    for (const [flaw, spoil] of Object.entries(spoilers)) {
      const sent = await probe.insist(moveRequest(home, spoil(moveInput([0, home]))));
      needDriversAnswer(sent);
      if (sent.reply.ok) verdict.fail(`A move request ${flaw} succeeds.`, sent);
      else if (sent.reply.overrun) verdict.fail(`A move request ${flaw} makes the adapter write past it.`, sent);
    }
  };
}

/**
 * A synchronous request runs on its caller's thread, but a batch that has waited for a regular request goes on in a
 * worker thread of the kernel. NDIS makes requests to real hardware wait; the virtual adapter has to be told to.
 */
function handover(probe: Probe): BatchRequest {
  if (!probe.nic.info.virtual) return { oid: HANDOVER_OID, outputLength: 4 };
  probe.inject({ oid: HANDOVER_OID, delayMs: 1, times: Infinity });
  return { oid: HANDOVER_OID, outputLength: 4, path: 'direct' };
}

/** Sends the batches at once, and gives the moves of each. Nothing is in flight on return, even after an error. */
async function race(probe: Probe, batches: readonly BatchRequest[][]): Promise<Answered[][]> {
  const settled = await Promise.allSettled(batches.map((batch) => probe.sendAll(batch)));
  return settled.map((caller) => {
    if (caller.status === 'rejected') throw caller.reason;
    return caller.value.filter(({ request }) => request.type === 'method');
  });
}

/** The driver numbers requests as it sends them. */
function overlap(callers: readonly Answered[][]): boolean {
  const spans = callers.map((sent) => [sent[0]!.reply.requestId, sent.at(-1)!.reply.requestId] as const);
  return spans.some(([first], i) => spans.some(([start, end], j) => i !== j && first > start && first < end));
}

const rules: Omit<Rule, 'writes'>[] = [
  {
    id: 'sync.unknown',
    title: 'An unknown OID is refused on the synchronous path.',
    page: Page.synchronousHandler,
    provokes: true,
    async run(probe, verdict) {
      const sent = await probe.insist({ oid: UNKNOWN_OID, outputLength: 64, path: 'synchronous' });
      needDriversAnswer(sent);
      if (sent.reply.ok) verdict.fail(`The unassigned OID ${sent.request.oid} succeeds.`, sent);
    },
  },
  {
    id: 'sync.short',
    title: 'A move request that is cut short is refused.',
    page: Page.move,
    provokes: true,
    run: refuses({
      'that lacks the last byte of its entry': (input) => input.subarray(0, -1),
      'that ends inside its header': (input) => input.subarray(0, 16),
    }),
  },
  {
    id: 'sync.header',
    severity: 'warning',
    title: 'A move request with a wrong object header is refused.',
    page: Page.move,
    provokes: true,
    run: refuses({
      'with Type 0': (input) => input.fill(0, 0, 1),
      'with Revision 0': (input) => input.fill(0, 1, 2),
      'with Size 0': (input) => input.fill(0, 2, 4),
    }),
  },
  {
    id: 'sync.concurrent',
    title: 'Callers that move different entries at once do not disturb each other.',
    page: Page.synchronousHandler,
    async run(probe, verdict) {
      const state = await borrowRss(probe);
      const homes = state.table.slice(0, WORKING_ENTRIES);
      const wait = handover(probe);
      const batches: BatchRequest[][] = [];
      for (const index of homes.keys()) {
        batches.push(repeat([wait, ...repeat(await workingTrip(probe, state, index), ROUND_TRIPS)], ROUNDS));
      }
      for (let attempt = 0; attempt < MAX_RACES; attempt++) {
        const callers = await race(probe, batches);
        // A move that was lost shows in the next, which then comes from the wrong processor.
        const refusals = callers.flatMap((moves) => moves.find(isRefused) ?? []);
        for (const refused of refusals) {
          const status = entryStatuses(refused)[0]!;
          if (!TRANSIENT.includes(status)) verdict.fail(`Beside other callers, a valid move gives ${status}.`, refused);
        }
        // The page lets an adapter turn down a request that comes at a bad time.
        const busy = refusals.find((refused) => TRANSIENT.includes(entryStatuses(refused)[0]!));
        if (busy) inconclusive(`the adapter is busy (${entryStatuses(busy)[0]})`, busy);
        if (refusals.length > 0) return;
        verdict.note = `${callers.length} callers, ${callers.flat().length} moves`;
        if (overlap(callers)) return;
      }
      skip('the callers ran one after the other');
    },
  },
  {
    id: 'sync.time',
    severity: 'warning',
    title: '99 of 100 moves spend under 10 ms in the handler.',
    page: Page.synchronousHandler,
    async run(probe, verdict) {
      // In small batches, so that a slow adapter can neither outlast the timeout nor hold off Ctrl-C.
      const batch = repeat(await workingTrip(probe, await borrowRss(probe), 0), 10);
      const moves: Answered[] = [];
      while (moves.length < TIMED_REQUESTS) moves.push(...(await probe.sendAll(batch)));
      moves.sort((a, b) => a.reply.elapsedNs! - b.reply.elapsedNs!);
      const at = (share: number) => moves[Math.ceil(share * moves.length) - 1]!;
      const ns = (share: number) => at(share).reply.elapsedNs!;
      const [p50Ns, p99Ns, maxNs] = [ns(0.5), ns(0.99), ns(1)];
      verdict.timing = { requests: moves.length, p50Ns, p99Ns, maxNs };
      verdict.note = `p50 ${formatDuration(p50Ns)}, p99 ${formatDuration(p99Ns)}, max ${formatDuration(maxNs)}`;
      if (p99Ns >= SEVERAL_MILLISECONDS_NS) verdict.fail(`The handler is slow: ${verdict.note}.`, at(1));
    },
  },
];

export const synchronousRules: Rule[] = rules.map((rule) => ({ ...rule, writes: true }));
