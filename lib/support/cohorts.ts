import { type Deadline, watchDeadline } from './deadline';

/** Waiters that began in the same millisecond, with the same deadline. */
export class Cohort<T> {
  readonly #waiters: T[] = [];
  readonly #startMs: number;
  /** Absent once all have left, so that their signal is not kept alive. */
  #watch: { readonly deadline: Deadline; readonly stop: () => void } | undefined;
  #waiting = 0;

  constructor(deadline: Deadline, startMs: number, interrupt: (waiter: T, error: unknown) => void) {
    const stop = watchDeadline(deadline, (error, aborted) => {
      // An abort takes the newest first, for the reason that `watchDeadline` does.
      for (const waiter of aborted ? this.#waiters.toReversed() : [...this.#waiters]) interrupt(waiter, error);
    });
    this.#startMs = startMs;
    this.#watch = { deadline, stop };
  }

  admits({ timeoutMs, signal }: Deadline, nowMs: number): boolean {
    const own = this.#watch?.deadline;
    return nowMs === this.#startMs && timeoutMs === own?.timeoutMs && signal === own.signal;
  }

  add(waiter: T): this {
    this.#waiters.push(waiter);
    this.#waiting++;
    return this;
  }

  /** Each waiter calls this once. It can still be interrupted, as long as another waits. */
  leave(): void {
    if (--this.#waiting > 0) return;
    this.#waiters.length = 0;
    this.#watch?.stop();
    this.#watch = undefined;
  }
}

/** Watches the deadlines of many waiters with few timers, each of which weighs as much as a request. */
export class Cohorts<T> {
  #newest: Cohort<T> | undefined;

  constructor(private readonly interrupt: (waiter: T, error: unknown) => void) {}

  join(waiter: T, deadline: Deadline): Cohort<T> {
    const nowMs = Math.floor(performance.now());
    if (!this.#newest?.admits(deadline, nowMs)) this.#newest = new Cohort(deadline, nowMs, this.interrupt);
    return this.#newest.add(waiter);
  }
}
