import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Adapter } from '../adapter/adapter';
import { rawMessage } from '../adapter/message';
import { plainQueries, readWhole } from '../adapter/readable';
import { decode, definitionOf, type Layout, type OidDefinition, type QueryValue } from '../oids';
import type { QueryOid } from '../oids';
import { oidLabel } from '../oids/names';
import type { BatchRequest, Fault, Reply } from '../routes/types';
import { recordingOf } from '../snapshot/replay';
import { type ErrorCode, hasCode, LibraryError } from '../support/errors';
import { skip, TRANSIENT } from './rule';
import type { Exchange } from './types';

export interface Sent extends Exchange {
  readonly reply?: Reply;
}

export interface Answered extends Sent {
  readonly reply: Reply;
}

/** A query of a known OID, with a buffer that was large enough if any is. */
export interface Reading extends Sent {
  readonly definition: OidDefinition & { readonly query: Layout };
}

export type Success = Reading & Answered;

/** These end the run. Any other error of a query concerns only that query. */
export const FATAL: readonly ErrorCode[] = ['ERR_ADAPTER_GONE', 'ERR_ADAPTER_ASLEEP', 'ERR_CLOSED'];

// Regular requests queue behind one that hangs, so each further one would only wait out its timeout too.
const MAX_TIMEOUTS_IN_A_ROW = 3;
const BUSY_RETRIES = 2;
const BUSY_PAUSE_MS = 20;

export const succeeded = <T extends Sent>(sent: T): sent is T & Answered => sent.reply?.ok === true;

/** The status, or the code of the error that came in its place. */
export const outcomeOf = ({ reply, error }: Exchange): string => reply?.status ?? error!.code;

/** The value in a reply, or why it has none. */
export function decodeReply({ request, reply }: Answered): { value?: unknown; problem?: string } {
  try {
    return { value: decode(request.oid, reply.data, 'query') };
  } catch (error) {
    if (!hasCode(error, 'ERR_DECODE')) throw error;
    return { problem: error.message };
  }
}

export function describeRequest(request: BatchRequest): Exchange['request'] {
  const { type, oid, path, input, outputLength, processor } = rawMessage(request);
  const given = { ...(input.length > 0 && { input: Buffer.from(input) }), ...(processor && { processor }) };
  return { type, oid: oidLabel(oid), path, outputLength, ...given };
}

/** The adapter as rules see it. Every request comes back as evidence, and every change can be undone. */
export class Probe {
  /** Queries that timed out, which are not sent again. */
  readonly hung = new Map<string, Sent & { waitedMs: number }>();
  readonly #undo: (() => Promise<void> | void)[] = [];
  readonly #shared = new Map<unknown, Promise<unknown>>();
  #timeoutsInARow = 0;
  #restoring = false;

  constructor(
    readonly nic: Adapter,
    readonly mayWrite: boolean,
    readonly signal?: AbortSignal,
  ) {}

  get hasDriver(): boolean {
    return this.nic.via === 'protocol' || this.nic.via === 'miniport';
  }

  get isRecording(): boolean {
    return this.nic.via === 'snapshot';
  }

  needDriver(purpose: string): void {
    if (!this.hasDriver) skip(`${this.isRecording ? 'a snapshot' : 'the system route'} cannot ${purpose}`);
  }

  /** The system route loses the status of a refusal, and so does a snapshot that was taken on it. */
  needStatuses(): void {
    const { via } = recordingOf(this.nic) ?? this.nic;
    if (via === 'system') skip('the system route cannot tell why a query failed');
  }

  needLiveAdapter(): void {
    if (this.isRecording) skip('a snapshot holds a single reading of each OID');
  }

  /** Works something out once for all the rules of a run. */
  shared<T>(compute: (probe: Probe) => Promise<T>): Promise<T> {
    if (!this.#shared.has(compute)) this.#shared.set(compute, compute(this));
    return this.#shared.get(compute) as Promise<T>;
  }

  /** Most requests complete inline, so without this turn of the event loop Ctrl-C would go unheard. */
  async breathe(): Promise<void> {
    await setImmediate();
    if (!this.#restoring) this.signal?.throwIfAborted();
  }

  /** Sends a query. One that gets no NDIS status, or only ever a transient one, comes back with `error`. */
  async ask(oid: string | number, outputLength: number): Promise<Sent> {
    for (let retries = 0; ; retries++) {
      const sent = await this.#askOnce(oid, outputLength);
      const { request, reply } = sent;
      if (!reply || !TRANSIENT.includes(reply.status)) return sent;
      if (retries === BUSY_RETRIES || this.isRecording) {
        return { request, error: { code: reply.status, message: `${request.oid} keeps giving ${reply.status}` } };
      }
      await setTimeout(BUSY_PAUSE_MS);
    }
  }

  async #askOnce(oid: string | number, outputLength: number): Promise<Sent> {
    await this.breathe();
    const request = describeRequest({ oid, outputLength });
    const earlier = this.hung.get(request.oid);
    if (earlier) return { request, error: earlier.error };
    const signal = this.#restoring ? undefined : this.signal;
    const start = performance.now();
    try {
      const reply = await this.nic.request({ oid, outputLength, timed: this.hasDriver, signal });
      this.#timeoutsInARow = 0;
      return { request, reply };
    } catch (thrown) {
      if (!(thrown instanceof LibraryError) || FATAL.includes(thrown.code)) throw thrown;
      const sent = { request, error: { code: thrown.code, message: thrown.message } };
      if (thrown.code !== 'ERR_TIMEOUT' || this.isRecording) return sent;
      this.hung.set(request.oid, { ...sent, waitedMs: performance.now() - start });
      if (++this.#timeoutsInARow < MAX_TIMEOUTS_IN_A_ROW) return sent;
      const oids = [...this.hung.keys()].slice(-MAX_TIMEOUTS_IN_A_ROW).join(', ');
      throw new LibraryError('ERR_TIMEOUT', `The adapter has stopped answering: ${oids} all timed out.`);
    }
  }

  async read(oid: string): Promise<Reading> {
    const definition = definitionOf(oid) as Reading['definition'];
    return { ...(await readWhole((length) => this.ask(definition.code, length), definition.bufferSize)), definition };
  }

  /** A fresh reading with its value, if the adapter gives one. */
  async tryValue<Oid extends QueryOid & string>(oid: Oid): Promise<[QueryValue<Oid>, Success] | undefined> {
    const reading = await this.read(oid);
    if (!succeeded(reading)) return undefined;
    const { value, problem } = decodeReply(reading);
    return problem ? undefined : [value as QueryValue<Oid>, reading];
  }

  /** The same for a rule that cannot do without it. */
  async value<Oid extends QueryOid & string>(oid: Oid): Promise<[QueryValue<Oid>, Success]> {
    const reading = await this.read(oid);
    if (!succeeded(reading)) skip(`${oid} gives ${outcomeOf(reading)}`);
    const { value, problem } = decodeReply(reading);
    return problem ? skip(`${oid} cannot be decoded`) : [value as QueryValue<Oid>, reading];
  }

  /** One reading of every OID that is known to be a plain query. No other OID of the adapter is ever sent. */
  readings(): Promise<Reading[]> {
    return this.shared(readAll);
  }

  async successes(): Promise<Success[]> {
    return (await this.readings()).filter(succeeded);
  }

  /** Sends anything. It is never cancelled, which would leave its effect unknown. */
  async send(request: BatchRequest): Promise<Answered> {
    return (await this.sendAll([request]))[0]!;
  }

  async sendAll(requests: readonly BatchRequest[]): Promise<Answered[]> {
    await this.breathe();
    const replies = await this.nic.batch(requests);
    return replies.map((reply, i) => ({ request: describeRequest(requests[i]!), reply }));
  }

  /** Call this before the change. `undo` runs when the rule ends, however it ends. */
  onRestore(undo: () => Promise<void> | void): void {
    this.#undo.push(undo);
  }

  /** For the virtual adapter. What is left of the fault goes when the rule ends. */
  inject(fault: Fault): void {
    this.onRestore(() => this.nic.inject({ oid: fault.oid, times: 0 }));
    this.nic.inject(fault);
  }

  /** Returns what could not be undone. */
  async restore(): Promise<string[]> {
    const problems: string[] = [];
    this.#restoring = true;
    for (const undo of this.#undo.splice(0).reverse()) {
      try {
        await undo();
      } catch (error) {
        problems.push((error as Error).message);
      }
    }
    this.#restoring = false;
    return problems;
  }
}

async function readAll(probe: Probe): Promise<Reading[]> {
  const readings: Reading[] = [];
  for (const { name } of plainQueries(probe.nic)) readings.push(await probe.read(name));
  return readings;
}
