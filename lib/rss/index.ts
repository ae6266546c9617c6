import type { Adapter } from '../adapter/adapter';
import { LibraryError } from '../support/errors';
import { checkInteger, checkOptions, show } from '../support/validate';
import { hashInputs, steer } from './flow';
import { type Move, MoveBatch } from './moves';
import { checkTarget, processorKey, rssSet } from './processors';
import { checkSettings, planChange } from './settings';
import { readState } from './state';
import type { RssFlow, RssHash, RssMove, RssMoveResult, RssProcessor, RssSettings, RssState } from './types';

// A table's size in bytes is a 16-bit number.
const MAX_LIST_LENGTH = 0x4000;

function checkList<T>(list: readonly T[], name: string, minLength: number): T[] {
  if (!Array.isArray(list)) throw new TypeError(`${name} must be an array, not ${show(list)}`);
  const length = checkInteger(list.length, `${name}.length`, minLength, MAX_LIST_LENGTH);
  return Array.from({ length }, (_, index) => list[index] as T);
}

/** Receive side scaling: which processor gets which packets. Every call starts from what the adapter reports now. */
export class Rss {
  readonly #nic: Adapter;
  #lastCall: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(nic: Adapter) {
    this.#nic = nic;
  }

  get(): Promise<RssState> {
    return this.#inTurn((state) => state);
  }

  /** Which processor a flow lands on. */
  async hash(flow: RssFlow): Promise<RssHash> {
    const inputs = hashInputs(flow);
    return steer(inputs, await this.get());
  }

  /** Changes the given settings, and returns the state that the adapter reports afterwards. */
  async configure(settings: RssSettings): Promise<RssState> {
    this.#checkRoute();
    const checked = checkSettings(settings);
    return this.#change(async (state) => {
      const { before, parameters } = planChange(state, checked);
      const refused = (await new MoveBatch(state, before).send(this.#nic)).find(({ ok }) => !ok);
      if (refused) {
        const message = `The adapter answered ${refused.status} to a move of entry ${refused.index} that has to come first.`;
        throw new LibraryError('ERR_INVALID_STATE', `${message} Other entries may have moved; no setting was changed.`);
      }
      await this.#nic.set('OID_GEN_RECEIVE_SCALE_PARAMETERS_V2', parameters);
      return readState(this.#nic);
    });
  }

  /** Points entries at other processors, in one batch. A refusal is in its entry's result, and is not thrown. */
  async move(moves: readonly RssMove[]): Promise<RssMoveResult[]> {
    this.#checkRoute();
    const checked = checkList(moves, 'moves', 0).map((move, i): Move => {
      const { index, to } = checkOptions(move, `moves[${i}]`, ['index', 'to']);
      return {
        index: index === 'default' ? index : checkInteger(index, `moves[${i}].index`),
        to: checkTarget(to, `moves[${i}].to`, this.#nic.info),
      };
    });
    return this.#change((state) => new MoveBatch(state, checked).send(this.#nic));
  }

  /**
   * Deals the table out to `processors` in turn; by default, to as many RSS processors as there are queues. One that is
   * listed twice gets a double share. RSS is turned on, and a table too small to share grows to the adapter's largest.
   */
  async spread(processors?: readonly RssProcessor[]): Promise<RssMoveResult[]> {
    this.#checkRoute();
    const { info } = this.#nic;
    const named =
      processors === undefined
        ? undefined
        : checkList(processors, 'processors', 1).map((cpu, i) => checkTarget(cpu, `processors[${i}]`, info));
    return this.#change(async (state) => {
      const targets = named ?? rssSet(info).slice(0, Math.min(state.queues, state.maxEntries));
      if (targets.length > state.maxEntries) {
        throw new RangeError(`a table of ${state.maxEntries} entries cannot be dealt out in ${targets.length} shares`);
      }
      const grows = state.table.length < Math.max(targets.length, 2);
      const { parameters, after } = planChange(state, { enabled: true, entries: grows ? state.maxEntries : undefined });

      const moves: Move[] = after.table.map((_, index) => ({ index, to: targets[index % targets.length]! }));
      const keys = new Set(targets.map(processorKey));
      if (after.defaultProcessor && !keys.has(processorKey(after.defaultProcessor)) && keys.size >= after.queues) {
        moves.push({ index: 'default', to: targets[0]! });
      }
      const batch = new MoveBatch(after, moves);
      if (grows || !state.enabled) await this.#nic.set('OID_GEN_RECEIVE_SCALE_PARAMETERS_V2', parameters);
      return batch.send(this.#nic);
    });
  }

  /** A plan holds only for the state that it was made for, and RSSv2 forbids moves during a change of parameters. */
  #inTurn<T>(call: (state: RssState) => T | Promise<T>): Promise<T> {
    const result = this.#lastCall.then(() => readState(this.#nic)).then(call);
    this.#lastCall = result.catch(() => {});
    return result;
  }

  #checkRoute(): void {
    if (this.#nic.via === 'protocol' || this.#nic.via === 'miniport') return;
    const message = `The ${this.#nic.via} route only reads. Changing RSS needs a live adapter and the driver`;
    throw new LibraryError('ERR_READ_ONLY', `${message}: run 'ndis-oid install'.`);
  }

  #change<T>(call: (state: RssState) => Promise<T>): Promise<T> {
    return this.#inTurn((state) => {
      if (state.version === 1) {
        const message =
          'The adapter has only RSSv1, which cannot move single entries. Its RSS state can still be read.';
        throw new LibraryError('ERR_RSS_UNSUPPORTED', `${message} Set-NetAdapterRss changes its processors.`);
      }
      if (state.table.length === 0) {
        throw new LibraryError('ERR_INVALID_STATE', 'The adapter reports no RSS table, so no move can be planned.');
      }
      return call(state);
    });
  }
}
