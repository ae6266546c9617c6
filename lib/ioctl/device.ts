import { win32Label } from '../oids/status';
import { type Cohort, Cohorts } from '../support/cohorts';
import { closedError, countDown, type Deadline, timeoutError } from '../support/deadline';
import { LibraryError } from '../support/errors';
import { type Place, Queue } from '../support/queue';
import type { NativeDevice } from './addon';
import { Slot, SlotPool, Win32 } from './slot';
import { NDISOID_MAX } from './wire';

/** An IOCTL and the meaning of its result. */
export interface Ioctl<T> {
  readonly code: number;
  readonly inputLength: number;
  readonly outputLength: number;
  /** Where in the slot the output goes. By default it overwrites the input. */
  readonly outputOffset?: number;
  /** The same object for IOCTLs that are the same to the byte, and whose output leaves their input alone. */
  readonly identity?: object;
  /** `Win32.busy` means that nothing was done, and that there will be room later. */
  readonly retryWhenBusy?: boolean;
  /** Writes every byte of the input. It may be called later, and more than once. */
  write?(slot: Slot): void;
  /** Called once the IOCTL has finished, even if `slot.error` says that it failed. The slot is reused afterwards. */
  read(slot: Slot): T;
  /** Adds to the error that ended a wait. */
  explain?(error: unknown): unknown;
}

/** A call whose promise has been handed out. */
interface Job {
  readonly ioctl: Ioctl<unknown>;
  /** Counts the calls, so that refused ones can go back in order. */
  readonly turn: number;
  /** Absent once the promise is settled. */
  resolve: ((outcome: unknown) => void) | undefined;
  cohort: Cohort<Job> | undefined;
  place: Place<Job> | undefined;
  slot: Slot | undefined;
}

const BUSY_RETRY_MS = 2;

export function systemError(action: string, win32Error: number): LibraryError {
  return new LibraryError('ERR_SYSTEM', `${action} failed with Win32 error ${win32Label(win32Error)}.`, { win32Error });
}

/** An open device: sends IOCTLs, times them out, and queues those that the driver has no room for. */
export class Device {
  readonly #native: NativeDevice;
  readonly #pool: SlotPool;
  readonly #inFlight = new Set<Job>();
  readonly #queue = new Queue<Job>();
  /** The slots of blocking calls that timed out, until their IOCTLs end. */
  readonly #abandoned = new Set<Slot>();
  readonly #cohorts = new Cohorts<Job>((job, error) => this.#interrupt(job, error));
  #turns = 0;
  #retry: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(native: NativeDevice) {
    this.#native = native;
    this.#pool = new SlotPool(native);
  }

  /** An IOCTL that finishes inline gives its result, or throws, at once: it costs no promise and no timer. */
  call<T>(ioctl: Ioctl<T>, deadline: Deadline): T | Promise<T> {
    this.assertOpen();
    const hasRoom = this.#queue.empty && this.#inFlight.size < NDISOID_MAX.OUTSTANDING;
    const slot = hasRoom ? this.#start(ioctl) : undefined;
    if (slot && !slot.pending && !isRefused(ioctl, slot)) return this.#finish(ioctl, slot);
    return this.#defer(ioctl, slot, deadline);
  }

  /** Apart from `call`, which would otherwise allocate what these closures share. */
  #defer<T>(ioctl: Ioctl<T>, slot: Slot | undefined, deadline: Deadline): Promise<T> {
    return new Promise<unknown>((resolve) => {
      const job: Job = { ioctl, turn: this.#turns++, resolve, cohort: undefined, place: undefined, slot: undefined };
      if (slot) this.#follow(job, slot);
      else job.place = this.#queue.push(job);
      // Last, because a signal can be a proxy that throws, or closes the device.
      try {
        job.cohort = this.#cohorts.join(job, deadline);
      } catch (error) {
        this.#interrupt(job, error);
      }
      if (!job.resolve) job.cohort?.leave();
    }) as Promise<T>;
  }

  callSync<T>(ioctl: Ioctl<T>, timeoutMs: number): T {
    this.assertOpen();
    const slot = this.#start(ioctl);
    if (slot.error !== 0) this.#block(ioctl, slot, timeoutMs);
    return this.#finish(ioctl, slot);
  }

  /** A slot for the caller alone, outside the pool and the queue. */
  createSlot(size: number): Slot {
    this.assertOpen();
    return new Slot(this.#native, size);
  }

  assertOpen(): void {
    if (this.#closed) throw closedError();
  }

  close(): void {
    this.#closed = true;
    this.#native.close();
    clearTimeout(this.#retry);
    this.#pool.clear();
    this.#abandoned.clear();
    for (const job of this.#inFlight) reject(job, closedError());
    for (let job; (job = this.#queue.shift());) reject(job, closedError());
  }

  #start(ioctl: Ioctl<unknown>): Slot {
    const slot = this.#pool.takeHolding(ioctl.identity) ?? this.#fill(ioctl);
    slot.start();
    return slot;
  }

  #fill(ioctl: Ioctl<unknown>): Slot {
    const { code, inputLength, outputLength, outputOffset = 0 } = ioctl;
    const slot = this.#pool.take(Math.max(inputLength, outputOffset + outputLength));
    slot.holds = ioctl.identity;
    ioctl.write?.(slot);
    slot.describe(code, inputLength, outputLength, outputOffset);
    return slot;
  }

  #block(ioctl: Ioctl<unknown>, slot: Slot, timeoutMs: number): void {
    try {
      waitFor(slot, timeoutMs, ioctl.retryWhenBusy);
    } catch (error) {
      // Only the event loop frees a slot that is dropped, and a loop of blocking calls may never return to it.
      for (const earlier of this.#abandoned.add(slot)) {
        if (earlier.wait(0) && this.#abandoned.delete(earlier)) this.#pool.give(earlier);
      }
      throw explained(ioctl, error);
    }
  }

  #finish<T>(ioctl: Ioctl<T>, slot: Slot): T {
    try {
      return ioctl.read(slot);
    } finally {
      this.#pool.give(slot);
    }
  }

  /** Takes a job one step on, now that its IOCTL has started or finished. */
  #follow(job: Job, slot: Slot): void {
    if (slot.pending) {
      job.slot = slot;
      this.#inFlight.add(job);
      slot.native.notify(() => this.#onFinished(job, slot));
    } else if (!job.resolve) {
      if (!this.#closed) this.#pool.give(slot);
    } else if (isRefused(job.ioctl, slot)) {
      // The driver still counts requests that were cancelled, and does not say when the adapter lets go of them.
      this.#pool.give(slot);
      job.place = this.#queue.insert(job, ({ turn }) => turn > job.turn);
      this.#retry ??= setTimeout(() => {
        this.#retry = undefined;
        this.#advance();
      }, BUSY_RETRY_MS).unref();
    } else {
      try {
        settle(job, this.#finish(job.ioctl, slot));
      } catch (error) {
        reject(job, error);
      }
    }
  }

  #onFinished(job: Job, slot: Slot): void {
    job.slot = undefined;
    this.#inFlight.delete(job);
    this.#follow(job, slot);
    this.#advance();
  }

  #advance(): void {
    while (!this.#retry && this.#inFlight.size < NDISOID_MAX.OUTSTANDING) {
      const job = this.#queue.shift();
      if (!job) return;
      try {
        this.#follow(job, this.#start(job.ioctl));
      } catch (error) {
        reject(job, error);
      }
    }
  }

  #interrupt(job: Job, error: unknown): void {
    // Timers run before completions, so after the event loop has been blocked the answer may already be here.
    if (job.slot?.wait(0)) this.#onFinished(job, job.slot);
    if (!job.resolve) return;
    reject(job, explained(job.ioctl, error));
    job.slot?.native.cancel();
    if (job.place) this.#queue.remove(job.place);
  }
}

function settle(job: Job, outcome: unknown): void {
  const { resolve } = job;
  if (!resolve) return;
  job.resolve = undefined;
  job.cohort?.leave();
  resolve(outcome);
}

/** Goes through `resolve`, so that a waiting job need not keep a second function alive. */
function reject(job: Job, error: unknown): void {
  if (job.resolve) settle(job, Promise.reject(error));
}

function explained(ioctl: Ioctl<unknown>, error: unknown): unknown {
  return ioctl.explain ? ioctl.explain(error) : error;
}

function isRefused(ioctl: Ioctl<unknown>, slot: Slot): boolean {
  return slot.error === Win32.busy && ioctl.retryWhenBusy === true;
}

/** Blocks until a started IOCTL finishes. On a timeout it is cancelled, and may still be using the slot. */
export function waitFor(slot: Slot, timeoutMs: number, retryWhenBusy = false): void {
  const timeLeft = countDown(timeoutMs);
  while (slot.wait(timeLeft())) {
    if (slot.error !== Win32.busy || !retryWhenBusy) return;
    if (timeLeft() === 0) break;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, BUSY_RETRY_MS);
    slot.start();
  }
  slot.native.cancel();
  throw timeoutError(timeoutMs);
}
