import { type Deadline, watchDeadline } from './deadline';

/** Waiters that began in the same millisecond, with the same deadline. */
export class Cohort<T> {
  readonly #waiters: T[] = [];
  readonly #stopWatching: () => void;
  #waiting = 0;

  constructor(
    private readonly deadline: Deadline,
    private readonly startMs: number,
    interrupt: (waiter: T, error: unknown) => void,
  ) {
    this.#stopWatching = watchDeadline(deadline, (error, aborted) => {
      // An abort takes the newest first, for the reason that `watchDeadline` does.
      for (const waiter of aborted ? this.#waiters.toReversed() : [...this.#waiters]) interrupt(waiter, error);
    });
  }

  admits({ timeoutMs, signal }: Deadline, nowMs: number): boolean {
    const { deadline } = this;
    return (
      this.#waiting > 0 && nowMs === this.startMs && timeoutMs === deadline.timeoutMs && signal === deadline.signal
    );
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
    this.#stopWatching();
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
