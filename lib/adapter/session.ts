import type { EventEmitter } from 'node:events';
import { NDIS_STATUS_INDICATION_REQUIRED, NDIS_STATUS_SUCCESS } from '../oids/names';
import { explainTimeout } from '../routes/timeout';
import type { Answer, Message, Transport } from '../routes/transport';
import type { AdapterEvents, PreparedRequest } from '../routes/types';
import { closedError, type Deadline } from '../support/deadline';
import { Gate } from './gate';
import { Indications } from './indications';
import type { TypedCall } from './typed';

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

  send(messages: readonly Message[], deadline: Deadline, lendOutput = false): Answer[] | Promise<Answer[]> {
    this.assertOpen();
    deadline.signal?.throwIfAborted();
    if (messages.length === 0) return [];
    const answers = this.#transport.send(messages, deadline, lendOutput);
    return answers instanceof Promise ? explained(answers, messages) : answers;
  }

  sendSync(messages: readonly Message[], timeoutMs: number, lendOutput = false): Answer[] {
    this.assertOpen();
    if (messages.length === 0) return [];
    try {
      return this.#transport.sendSync(messages, timeoutMs, lendOutput);
    } catch (error) {
      throw explainTimeout(error, messages);
    }
  }

  /** Gives a promise only if it has to wait. */
  call(call: TypedCall, deadline: Deadline): unknown {
    return call.definition.deferred ? this.#attemptInTurn(call, deadline) : this.#attempt(call, deadline);
  }

  callSync(call: TypedCall, timeoutMs: number): unknown {
    let answer: Answer;
    try {
      answer = this.sendSync(call.messages, timeoutMs, true)[0]!;
    } catch (error) {
      return this.callSync(call.retryAfterError(error), timeoutMs);
    }
    if (answer.statusCode === NDIS_STATUS_SUCCESS) return call.result(answer);
    const retry = call.retryAfter(answer);
    if (retry) return this.callSync(retry, timeoutMs);
    const indications = this.#indicationsFor(call, answer);
    try {
      return call.decode(indications.expectSync(answer.requestId!, timeoutMs));
    } catch (error) {
      throw explainTimeout(error, call.messages);
    }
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

  #attemptInTurn(call: TypedCall, deadline: Deadline): Promise<unknown> {
    return this.#deferred.run(async () => this.#attempt(call, deadline), deadline);
  }

  #attempt(call: TypedCall, deadline: Deadline): unknown {
    let answers: Answer[] | Promise<Answer[]>;
    try {
      answers = this.send(call.messages, deadline, true);
    } catch (error) {
      return this.#attempt(call.retryAfterError(error), deadline);
    }
    if (answers instanceof Promise) return this.#concludeLater(call, deadline, answers);
    return this.#conclude(call, deadline, answers[0]!);
  }

  #concludeLater(call: TypedCall, deadline: Deadline, answers: Promise<Answer[]>): Promise<unknown> {
    return answers.then(
      ([answer]) => this.#conclude(call, deadline, answer!),
      (error) => this.#attempt(call.retryAfterError(error), deadline),
    );
  }

  #conclude(call: TypedCall, deadline: Deadline, answer: Answer): unknown {
    if (answer.statusCode === NDIS_STATUS_SUCCESS) return call.result(answer);
    const retry = call.retryAfter(answer);
    return retry ? this.#attempt(retry, deadline) : this.#awaitIndication(call, deadline, answer);
  }

  #awaitIndication(call: TypedCall, deadline: Deadline, answer: Answer): Promise<unknown> {
    const indicated = this.#indicationsFor(call, answer).expect(answer.requestId!, deadline);
    return explained(indicated, call.messages).then((data) => call.decode(data));
  }

  /** Throws the adapter's refusal, unless the result is yet to come in an indication. */
  #indicationsFor(call: TypedCall, answer: Answer): Indications {
    // A synchronous request has no id for an indication to repeat, and only the virtual adapter does without one.
    const traceable = call.messages[0]!.path !== 'synchronous' || this.#transport.info.virtual;
    if (answer.statusCode === NDIS_STATUS_INDICATION_REQUIRED && traceable && this.indications) return this.indications;
    throw call.refusal(answer);
  }
}

function explained<T>(pending: Promise<T>, messages: readonly Message[]): Promise<T> {
  return pending.catch((error) => Promise.reject(explainTimeout(error, messages)));
}
