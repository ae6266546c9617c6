import type { EventEmitter } from 'node:events';
import { NDISOID_MAX } from '../ioctl/wire';
import { statusName } from '../oids';
import type { EventSource, RawIndication } from '../routes/transport';
import type { AdapterEvents } from '../routes/types';
import { closedError, countDown, type Deadline, timeoutError, watchDeadline } from '../support/deadline';
import { goneError } from '../support/errors';

interface Waiter {
  resolve(data: Buffer): void;
  reject(error: unknown): void;
}

const LIMIT = NDISOID_MAX.QUEUED_INDICATIONS;

const neverIndicated = () => goneError('It had accepted the request, but never indicated the result.');

/**
 * Hands an adapter's events to its listeners, and to the calls that await one. It reads only while somebody wants
 * them, so an adapter that nobody listens to costs nothing and can be collected.
 */
export class Indications {
  readonly #source: EventSource;
  readonly #emitter: EventEmitter<AdapterEvents>;
  readonly #waiters = new Map<number, Waiter>();
  /** By request id. An indication can overtake the completion that tells its caller which id to look for. */
  readonly #unclaimed = new Map<number, Buffer>();
  /** Listeners never run inside a call, so events wait here until the stack is empty. */
  #backlog: RawIndication[] = [];
  #dropped = 0;
  #emitQueued = false;
  #gone = false;
  #goneEmitted = false;
  #closed = false;

  constructor(source: EventSource, emitter: EventEmitter<AdapterEvents>) {
    this.#source = source;
    this.#emitter = emitter;
  }

  /** Starts or stops reading, after a change in who is waiting or listening. */
  update(): void {
    if (this.#closed) return;
    if (this.#gone) this.#emitSoon();
    else if (this.#waiters.size > 0 || this.#hasListeners()) this.#source.listen(this.#onReadable);
    else this.#source.interrupt();
  }

  /** The data of the indication that answers a request. */
  async expect(requestId: number, deadline: Deadline): Promise<Buffer> {
    const early = this.#claim(requestId);
    if (early) return early;
    let stopWatching = () => {};
    try {
      return await new Promise((resolve, reject) => {
        this.#waiters.set(requestId, { resolve, reject });
        deadline.signal?.throwIfAborted();
        stopWatching = watchDeadline(deadline, reject);
        this.update();
      });
    } finally {
      stopWatching();
      this.#waiters.delete(requestId);
      this.update();
    }
  }

  expectSync(requestId: number, timeoutMs: number): Buffer {
    const timeLeft = countDown(timeoutMs);
    try {
      for (let expired = false; ; expired = timeLeft() === 0) {
        const data = this.#claim(requestId);
        if (data) return data;
        if (expired) throw timeoutError(timeoutMs);
        this.#read(timeLeft());
      }
    } finally {
      this.update();
    }
  }

  close(): void {
    this.#closed = true;
    this.#unclaimed.clear();
    for (const waiter of this.#waiters.values()) waiter.reject(closedError());
  }

  /** Undefined if it may yet come. */
  #claim(requestId: number): Buffer | undefined {
    const data = this.#unclaimed.get(requestId);
    if (this.#unclaimed.delete(requestId)) return data;
    if (this.#closed) throw closedError();
    if (this.#gone) throw neverIndicated();
    return undefined;
  }

  #hasListeners(): boolean {
    return (['indication', 'dropped', 'gone'] as const).some((event) => this.#emitter.listenerCount(event) > 0);
  }

  readonly #onReadable = (): void => {
    if (this.#closed || this.#gone) return;
    this.#read(0);
    this.update();
  };

  #read(timeoutMs: number): void {
    const report = this.#source.read(timeoutMs);
    if (!report) return;
    for (const indication of report.indications) {
      if (indication.requestId !== 0) this.#match(indication);
    }
    if (report.gone) {
      this.#gone = true;
      for (const waiter of this.#waiters.values()) waiter.reject(neverIndicated());
    }
    if (!this.#hasListeners()) return;
    this.#backlog.push(...report.indications);
    this.#dropped += report.dropped + this.#backlog.splice(0, Math.max(0, this.#backlog.length - LIMIT)).length;
    this.#emitSoon();
  }

  #match({ requestId, data }: RawIndication): void {
    // A copy, because listeners get the original.
    const copy = Buffer.from(data);
    const waiter = this.#waiters.get(requestId);
    if (waiter) return waiter.resolve(copy);
    this.#unclaimed.set(requestId, copy);
    if (this.#unclaimed.size > LIMIT) this.#unclaimed.delete(this.#unclaimed.keys().next().value!);
  }

  #emitSoon(): void {
    if (this.#emitQueued) return;
    this.#emitQueued = true;
    queueMicrotask(() => this.#emit());
  }

  /** One event at a time, since a listener may close the adapter, make a blocking call, or throw. */
  #emit(): void {
    this.#emitQueued = false;
    if (this.#closed) return;
    const dropped = this.#dropped;
    this.#dropped = 0;
    const next = dropped > 0 ? undefined : this.#backlog.shift();
    if (dropped > 0 || next) this.#emitSoon();
    if (dropped > 0) {
      this.#emitter.emit('dropped', dropped);
    } else if (next) {
      this.#emitter.emit('indication', { status: statusName(next.statusCode), ...next });
    } else if (this.#gone && !this.#goneEmitted && this.#emitter.listenerCount('gone') > 0) {
      this.#goneEmitted = true;
      this.#emitter.emit('gone');
    }
  }
}
