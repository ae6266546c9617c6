// One real RSS move through NDIS's synchronous path. The miniport route, which bypasses NDIS, is the witness.
import type { Adapter } from '../adapter/adapter';
import { OidError } from '../calls/oid-error';
import { wholeOutput } from '../calls/reply';
import { MOVE_OID, moveInput, moveRequest, processorsInUse } from '../check/steering';
import { decode, type Status } from '../oids';
import type { Processor } from '../routes/types';
import { processorName, rssSet, sameProcessor } from '../rss/processors';
import type { RssState } from '../rss/types';

const PARAMETERS = 'OID_GEN_RECEIVE_SCALE_PARAMETERS_V2';

export interface MoveOutcome {
  readonly from: Processor;
  readonly to: Processor;
  /** The entry's status, or the request's if that failed. */
  readonly status: Status;
  readonly refusedWhole: boolean;
  /** The miniport's synchronous handler ran, and its table then had the entry on `to`. */
  readonly arrived: boolean;
}

export interface MoveProof {
  readonly ok: boolean;
  readonly detail: string;
}

/** On a machine with one processor, or an adapter with one queue, the entry is moved to where it is. */
function destination(witness: Adapter, state: RssState, from: Processor): Processor {
  const used = processorsInUse(state);
  const candidates = used.length < state.queues ? [...used, ...rssSet(witness.info)] : used;
  return candidates.find((other) => !sameProcessor(other, from)) ?? from;
}

async function send(nic: Adapter, from: Processor, to: Processor) {
  const reply = await nic.request(moveRequest(from, moveInput([0, to])));
  const status = reply.ok ? decode(MOVE_OID, wholeOutput(reply)).entries[0]!.entryStatus : reply.status;
  return { status, refusedWhole: !reply.ok };
}

const firstEntry = async (witness: Adapter) => (await witness.rss.get()).table[0]!;

/** Turns RSS on through NDIS, as a protocol must before it moves anything. */
function enable(nic: Adapter, { hashTypes, key, queues, table }: RssState): Promise<void> {
  return nic.set(PARAMETERS, {
    flags: ['enableRss', 'hashInfoChanged', 'hashKeyChanged', 'numberOfQueuesChanged', 'numberOfEntriesChanged'],
    hashInformation: ['toeplitz', ...hashTypes],
    hashSecretKey: key,
    numberOfQueues: queues,
    numberOfIndirectionTableEntries: table.length,
  });
}

/** Each step goes through NDIS first, so that its record follows, and past it if that did not take. */
async function putBack(nic: Adapter, witness: Adapter, { enabled, table: [home] }: RssState): Promise<void> {
  for (const route of [nic, witness]) {
    const now = await firstEntry(witness);
    if (!sameProcessor(now, home!)) await send(route, now, home!);
  }
  if (enabled) return;
  const off = { flags: [], hashInformation: [], hashSecretKey: Buffer.alloc(0) };
  await nic.set(PARAMETERS, off).catch(() => witness.set(PARAMETERS, off));
}

/** Moves entry 0 over the protocol route, runs `whileMoved`, and puts RSS back as it was. */
export async function withMove<T>(
  nic: Adapter,
  witness: Adapter,
  whileMoved: (outcome: MoveOutcome) => T | Promise<T>,
): Promise<T> {
  const state = await witness.rss.get();
  const from = state.table[0]!;
  const to = destination(witness, state, from);
  const handled = async () => (await witness.query('OID_LAB_STATE', { path: 'regular' })).synchronousRequests;
  try {
    // An NDIS that refuses this may still carry the move.
    await enable(nic, state).catch((error: unknown) => {
      if (!(error instanceof OidError)) throw error;
    });
    const before = await handled();
    const answer = await send(nic, from, to);
    const arrived = (await handled()) > before && sameProcessor(await firstEntry(witness), to);
    return await whileMoved({ from, to, ...answer, arrived });
  } finally {
    await putBack(nic, witness, state);
  }
}

export function judgeMove({ from, to, status, refusedWhole, arrived }: MoveOutcome): MoveProof {
  const move = `The move of entry 0 from CPU ${processorName(from)} to ${processorName(to)}`;
  if (status !== 'NDIS_STATUS_SUCCESS') {
    return { ok: false, detail: `${move} gave ${status} for the ${refusedWhole ? 'request' : 'entry'}.` };
  }
  if (!arrived) return { ok: false, detail: `${move} was reported as done, but the miniport did not make it.` };
  return { ok: true, detail: `${move} reached MiniportSynchronousOidRequest.` };
}
