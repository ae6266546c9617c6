import { EventEmitter } from 'node:events';
import type { MethodInput, MethodOid, MethodOutput, QueryOid, QueryValue } from '../oids';
import type { SetOid, SetValue } from '../oids';
import type { Configuration, Property, PropertyChanges, ReconfigureOptions } from '../routes/configuration';
import type { Transport } from '../routes/transport';
import type { AdapterEvents, AdapterInfo, BatchRequest, CallOptions, Fault, PreparedRequest } from '../routes/types';
import type { Replies, Reply, Request, Via, WaitOptions } from '../routes/types';
import type { Rss } from '../rss';
import { type Deadline, DEFAULT_TIMEOUT_MS } from '../support/deadline';
import { LibraryError } from '../support/errors';
import { checkOptions } from '../support/validate';
import type { Lab } from './lab';
import type { Indicated, InterceptedOid, InterceptHandler, InterceptOptions } from './lab/types';
import {
  batchMessages,
  CALL_KEYS,
  checkDeadline,
  PREPARE_KEYS,
  rawMessage,
  REQUEST_KEYS,
  WAIT_KEYS,
} from '../calls/message';
import { Plans, type TypedOid } from '../calls/plan';
import { RawExchange, toReply } from '../calls/reply';
import { Session } from '../calls/session';

/** The empty tuple makes TypeScript keep the length of a literal. */
type Batch = readonly BatchRequest[] | readonly [];

const NO_OPTIONS = Object.freeze({});
const QUERIES = new Plans('query');
const SETS = new Plans('set');
const METHODS = new Plans('method');

/** @internal Throws if the adapter is closed. */
export let configurationOf: (nic: Adapter) => Configuration<Adapter>;

/**
 * An open network adapter. A typed call gives a value, or throws an `OidError`. A raw request is sent once, exactly as
 * given, and any NDIS status is a reply. The methods that end in `Sync` block; NDIS's synchronous path is an option.
 */
export class Adapter extends EventEmitter<AdapterEvents> {
  /** The route that requests take. */
  readonly via: Via;
  readonly info: AdapterInfo;
  readonly #transport: Transport;
  readonly #session: Session;
  readonly #deadline: Deadline;
  readonly #configuration: (() => Configuration<Adapter>) | undefined;
  #rss?: Rss;
  #lab?: Lab;

  static {
    configurationOf = (nic) => {
      nic.#session.assertOpen();
      if (nic.#configuration) return nic.#configuration();
      throw new LibraryError('ERR_UNSUPPORTED', 'This adapter has no properties.');
    };
  }

  /** @internal */
  constructor(transport: Transport, timeoutMs = DEFAULT_TIMEOUT_MS, configuration?: () => Configuration<Adapter>) {
    super();
    this.#configuration = configuration;
    this.via = transport.via;
    this.info = transport.info;
    this.#transport = transport;
    this.#session = new Session(transport, this);
    this.#deadline = { timeoutMs, signal: undefined };
    this.#followListeners();
  }

  /** Receive side scaling. */
  get rss(): Rss {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
    return (this.#rss ??= new (require('../rss') as typeof import('../rss')).Rss(this, this.#session, this.#deadline));
  }

  /** Sizes its own buffer, and so may ask more than once. */
  query<Oid extends QueryOid>(oid: Oid, options?: CallOptions): Promise<QueryValue<Oid>> {
    return this.#call(QUERIES, oid, undefined, options) as Promise<QueryValue<Oid>>;
  }

  querySync<Oid extends QueryOid>(oid: Oid, options?: CallOptions): QueryValue<Oid> {
    return this.#callSync(QUERIES, oid, undefined, options) as QueryValue<Oid>;
  }

  set<Oid extends SetOid>(oid: Oid, value: NoInfer<SetValue<Oid>>, options?: CallOptions): Promise<void> {
    return this.#call(SETS, oid, value, options) as Promise<void>;
  }

  setSync<Oid extends SetOid>(oid: Oid, value: NoInfer<SetValue<Oid>>, options?: CallOptions): void {
    this.#callSync(SETS, oid, value, options);
  }

  method<Oid extends MethodOid>(
    oid: Oid,
    value: NoInfer<MethodInput<Oid>>,
    options?: CallOptions,
  ): Promise<MethodOutput<Oid>> {
    return this.#call(METHODS, oid, value, options) as Promise<MethodOutput<Oid>>;
  }

  methodSync<Oid extends MethodOid>(
    oid: Oid,
    value: NoInfer<MethodInput<Oid>>,
    options?: CallOptions,
  ): MethodOutput<Oid> {
    return this.#callSync(METHODS, oid, value, options) as MethodOutput<Oid>;
  }

  request(request: Request): Promise<Reply> {
    try {
      const exchange = new RawExchange(rawMessage(checkOptions(request, 'request', REQUEST_KEYS)));
      return Promise.resolve(this.#session.exchange(exchange, checkDeadline(request, this.#deadline)));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  requestSync(request: Request): Reply {
    const exchange = new RawExchange(rawMessage(checkOptions(request, 'request', REQUEST_KEYS)));
    return this.#session.exchangeSync(exchange, checkDeadline(request, this.#deadline).timeoutMs);
  }

  /** Sends the requests in order, in one IOCTL. A failing status does not stop the rest. */
  async batch<Requests extends Batch>(
    requests: Requests,
    options: WaitOptions = NO_OPTIONS,
  ): Promise<Replies<Requests>> {
    const messages = batchMessages(requests);
    const deadline = checkDeadline(checkOptions(options, 'options', WAIT_KEYS), this.#deadline);
    return (await this.#session.send(messages, deadline)).map(toReply) as Replies<Requests>;
  }

  batchSync<Requests extends Batch>(requests: Requests, options: WaitOptions = NO_OPTIONS): Replies<Requests> {
    const messages = batchMessages(requests);
    const { timeoutMs } = checkDeadline(checkOptions(options, 'options', WAIT_KEYS), this.#deadline);
    return this.#session.sendSync(messages, timeoutMs).map(toReply) as Replies<Requests>;
  }

  /** The fastest way to send one request many times: a run that succeeds allocates nothing. */
  prepare(request: Omit<Request, 'signal'>): PreparedRequest {
    const message = rawMessage(checkOptions(request, 'request', PREPARE_KEYS));
    return this.#session.prepare(message, checkDeadline(request, this.#deadline).timeoutMs);
  }

  /** Makes the virtual adapter's next answers to an OID fail, stall or differ. The fault is in place on return. */
  inject(fault: Fault): void {
    this.#openLab().inject(fault);
  }

  /**
   * Has the virtual adapter hold each regular and direct request for an OID until the handler answers it. A blocking
   * call on this thread cannot be answered. Returns the function that stops it, as `close` does.
   */
  intercept<Oid extends InterceptedOid>(
    oid: Oid,
    handler: NoInfer<InterceptHandler<Oid>>,
    options: InterceptOptions = NO_OPTIONS,
  ): () => void {
    return this.#openLab().intercept(oid, handler as InterceptHandler, options);
  }

  /** Makes the virtual adapter raise a status indication. A link state is what queries see from then on. */
  indicate<Status extends string | number>(status: Status, value?: NoInfer<Indicated<Status>>): void {
    this.#openLab().indicate(status, value);
  }

  /** The advanced properties that the driver declares, by name. */
  async properties(): Promise<Property[]> {
    return configurationOf(this).read().properties;
  }

  /**
   * Checks and writes these properties, closes this handle, restarts the adapter, and gives a new handle. If the
   * adapter does not come back, the old values are put back, and the rejection is a `RestartError`.
   */
  async reconfigure(changes: PropertyChanges, options: ReconfigureOptions = NO_OPTIONS): Promise<this> {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
    const { reconfigure } = require('../properties') as typeof import('../properties');
    return reconfigure(this, configurationOf(this) as Configuration<this>, changes, options);
  }

  /** Cancels what is in flight, and undoes what this handle set on its binding. Closing again does nothing. */
  close(): void {
    this.#session.close();
    this.#lab?.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  override removeAllListeners(...event: [unknown?]): this {
    super.removeAllListeners(...event);
    this.#followListeners();
    return this;
  }

  #openLab(): Lab {
    if (this.#lab) return this.#lab;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
    const { Lab } = require('./lab') as typeof import('./lab');
    return (this.#lab = new Lab(this, this.#session, this.#transport, this.#deadline.timeoutMs));
  }

  // Node announces a listener before it adds it.
  readonly #onListenerChange = () => queueMicrotask(() => this.#session.indications?.update());

  #followListeners(): void {
    const emitter = this as EventEmitter;
    for (const event of ['removeListener', 'newListener']) {
      if (!emitter.listeners(event).includes(this.#onListenerChange)) emitter.on(event, this.#onListenerChange);
    }
  }

  /** Not an async function, which would put a second promise around one that waits. */
  #call(plans: Plans, oid: TypedOid, value: unknown, options?: CallOptions): Promise<unknown> {
    try {
      if (options !== undefined) checkOptions(options, 'options', CALL_KEYS);
      const plan = plans.of(oid);
      return Promise.resolve(this.#session.call(plan, plan.message(value, options), this.#deadlineOf(options)));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  #callSync(plans: Plans, oid: TypedOid, value: unknown, options?: CallOptions): unknown {
    if (options !== undefined) checkOptions(options, 'options', CALL_KEYS);
    const plan = plans.of(oid);
    return this.#session.callSync(plan, plan.message(value, options), this.#deadlineOf(options));
  }

  #deadlineOf(options: WaitOptions | undefined): Deadline {
    return options === undefined ? this.#deadline : checkDeadline(options, this.#deadline);
  }
}
