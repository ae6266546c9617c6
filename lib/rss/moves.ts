import type { Adapter } from '../adapter/adapter';
import { wholeOutput } from '../adapter/reply';
import { decode, encode, statusInfo } from '../oids';
import type { Processor, Reply } from '../routes/types';
import { planMoves, type Step } from './plan';
import { processorKey, processorOfKey } from './processors';
import type { RssMoveResult, RssState } from './types';

const MOVE_OID = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';
const DEFAULT_PROCESSOR_INDEX = 0xffff;

export type Move = Pick<RssMoveResult, 'index' | 'to'>;
type Verdict = Pick<Reply, 'ok' | 'status' | 'statusCode'>;

/** Moves that were checked against a state and put in order, and not sent yet. */
export class MoveBatch {
  readonly #moves: readonly Move[];
  /** The planner's slots: the table, then the default processor. */
  readonly #slots: readonly Processor[];
  readonly #defaultSlot: number;
  readonly #steps: readonly Step[];

  constructor({ table, defaultProcessor, queues }: RssState, moves: readonly Move[]) {
    const seen = new Set<Move['index']>();
    for (const { index } of moves) {
      if (index === 'default' ? !defaultProcessor : index >= table.length) {
        const extent = index === 'default' ? 'the adapter reports none' : `the table's size is ${table.length}`;
        throw new RangeError(`there is no entry ${index}: ${extent}`);
      }
      if (seen.has(index)) throw new RangeError(`entry ${index} is moved twice`);
      seen.add(index);
    }
    this.#moves = moves;
    this.#slots = defaultProcessor ? [...table, defaultProcessor] : table;
    this.#defaultSlot = table.length;
    const hops = moves.map(({ index, to }) => ({ slot: this.#slotOf(index), to: processorKey(to) }));
    this.#steps = planMoves(this.#slots.map(processorKey), hops, queues);
  }

  /** Sends the moves in one batch. An entry that takes two hops reports the first that failed. */
  async send(nic: Adapter): Promise<RssMoveResult[]> {
    if (this.#steps.length === 0) return [];
    const replies = await nic.batch(this.#steps.map((step) => this.#request(step)));
    const verdicts = new Map<number, Verdict>();
    this.#steps.forEach(({ hops }, i) => {
      const reply = replies[i]!;
      // Real adapters write their verdicts in place, and may leave BytesWritten at zero.
      const entries = reply.ok ? decode(MOVE_OID, wholeOutput(reply)).entries : [];
      hops.forEach(({ slot }, j) => {
        if (verdicts.get(slot)?.ok === false) return;
        verdicts.set(slot, verdictOf(reply.ok ? (entries[j]?.entryStatus ?? 'NDIS_STATUS_PENDING') : reply.status));
      });
    });
    return this.#moves.map(({ index, to }) => {
      const slot = this.#slotOf(index);
      return { index, from: this.#slots[slot]!, to, ...verdicts.get(slot)! };
    });
  }

  #slotOf(index: Move['index']): number {
    return index === 'default' ? this.#defaultSlot : index;
  }

  #request({ from, hops }: Step) {
    const entries = hops.map(({ slot, to }) => ({
      targetProcessorNumber: processorOfKey(to),
      // The documentation marks the default processor by a flag on one page, and by this index on another.
      ...(slot === this.#defaultSlot
        ? { indirectionTableIndex: DEFAULT_PROCESSOR_INDEX, flags: ['defaultProcessor' as const] }
        : { indirectionTableIndex: slot }),
    }));
    const input = encode(MOVE_OID, { entries });
    return {
      type: 'method',
      oid: MOVE_OID,
      input,
      outputLength: input.length,
      processor: processorOfKey(from),
    } as const;
  }
}

function verdictOf(status: Reply['status']): Verdict {
  return { ok: status === 'NDIS_STATUS_SUCCESS', status, statusCode: statusInfo(status)?.code ?? Number(status) };
}
