import { setImmediate } from 'node:timers/promises';
import type { Adapter } from '../adapter/adapter';
import { plainQueries, readWhole } from '../calls/readable';
import type { DriverBinary } from '../binary';
import { definitionOf, type OidDefinition, type QueryOid, type QueryValue } from '../oids';
import type { BatchRequest, Fault } from '../routes/types';
import { recordingOf } from '../snapshot/replay';
import type { Snapshot } from '../snapshot/types';
import { type ErrorCode, LibraryError } from '../support/errors';
import { type Answered, decodeReply, describeRequest, fromDriver, outcomeOf, type Reading } from './exchange';
import { type Sent, succeeded, type Success, TRANSIENT, whoAnswered } from './exchange';
import { DEFAULT_RETRY_MS, Patience } from './patience';
import { inconclusive, skip } from './rule';
import { isBinary, ndisAnswers, Subject } from './subject';
import type { CheckOptions, Exchange } from './types';

type Oid = string | number | OidDefinition;

/** These end the run. Any other error of a query concerns only that query. */
export const FATAL: readonly ErrorCode[] = ['ERR_ADAPTER_GONE', 'ERR_ADAPTER_ASLEEP', 'ERR_CLOSED'];

/** After these the driver is gone: it stopped, or it is a binary and called what the simulator lacks. */
export const ENDING: readonly ErrorCode[] = ['ERR_DRIVER_STOPPED', 'ERR_DRIVER_UNSUPPORTED'];

// Regular requests queue behind one that hangs, so each further one would only wait out its timeout too.
const MAX_TIMEOUTS_IN_A_ROW = 3;

export const errorOf = ({ code, message, rule }: LibraryError): NonNullable<Exchange['error']> => ({
  code,
  message,
  ...(rule && { rule }),
});

/** What any query gets from an adapter that sleeps or has been pulled out, whatever its driver would have said. */
const UNAVAILABLE = [...TRANSIENT, 'NDIS_STATUS_LOW_POWER_STATE', 'NDIS_STATUS_NOT_ACCEPTED'];

const isBusy = ({ reply }: Sent) => !!reply && UNAVAILABLE.includes(reply.status);

/** What the running rule has done. */
export class Trail {
  readonly sent: Sent[] = [];
  /** Queries that the adapter left without an answer. */
  unanswered: Sent[] = [];
  inFlight: readonly Exchange['request'][] = [];
  wrote = false;
  provoked = false;
}

/** The adapter as rules see it. Every request comes back as evidence, and every change can be undone. */
export class Probe {
  /** Whether short buffers, malformed requests and invalid moves may be sent. */
  readonly mayProvoke: boolean;
  /** @internal */
  readonly subject: Subject;
  /** The OIDs that the run was given beside the catalogue's. */
  readonly declared: readonly OidDefinition[];
  /** @internal Those of the run. */
  ruleIds: readonly string[] = [];
  /** @internal */
  trail = new Trail();
  readonly #hung = new Map<string, Sent & { waitedMs: number }>();
  /** Queries that stayed busy or ended the driver, by OID and size. They are not sent again either. */
  readonly #lost = new Map<string, Sent>();
  readonly #undo: (() => Promise<void> | void)[] = [];
  readonly #shared = new Map<unknown, Promise<unknown>>();
  readonly #patience: Patience;
  #snapshot?: Snapshot;
  #timeoutsInARow = 0;
  #restoring = false;

  /** @internal */
  constructor(
    nic: Adapter,
    readonly mayWrite: boolean,
    readonly signal?: AbortSignal,
    { provoke, oids = [], retryMs = DEFAULT_RETRY_MS }: Pick<CheckOptions, 'provoke' | 'oids' | 'retryMs'> = {},
  ) {
    this.subject = new Subject(nic);
    this.mayProvoke = provoke ?? (nic.info.virtual || isBinary(nic));
    this.declared = oids;
    this.#patience = new Patience(retryMs);
  }

  /** For typed calls, which leave no evidence. On a driver binary it is a fresh instance after each stop. */
  get nic(): Adapter {
    return this.subject.nic;
  }

  /** False on the system route and on a snapshot, which take only queries and hide the byte counts. */
  get hasDriver(): boolean {
    return this.nic.via === 'protocol' || this.nic.via === 'miniport';
  }

  /** The queries that timed out, by OID. They are not sent again. */
  get hung(): ReadonlyMap<string, Sent & { waitedMs: number }> {
    return this.#hung;
  }

  get isRecording(): boolean {
    return this.nic.via === 'snapshot';
  }

  get #recording(): Snapshot | undefined {
    return (this.#snapshot ??= recordingOf(this.nic));
  }

  get #originalRoute(): string {
    return (this.#recording ?? this.nic).via;
  }

  /** Each of the `need` methods skips the rule unless the run has that. */
  needDriver(purpose: string): void {
    if (!this.hasDriver) skip(`${this.isRecording ? 'a snapshot' : 'the system route'} cannot ${purpose}`);
  }

  /** The system route loses the status of a refusal, and so does a snapshot that was taken on it. */
  needStatuses(): void {
    if (this.#originalRoute === 'system') skip('the system route cannot tell why a query failed');
  }

  needLiveAdapter(): void {
    if (this.isRecording) skip('a snapshot holds a single reading of each OID');
  }

  needProvoke(): void {
    if (!this.mayProvoke) skip('what it sends can stop a machine, which was not asked for (--provoke)');
    this.trail.provoked = true;
  }

  needWrite(): void {
    this.needDriver('write');
    if (!this.mayWrite) skip('it writes, which was not asked for (--write)');
    this.trail.wrote = true;
  }

  /** Works something out once for all the rules of a run. */
  shared<T>(compute: (probe: Probe) => Promise<T>): Promise<T> {
    if (!this.#shared.has(compute)) this.#shared.set(compute, compute(this));
    return this.#shared.get(compute) as Promise<T>;
  }

  /** For a long loop: without this turn of the event loop, Ctrl-C would go unheard. */
  async breathe(): Promise<void> {
    await setImmediate();
    if (!this.#restoring) this.signal?.throwIfAborted();
  }

  /** Sends a query. One that gets no NDIS status, or only ever a transient one, comes back with `error`. */
  async ask(oid: Oid, outputLength: number): Promise<Sent> {
    const query = { oid: this.#declaration(oid) ?? oid, outputLength };
    const request = describeRequest(query);
    const key = `${request.oid} ${outputLength}`;
    const earlier = this.#hung.get(request.oid) ?? this.#lost.get(key);
    if (earlier) return { request, error: earlier.error, answeredBy: earlier.answeredBy };

    let sent = await this.#patience.repeat(
      () => this.#askOnce(query, request),
      (result) => !this.isRecording && isBusy(result),
    );
    if (isBusy(sent)) {
      const code = outcomeOf(sent);
      sent = { request, error: { code, message: `${request.oid} keeps giving ${code}` }, answeredBy: sent.answeredBy };
    }
    if (this.isUnanswered(sent)) {
      this.#lost.set(key, sent);
      this.trail.unanswered.push(sent);
    }
    this.trail.sent.push(sent);
    return sent;
  }

  /** A query without an answer counts against the rule that sent it. This leaves it to another, if the run has that. */
  leaveTo(ruleId: string, sent: Sent): void {
    if (this.ruleIds.includes(ruleId)) this.trail.unanswered = this.trail.unanswered.filter((other) => other !== sent);
  }

  /** Whether the lack of a reply is the adapter's doing, and not that of the route or the options. */
  isUnanswered({ request, error, answeredBy }: Sent): boolean {
    if (!error || answeredBy === 'ndis' || answeredBy === 'protocols') return false;
    if (error.code !== 'ERR_NOT_RECORDED') return ['ERR_TIMEOUT', ...ENDING, ...UNAVAILABLE].includes(error.code);
    const entry = this.#recording?.oids.find(({ name }) => name === request.oid);
    return !!entry && 'skipped' in entry && entry.skipped === 'stopped';
  }

  async #askOnce(query: BatchRequest, request: Exchange['request']): Promise<Sent> {
    await this.breathe();
    const signal = this.#restoring ? undefined : this.signal;
    const start = performance.now();
    try {
      const [sent] = await this.#attribute([request], async (nic) => [
        await nic.request({ ...query, timed: this.hasDriver, signal }),
      ]);
      this.#timeoutsInARow = 0;
      return sent!;
    } catch (thrown) {
      if (!(thrown instanceof LibraryError) || FATAL.includes(thrown.code)) throw thrown;
      const ended = ENDING.includes(thrown.code);
      const failed = { request, error: errorOf(thrown) };
      const sent: Sent = ended ? { ...failed, answeredBy: 'driver' } : this.#withAnswerer(failed);
      const timedOut = thrown.code === 'ERR_TIMEOUT' && !this.isRecording;
      // A fresh instance would lack what the rule has changed.
      const canReplace = isBinary(this.nic) && this.#undo.length === 0;
      if (ended && !canReplace) throw thrown;
      if (timedOut) this.#hung.set(request.oid, { ...sent, waitedMs: performance.now() - start });
      if ((ended || timedOut) && canReplace) {
        this.subject.discard();
        this.subject.prepare();
      }
      this.trail.inFlight = [];
      if (!timedOut || ++this.#timeoutsInARow < MAX_TIMEOUTS_IN_A_ROW) return sent;
      const oids = [...this.#hung.keys()].slice(-MAX_TIMEOUTS_IN_A_ROW).join(', ');
      throw new LibraryError('ERR_TIMEOUT', `The adapter has stopped answering: ${oids} all timed out.`);
    }
  }

  async #attribute(
    requests: Exchange['request'][],
    send: (nic: Adapter) => Promise<Answered['reply'][]>,
  ): Promise<Answered[]> {
    const { nic } = this;
    const before = ndisAnswers(nic);
    this.trail.inFlight = requests;
    const replies = await send(nic);
    this.trail.inFlight = [];
    const reached = before === undefined ? undefined : ndisAnswers(nic)! - before < requests.length;
    return replies.map((reply, i) => this.#withAnswerer({ request: requests[i]!, reply }, reached));
  }

  #withAnswerer<T extends Exchange>(exchange: T, reached?: boolean): T & Pick<Sent, 'answeredBy'> {
    const way = { throughNdis: this.#originalRoute !== 'miniport', virtual: this.nic.info.virtual, reached };
    return { ...exchange, answeredBy: whoAnswered(exchange, way) };
  }

  #declaration(oid: Oid): OidDefinition | undefined {
    return this.declared.find(({ name, code }) => oid === name || oid === code);
  }

  /** Queries a typed OID, with a buffer that is large enough. */
  async read(oid: Oid): Promise<Reading> {
    const definition = (this.#declaration(oid) ?? definitionOf(oid)) as Reading['definition'];
    if (!definition.query) throw new TypeError(`${definition.name} takes no query`);
    return { ...(await readWhole((length) => this.ask(definition, length), definition.bufferSize)), definition };
  }

  /** A fresh reading with its value, if the adapter gives one. */
  async tryValue<Name extends QueryOid>(oid: Name): Promise<[QueryValue<Name>, Success] | undefined> {
    const reading = await this.read(oid as Oid);
    if (!succeeded(reading)) return undefined;
    const { value, problem } = decodeReply(reading);
    return problem ? undefined : [value as QueryValue<Name>, reading];
  }

  /** The same for a rule that cannot do without it. That is skipped if the OID is optional and refused. */
  async value<Name extends QueryOid>(oid: Name): Promise<[QueryValue<Name>, Success]> {
    const reading = await this.read(oid as Oid);
    const { name, mandatory } = reading.definition;
    if (!succeeded(reading)) {
      const isOwed = !!reading.reply && !!mandatory?.includes('query') && fromDriver(reading);
      const reason = `${name} gives ${outcomeOf(reading)}`;
      return isOwed || this.isUnanswered(reading) ? inconclusive(reason, reading) : skip(reason);
    }
    const { value, problem } = decodeReply(reading);
    if (!problem) return [value as QueryValue<Name>, reading];
    if (fromDriver(reading) && (mandatory || reading.reply.data.length > 0)) {
      inconclusive(`${name} cannot be decoded`, reading);
    }
    return skip(`${name} holds no value`);
  }

  /** One reading of every OID that is known to be a plain query, made once for the whole run. */
  readings(): Promise<Reading[]> {
    return this.shared(readAll);
  }

  async successes(): Promise<Success[]> {
    return (await this.readings()).filter(succeeded);
  }

  /** Sends any raw request, once. It is never cancelled, which would leave its effect unknown. */
  async send(request: BatchRequest): Promise<Answered> {
    return (await this.sendAll([request]))[0]!;
  }

  /** The same for several, in one batch. */
  async sendAll(batch: readonly BatchRequest[]): Promise<Answered[]> {
    await this.breathe();
    const requests = batch.map(describeRequest);
    if (requests.some(({ type }) => type === 'set' || type === 'method')) this.needWrite();
    const sent = await this.#attribute(requests, (nic) => nic.batch(batch));
    this.trail.sent.push(...sent.slice(-1));
    return sent;
  }

  /** Like `send`, but repeats it while `statusOf` its reply is transient. If it stays so, the rule is inconclusive. */
  async insist(request: BatchRequest, statusOf = (sent: Answered): string => sent.reply.status): Promise<Answered> {
    const busy = (sent: Answered) => TRANSIENT.includes(statusOf(sent));
    const sent = await this.#patience.repeat(() => this.send(request), busy);
    return busy(sent) ? inconclusive(`${sent.request.oid} keeps giving ${statusOf(sent)}`, sent) : sent;
  }

  /** Call this before the change. `undo` runs when the rule ends, however it ends; if it throws, the run stops. */
  onRestore(undo: () => Promise<void> | void): void {
    if (typeof undo !== 'function') throw new TypeError('onRestore takes a function');
    this.#undo.push(undo);
  }

  /** Gives this rule a new instance of the driver binary, which it may halt or unload. Skips it on any other adapter. */
  freshDriver(): DriverBinary {
    if (!isBinary(this.nic)) skip('it needs a driver binary');
    this.subject.discard();
    this.subject.prepare();
    this.spendDriver();
    return this.nic;
  }

  /** In place of undoing a change to a driver binary: the next rule gets a new instance. */
  spendDriver(): void {
    this.onRestore(() => this.subject.discard());
  }

  /** For the virtual adapter. What is left of the fault goes when the rule ends. */
  inject(fault: Fault): void {
    this.nic.inject(fault);
    this.onRestore(() => this.nic.inject({ oid: fault.oid, times: 0 }));
  }

  /** @internal Returns what could not be undone. A driver that has ended has nothing left to undo. */
  async restore(ended = false): Promise<string[]> {
    const problems: string[] = [];
    this.#restoring = true;
    for (const undo of this.#undo.splice(0).reverse()) {
      try {
        await undo();
      } catch (error) {
        if (!ended) problems.push(error instanceof Error ? error.message : String(error));
      }
    }
    this.#restoring = false;
    return problems;
  }
}

async function readAll(probe: Probe): Promise<Reading[]> {
  const own = probe.declared.filter(({ query, deferred }) => query && !deferred);
  const known = plainQueries(probe.nic).filter(({ code }) => !probe.declared.some((other) => other.code === code));
  const readings: Reading[] = [];
  const { length } = probe.trail.sent;
  for (const definition of [...known, ...own]) readings.push(await probe.read(definition));
  // They belong to the whole run, and not to the rule that happened to ask first.
  probe.trail.sent.length = length;
  return readings;
}
