import { setImmediate } from 'node:timers/promises';
import type { Adapter } from '../adapter/adapter';
import { queryType, readWhole } from '../calls/readable';
import type { Reply } from '../routes/types';
import { countDown } from '../support/deadline';
import { LibraryError } from '../support/errors';
import { compact, withData } from './entries';
import type { Glossary } from './glossary';
import type { SnapshotEntry, SnapshotError } from './types';

/** How long a query gets while it may only be waiting behind one that hangs. */
const PATIENCE_MS = 100;

/** Reads OIDs one after the other, within a time limit, whatever the adapter does. */
export class Recorder {
  readonly entries = new Map<number, SnapshotEntry>();
  stopped: SnapshotError | undefined;
  readonly #timeLeft: () => number;
  #firstHung: string | undefined;

  constructor(
    private readonly nic: Adapter,
    private readonly glossary: Glossary,
    private readonly timeLimitMs: number,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.#timeLeft = countDown(timeLimitMs);
  }

  skip(code: number, skipped: string): void {
    this.entries.set(code, { name: this.glossary.name(code), code, skipped });
  }

  /**
   * Regular requests queue behind one that hangs. So after a timeout the others get only a moment, which is enough for
   * those that NDIS answers itself, and the ones that miss it get their full time in a further round.
   */
  async record(codes: readonly number[]): Promise<void> {
    let waiting = codes.filter((code) => !this.entries.has(code));
    while (waiting.length > 0 && !this.stopped) {
      let hurried = false;
      for (const code of waiting) {
        const entry = await this.#read(code, hurried ? PATIENCE_MS : undefined);
        if (!entry) break;
        const timedOut = 'error' in entry && entry.error.code === 'ERR_TIMEOUT';
        if (!timedOut || !hurried) this.entries.set(code, entry);
        if (timedOut) this.#firstHung ??= entry.name;
        hurried ||= timedOut;
      }
      waiting = waiting.filter((code) => !this.entries.has(code));
    }
    for (const code of waiting) this.skip(code, 'stopped');
  }

  /** Gives nothing if the dump has to stop. */
  async #read(code: number, timeoutMs: number | undefined): Promise<SnapshotEntry | undefined> {
    const { glossary } = this;
    const path = this.nic.via === 'system' ? 'regular' : glossary.path(code);
    // As a typed query does, so that a replay gives what that gave.
    const type = queryType(glossary.definition(code), path);
    const { reply, error } = await readWhole(
      (outputLength) => this.#ask({ oid: code, type, path, outputLength, timeoutMs }),
      glossary.definition(code)?.bufferSize ?? 0,
    );
    const oid = { name: glossary.name(code), code, ...(path !== 'regular' && { path }) };
    if (!reply) return error && { ...oid, error };
    const { status, statusCode, data, bytesWritten, bytesNeeded, overrun } = reply;
    const claims = {
      bytesWritten: bytesWritten > data.length ? bytesWritten : undefined,
      bytesNeeded: bytesNeeded || undefined,
      overrun: overrun || undefined,
    };
    return withData({ ...oid, status, statusCode, ...claims }, data, glossary);
  }

  async #ask(request: Parameters<Adapter['request']>[0]): Promise<{ reply?: Reply; error?: SnapshotError }> {
    // Most requests complete inline, and a signal can only abort on a turn of the event loop.
    await setImmediate();
    this.signal?.throwIfAborted();
    const timeLeft = this.#timeLeft();
    if (timeLeft === 0) return this.#runOutOfTime(request.oid as number);
    const stop = new AbortController();
    const abort = () => stop.abort();
    const timer = setTimeout(abort, timeLeft);
    this.signal?.addEventListener('abort', abort);
    try {
      return { reply: await this.nic.request({ ...request, signal: stop.signal }) };
    } catch (thrown) {
      this.signal?.throwIfAborted();
      return stop.signal.aborted ? this.#runOutOfTime(request.oid as number) : this.#fail(thrown);
    } finally {
      clearTimeout(timer);
      this.signal?.removeEventListener('abort', abort);
    }
  }

  #runOutOfTime(code: number): object {
    const cause = this.#firstHung
      ? `${this.#firstHung} was the first to hang`
      : `it was at ${this.glossary.name(code)}`;
    this.stopped = { code: 'ERR_TIMEOUT', message: `The dump reached its limit of ${this.timeLimitMs} ms; ${cause}.` };
    return {};
  }

  #fail(thrown: unknown): { error?: SnapshotError } {
    if (!(thrown instanceof LibraryError) || thrown.code === 'ERR_CLOSED') throw thrown;
    const { code, message, win32Error } = thrown;
    if (code === 'ERR_ADAPTER_GONE' || code === 'ERR_ADAPTER_ASLEEP') {
      if (this.entries.size === 0) throw thrown;
      this.stopped = { code, message };
      return {};
    }
    const doubt = code === 'ERR_TIMEOUT' && this.#firstHung ? ` It may have waited behind ${this.#firstHung}.` : '';
    return { error: compact({ code, message: message + doubt, win32Error }) };
  }
}
