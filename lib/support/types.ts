// The public types that every layer needs.

/** Which of NDIS's three ways a request takes. This has nothing to do with whether the call blocks. */
export type RequestPath = 'regular' | 'direct' | 'synchronous';

export interface Processor {
  readonly group: number;
  readonly number: number;
}

export interface OpenOptions {
  /** Also allows the sets and methods that are not known to be harmless, and faults that break the rules of NDIS. */
  readonly unsafe?: boolean | undefined;
  /** For calls that name no timeout of their own. The default is 15,000. */
  readonly timeoutMs?: number | undefined;
}
