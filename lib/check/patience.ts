import { setTimeout } from 'node:timers/promises';

export const DEFAULT_RETRY_MS = 2000;

const FIRST_PAUSE_MS = 10;
const LEAST_RETRIES = 2;
// An adapter that is busy for every OID must not cost the whole wait for each.
const WAITS_PER_RUN = 3;

/** Repeats requests that meet a transient status, for a bounded time. */
export class Patience {
  #leftMs: number;

  constructor(readonly retryMs: number) {
    this.#leftMs = retryMs * WAITS_PER_RUN;
  }

  /** Gives the first result that is not busy, or the last. */
  async repeat<T>(attempt: () => Promise<T>, isBusy: (result: T) => boolean): Promise<T> {
    for (let retries = 0, waitedMs = 0; ; retries++) {
      const result = await attempt();
      const allowedMs = Math.min(this.retryMs - waitedMs, this.#leftMs);
      if (!isBusy(result) || (allowedMs <= 0 && retries >= LEAST_RETRIES)) return result;
      const pauseMs = Math.max(Math.min(FIRST_PAUSE_MS * 2 ** retries, allowedMs, DEFAULT_RETRY_MS / 8), 1);
      await setTimeout(pauseMs);
      waitedMs += pauseMs;
      this.#leftMs -= pauseMs;
    }
  }
}
