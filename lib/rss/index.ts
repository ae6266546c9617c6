import type { Caller } from '../calls/caller';
import { checkDeadline, WAIT_KEYS } from '../calls/message';
import type { Session } from '../calls/session';
import type { WaitOptions } from '../routes/types';
import type { Deadline } from '../support/deadline';
import { LibraryError } from '../support/errors';
import { checkChoice, checkInteger, checkOptions, checkTimeout, show } from '../support/validate';
import { byMoves } from './by-moves';
import { byTable } from './by-table';
import { Call } from './call';
import { hashInputs, steer } from './flow';
import { endangersNetAdapterCx } from './hazards';
import { assertUsable, type Method } from './method';
import type { Move } from './moves';
import { checkTarget } from './processors';
import { checkSettings } from './settings';
import { stackWarning } from './stack';
import { copyState, read, type Reading } from './state';
import { inTurn } from './turns';
import type { RssFlow, RssHash, RssMethod, RssMove, RssMoveResult, RssOptions, RssProcessor } from './types';
import type { RssReadOptions, RssSettings, RssState } from './types';

// A table's size in bytes is a 16-bit number.
const MAX_LIST_LENGTH = 0x4000;

const READ_KEYS = ['port', 'vport', ...WAIT_KEYS] as const;
const CHANGE_KEYS = ['method', ...WAIT_KEYS] as const;
const MOVE_KEYS = ['index', 'to'] as const;
const METHODS = ['table', 'moves'] as const;
const NO_OPTIONS = Object.freeze({});
const NO_LIMIT = checkTimeout(Infinity);

function checkList<T, Checked>(
  list: readonly T[],
  name: string,
  minLength: number,
  check: (item: T, name: string) => Checked,
) {
  if (!Array.isArray(list)) throw new TypeError(`${name} must be an array, not ${show(list)}`);
  const length = checkInteger(list.length, `${name}.length`, minLength, MAX_LIST_LENGTH);
  const checked: Checked[] = [];
  for (let index = 0; index < length; index++) checked.push(check(list[index] as T, `${name}[${index}]`));
  return checked;
}

/** Receive side scaling: which processor gets which packets. Every call starts from what the adapter reports now. */
export class Rss {
  readonly #nic: Caller;
  readonly #session: Session;
  readonly #deadline: Deadline;
  /** Unknown until someone has asked. */
  #hasStack: boolean | undefined;

  /** @internal */
  constructor(nic: Caller, session: Session, deadline: Deadline) {
    this.#nic = nic;
    this.#session = session;
    this.#deadline = deadline;
  }

  /** An adapter on which nobody has set RSS is off, and has no table. */
  async get(options: RssReadOptions = NO_OPTIONS): Promise<RssState> {
    const { port, vport } = checkOptions(options, 'options', READ_KEYS);
    const route = {
      port: port === undefined ? 0 : checkInteger(port, 'port'),
      vport: vport === undefined ? undefined : checkInteger(vport, 'vport'),
    };
    const elsewhere = route.port !== 0 || route.vport !== undefined;
    return this.#inTurn(options, async (call) => copyState((await read(call, elsewhere ? route : undefined)).state));
  }

  /** Which processor a flow lands on. */
  async hash(flow: RssFlow, options?: RssReadOptions): Promise<RssHash> {
    const inputs = hashInputs(flow);
    return steer(inputs, await this.get(options));
  }

  /**
   * If TCP/IP steers this adapter too, says so, with the command that unbinds it. On a handle that has not asked, the
   * first change emits the same text as a process warning.
   */
  async stackWarning(options: WaitOptions = NO_OPTIONS): Promise<string | null> {
    return this.#inTurn(checkOptions(options, 'options', WAIT_KEYS), async (call) =>
      this.#askAboutStack(await read(call)),
    );
  }

  /** Changes the given settings, and returns the state that the adapter reports afterwards. */
  async configure(settings: RssSettings, options: RssOptions = NO_OPTIONS): Promise<RssState> {
    const method = this.#checkChange(options);
    const checked = checkSettings(settings);
    return this.#change(options, async (call, reading) => {
      await this.#reshapingMethod(method, reading).configure(call, reading, checked);
      return copyState((await read(call)).state);
    });
  }

  /** Points entries at other processors. A refusal is in its entry's result, and is not thrown. */
  async move(moves: readonly RssMove[], options: RssOptions = NO_OPTIONS): Promise<RssMoveResult[]> {
    const method = this.#checkChange(options);
    const { info } = this.#nic;
    const checked = checkList(moves, 'moves', 0, (move, name): Move => {
      const { index, to } = checkOptions(move, name, MOVE_KEYS);
      return {
        index: index === 'default' ? index : checkInteger(index, `${name}.index`),
        to: checkTarget(to, `${name}.to`, info),
      };
    });
    return this.#change(options, (call, reading) => {
      assertUsable(info, reading.state, () => checked.map(({ to }) => to));
      return this.#movingMethod(method, reading, checked).move(call, reading, checked);
    });
  }

  /**
   * Deals the table out to `processors` in turn; by default, to as many RSS processors as there are queues. One that is
   * listed twice gets a double share. RSS is turned on, and a table too small to share grows to the adapter's largest.
   */
  async spread(processors?: readonly RssProcessor[], options: RssOptions = NO_OPTIONS): Promise<RssMoveResult[]> {
    const method = this.#checkChange(options);
    const { info } = this.#nic;
    const named =
      processors === undefined
        ? undefined
        : checkList(processors, 'processors', 1, (processor, name) => checkTarget(processor, name, info));
    return this.#change(options, (call, reading) => {
      if (named) assertUsable(info, reading.state, () => named);
      return this.#reshapingMethod(method, reading).spread(call, reading, named);
    });
  }

  /** Unless told otherwise, moves that a card may not survive are left to NDIS. */
  #movingMethod(method: RssMethod | undefined, reading: Reading, moves: readonly Move[]): Method {
    const { info } = this.#nic;
    if (method || info.virtual) return method === 'table' ? byTable : byMoves;
    const canMove = reading.state.version === 2 && reading.certain;
    return canMove && !endangersNetAdapterCx(info, reading, moves, this.#hasStack === true) ? byMoves : byTable;
  }

  /** Where the CPU of a card's entries is unknown, only a whole table can make it known. */
  #reshapingMethod(method: RssMethod | undefined, { state, certain }: Reading): Method {
    if (this.#nic.info.virtual) return method === 'table' ? byTable : byMoves;
    return method === 'moves' && (certain || state.version === 1) ? byMoves : byTable;
  }

  #checkChange(options: RssOptions): RssMethod | undefined {
    const { method } = checkOptions(options, 'options', CHANGE_KEYS);
    const { via } = this.#nic;
    if (via !== 'protocol' && via !== 'miniport') {
      const message = `The ${via} route only reads. Changing RSS needs a live adapter and the driver`;
      throw new LibraryError('ERR_READ_ONLY', `${message}: run 'ndis-oid install'.`);
    }
    return method === undefined ? undefined : checkChoice(method, 'method', METHODS);
  }

  #change<T>(options: WaitOptions, change: (call: Call, reading: Reading) => Promise<T>): Promise<T> {
    return this.#inTurn(options, async (call) => {
      const reading = await read(call);
      const warning = this.#hasStack === undefined && this.#askAboutStack(reading);
      if (warning) process.emitWarning(warning, { code: 'NDIS_OID_RSS_SHARED' });
      return await change(call, reading);
    });
  }

  #askAboutStack(reading: Reading): string | null {
    const warning = stackWarning(this.#nic, reading);
    this.#hasStack = warning !== null;
    return warning;
  }

  /** RSSv2 forbids moves during a change of parameters. All handles of a card take turns, as it may not forgive. */
  #inTurn<T>({ timeoutMs, signal }: WaitOptions, work: (call: Call) => Promise<T>): Promise<T> {
    const deadline = checkDeadline({ timeoutMs, signal }, this.#deadline);
    const call = new Call(this.#nic, this.#session, deadline, timeoutMs !== undefined);
    const { via, info } = this.#nic;
    const key = via === 'protocol' && !info.virtual ? info.guid : this;
    return inTurn(key, timeoutMs === undefined ? { timeoutMs: NO_LIMIT, signal } : deadline, () => work(call));
  }
}
