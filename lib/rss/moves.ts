import { wholeOutput } from '../calls/reply';
import { statusName } from '../oids';
import { NDIS_STATUS_SUCCESS } from '../oids/names';
import type { AdapterInfo, BatchRequest, Processor, Reply } from '../routes/types';
import type { Call } from './call';
import { MAX_MOVES_IN_A_REQUEST, planMoves, type Step } from './plan';
import { copyProcessor, includesProcessor, processorKey, processorName, processorOfKey, rssSet } from './processors';
import { OID_PARAMETERS, TABLE_ROOM } from './state';
import type { RssMoveResult, RssState } from './types';

const OID_MOVES = 0x000102c0;
const NDIS_STATUS_PENDING = 0x103;

// NDIS_RSS_SET_INDIRECTION_ENTRIES and its entries. The catalogue's layout would check each field once more, at several
// times the cost of the moves themselves. A test holds these bytes to it.
const HEAD = { header: 0x001401c9, entrySize: 8, tableOffset: 12, count: 16, size: 20 };
const ENTRY = { flags: 8, index: 12, number: 16, status: 20, size: 24 };
// The documentation marks the default processor by a flag on one page, and by an index on another.
const DEFAULT_PROCESSOR = { flag: 0x2, index: 0xffff };

/** After moves on a card, these show the protocol driver whether NDIS's record has followed. */
const LOOK_AT_THE_RECORD = (['query', 'statistics'] as const).map((type) => ({
  type,
  oid: OID_PARAMETERS,
  outputLength: TABLE_ROOM,
}));

export type Move = Pick<RssMoveResult, 'index' | 'to'>;

export function assertMovesExist({ table, defaultProcessor }: RssState, moves: readonly Move[]): void {
  const seen = moves.length > 1 ? new Array<boolean>(table.length + 1) : undefined;
  for (const { index } of moves) {
    if (index === 'default' ? !defaultProcessor : index >= table.length) {
      const extent = index === 'default' ? 'the adapter reports none' : `the table's size is ${table.length}`;
      throw new RangeError(`there is no entry ${index}: ${extent}`);
    }
    if (!seen) return;
    const slot = index === 'default' ? table.length : index;
    if (seen[slot]) throw new RangeError(`entry ${index} is moved twice`);
    seen[slot] = true;
  }
}

export function resultOf({ index, to }: Move, from: Processor, statusCode: number): RssMoveResult {
  const ok = statusCode === NDIS_STATUS_SUCCESS;
  const status = ok ? 'NDIS_STATUS_SUCCESS' : statusName(statusCode);
  return { index, from: copyProcessor(from), to: copyProcessor(to), ok, status, statusCode };
}

function put32(bytes: Buffer, at: number, value: number): void {
  bytes[at] = value;
  bytes[at + 1] = value >>> 8;
  bytes[at + 2] = value >>> 16;
  bytes[at + 3] = value >>> 24;
}

const get32 = (bytes: Buffer, at: number) =>
  (bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24)) >>> 0;

/** Moves that were checked against a state and put in order, and not sent yet. */
export class MoveBatch {
  readonly #state: RssState;
  readonly #moves: readonly Move[];
  /** The planner's slots are the table, then the default processor. */
  readonly #steps: readonly Step[];

  constructor(state: RssState, moves: readonly Move[], info: AdapterInfo) {
    assertMovesExist(state, moves);
    this.#state = state;
    this.#moves = moves;
    const slots = state.table.map(processorKey);
    if (state.defaultProcessor) slots.push(processorKey(state.defaultProcessor));
    const hops = moves.map(({ index, to }) => ({ slot: this.#slotOf(index), to: processorKey(to) }));
    this.#steps = planMoves(slots, hops, state.queues);
    if (!info.virtual) this.#assertHarmless(info);
  }

  /** Sends the moves. An entry that takes two hops reports the first that failed. */
  async send(call: Call): Promise<RssMoveResult[]> {
    const { nic } = call;
    const { table, defaultProcessor } = this.#state;
    const statuses = new Array<number>(table.length + 1).fill(NDIS_STATUS_SUCCESS);
    // A second hop after a first that failed would come from the wrong CPU, which a card may not survive.
    const singly =
      !nic.info.virtual && this.#steps.reduce((sum, { hops }) => sum + hops.length, 0) > this.#moves.length;
    const rounds = singly ? this.#steps.map((step) => [step]) : [this.#steps];
    for (const round of rounds) {
      const steps = singly ? withoutFailed(round, statuses) : round;
      if (steps.length === 0) continue;
      const requests = steps.map((step) => this.#request(step));
      if (!nic.info.virtual) requests.push(...LOOK_AT_THE_RECORD);
      const replies = await nic.batch(requests, call.wait());
      steps.forEach((step, i) => noteVerdicts(step, replies[i]!, statuses));
    }
    return this.#moves.map((move) => {
      const slot = this.#slotOf(move.index);
      return resultOf(move, table[slot] ?? defaultProcessor!, statuses[slot]!);
    });
  }

  /** NetAdapterCx checks neither of these, and corrupts memory. */
  #assertHarmless(info: AdapterInfo): void {
    for (const { hops } of this.#steps) {
      if (hops.length > MAX_MOVES_IN_A_REQUEST) {
        throw new RangeError(
          `with one queue, ${hops.length} entries would have to move in one request, and a card need only take ` +
            `${MAX_MOVES_IN_A_REQUEST}; use the method 'table'. Nothing was changed.`,
        );
      }
      const stray = hops.map(({ to }) => processorOfKey(to)).find((to) => !includesProcessor(rssSet(info), to));
      if (stray) {
        throw new RangeError(
          `an entry would have to pass through ${processorName(stray)}, which is not one of the adapter's RSS ` +
            "processors; use the method 'table'. Nothing was changed.",
        );
      }
    }
  }

  #slotOf(index: Move['index']): number {
    return index === 'default' ? this.#state.table.length : index;
  }

  #request({ from, hops }: Step): BatchRequest {
    const input = Buffer.allocUnsafe(HEAD.size + hops.length * ENTRY.size).fill(0);
    put32(input, 0, HEAD.header);
    put32(input, HEAD.entrySize, ENTRY.size);
    put32(input, HEAD.tableOffset, HEAD.size);
    put32(input, HEAD.count, hops.length);
    let at = HEAD.size;
    for (const { slot, to } of hops) {
      const isDefault = slot === this.#state.table.length;
      if (isDefault) input[at + ENTRY.flags] = DEFAULT_PROCESSOR.flag;
      const { group, number } = processorOfKey(to);
      put32(input, at + ENTRY.index, (isDefault ? DEFAULT_PROCESSOR.index : slot) | (group << 16));
      input[at + ENTRY.number] = number;
      put32(input, at + ENTRY.status, NDIS_STATUS_PENDING);
      at += ENTRY.size;
    }
    return { type: 'method', oid: OID_MOVES, input, outputLength: input.length, processor: processorOfKey(from) };
  }
}

function withoutFailed(steps: readonly Step[], statuses: readonly number[]): Step[] {
  return steps
    .map(({ from, hops }) => ({ from, hops: hops.filter(({ slot }) => statuses[slot] === NDIS_STATUS_SUCCESS) }))
    .filter(({ hops }) => hops.length > 0);
}

function noteVerdicts({ hops }: Step, reply: Reply, statuses: number[]): void {
  // Real adapters write their verdicts in place, and may leave BytesWritten at zero.
  const output = wholeOutput(reply);
  let at = HEAD.size + ENTRY.status;
  for (const { slot } of hops) {
    if (statuses[slot] === NDIS_STATUS_SUCCESS) {
      statuses[slot] = !reply.ok ? reply.statusCode : at + 4 > output.length ? NDIS_STATUS_PENDING : get32(output, at);
    }
    at += ENTRY.size;
  }
}
