import type { EventEmitter } from 'node:events';
import { explained, explainTimeout } from '../routes/timeout';
import type { Answer, Message, Transport } from '../routes/transport';
import type { AdapterEvents, PreparedRequest } from '../routes/types';
import { closedError, type Deadline } from '../support/deadline';
import { Gate } from './gate';
import { Indications } from './indications';
import type { Plan } from './plan';
import { type Recovering, TypedCall } from './typed';

/** An adapter can owe only so many indications (the virtual one 16), and the driver can hold only so many unread. */
const MAX_DEFERRED = 8;

/** Carries checked calls over a transport. Each way of calling comes as a promise and as a blocking twin. */
export class Session {
  readonly indications: Indications | undefined;
  readonly #transport: Transport;
  readonly #deferred = new Gate(MAX_DEFERRED);
  #closed = false;

  constructor(transport: Transport, emitter: EventEmitter<AdapterEvents>) {
    this.#transport = transport;
    this.indications = transport.events && new Indications(transport.events, emitter);
  }

  send(messages: readonly Message[], deadline: Deadline): Answer[] | Promise<Answer[]> {
    this.assertOpen();
    deadline.signal?.throwIfAborted();
    if (messages.length === 0) return [];
    const answers = this.#transport.send(messages, deadline);
    return answers instanceof Promise ? explained(answers, messages) : answers;
  }

  sendSync(messages: readonly Message[], timeoutMs: number): Answer[] {
    this.assertOpen();
    if (messages.length === 0) return [];
    try {
      return this.#transport.sendSync(messages, timeoutMs);
    } catch (error) {
      throw explainTimeout(error, messages);
    }
  }

  /** Gives a promise only if it has to wait. */
  exchange<T>(exchange: Recovering<T>, deadline: Deadline): T | Promise<T> {
    if (!this.#transport.exchange) return this.#exchangeBySend(exchange, deadline);
    this.assertOpen();
    deadline.signal?.throwIfAborted();
    return this.#transport.exchange(exchange, deadline);
  }

  exchangeSync<T>(exchange: Recovering<T>, timeoutMs: number): T {
    if (!this.#transport.exchangeSync) return this.#exchangeBySendSync(exchange, timeoutMs);
    this.assertOpen();
    return this.#transport.exchangeSync(exchange, timeoutMs);
  }

  /** Gives a promise only if it has to wait. */
  call(plan: Plan, message: Message, deadline: Deadline): unknown {
    const call = new TypedCall(this, plan, message, deadline, false);
    return plan.deferred ? this.#inTurn(call, deadline) : call.send();
  }

  callSync(plan: Plan, message: Message, deadline: Deadline): unknown {
    return new TypedCall(this, plan, message, deadline, true).send();
  }

  /** A synchronous request has no id for an indication to repeat, and only the virtual adapter does without one. */
  indicationsFor({ path }: Message): Indications | undefined {
    return path !== 'synchronous' || this.#transport.info.virtual ? this.indications : undefined;
  }

  prepare(message: Message, timeoutMs: number): PreparedRequest {
    this.assertOpen();
    if (this.#transport.prepare) return this.#transport.prepare(message, timeoutMs);
    const data = Buffer.alloc(message.outputLength);
    const run = () => {
      const { statusCode, output, bytesRead, bytesWritten, bytesNeeded } = this.sendSync([message], timeoutMs)[0]!;
      data.fill(0).set(output);
      Object.assign(prepared, { bytesRead, bytesWritten, bytesNeeded });
      return statusCode;
    };
    const prepared = { run, data, bytesRead: 0, bytesWritten: 0, bytesNeeded: 0, elapsedNs: 0 };
    return prepared;
  }

  assertOpen(): void {
    if (this.#closed) throw closedError();
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.indications?.close();
    this.#transport.close();
  }

  // Closures stay out of the methods that an inline call runs, where V8 would allocate what they share.

  #inTurn(call: TypedCall, deadline: Deadline): Promise<unknown> {
    return this.#deferred.run(async () => call.send(), deadline);
  }

  #exchangeBySend<T>(exchange: Recovering<T>, deadline: Deadline): T | Promise<T> {
    return exchangeBy(() => this.send([exchange.message], deadline), exchange);
  }

  #exchangeBySendSync<T>(exchange: Recovering<T>, timeoutMs: number): T {
    return exchangeBy(() => this.sendSync([exchange.message], timeoutMs), exchange) as T;
  }
}

/** An exchange over a route that only has `send`. */
function exchangeBy<T>(send: () => Answer[] | Promise<Answer[]>, exchange: Recovering<T>): T | Promise<T> {
  const conclude = ([answer]: Answer[]): T => {
    const { output } = answer!;
    const memory = { view: new DataView(output.buffer, output.byteOffset, output.length), copy: () => output };
    return exchange.conclude(answer!, memory, 0, output.length);
  };
  const recover = (error: unknown): T => {
    if (!exchange.recover) throw error;
    return exchange.recover(error);
  };
  let answers: Answer[] | Promise<Answer[]>;
  try {
    answers = send();
  } catch (error) {
    return recover(error);
  }
  return answers instanceof Promise ? answers.then(conclude, recover) : conclude(answers);
}
