import { LibraryError } from './errors';

/** What ends a wait early. */
export interface Deadline {
  readonly timeoutMs: number;
  readonly signal?: AbortSignal | undefined;
}

/** Longer than the 12 seconds after which Driver Verifier calls a request hung. */
export const DEFAULT_TIMEOUT_MS = 15_000;

export function timeoutError(timeoutMs: number): LibraryError {
  return new LibraryError('ERR_TIMEOUT', `The adapter did not answer within ${timeoutMs} ms.`);
}

export function closedError(): LibraryError {
  return new LibraryError('ERR_CLOSED', 'The adapter has been closed.');
}

// Any number of requests can share a signal, and Node warns of a leak from the eleventh listener on.
const abortCallbacks = new WeakMap<AbortSignal, Set<() => void>>();

function callbacksOf(signal: AbortSignal): Set<() => void> {
  const known = abortCallbacks.get(signal);
  if (known) return known;
  const callbacks = new Set<() => void>();
  abortCallbacks.set(signal, callbacks);
  // Newest first: cancelling the request that an adapter holds would let NDIS start the one queued behind it.
  signal.addEventListener('abort', () => [...callbacks].reverse().forEach((callback) => callback()), { once: true });
  return callbacks;
}

/**
 * Calls `interrupt` with the error to report if the time runs out or the signal aborts. It keeps the process alive
 * until the function that it returns is called.
 */
export function watchDeadline(
  { timeoutMs, signal }: Deadline,
  interrupt: (error: unknown, aborted: boolean) => void,
): () => void {
  const callbacks = signal && callbacksOf(signal);
  const timer = setTimeout(() => interrupt(timeoutError(timeoutMs), false), timeoutMs);
  if (!callbacks) return () => clearTimeout(timer);
  const onAbort = () => interrupt(signal.reason, true);
  callbacks.add(onAbort);
  return () => {
    clearTimeout(timer);
    callbacks.delete(onAbort);
  };
}

/** For blocking calls: a function that gives the whole milliseconds left. */
export function countDown(timeoutMs: number): () => number {
  const end = performance.now() + timeoutMs;
  return () => Math.max(0, Math.ceil(end - performance.now()));
}
