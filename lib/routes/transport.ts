import type { Deadline } from '../support/deadline';
import type { AdapterInfo, PreparedRequest, Processor, RequestPath, RequestType, Via } from './types';

/** A request that has been checked, with every default filled in. Nobody changes it or its input afterwards. */
export interface Message {
  readonly oid: number;
  readonly type: RequestType;
  readonly path: RequestPath;
  readonly input: Uint8Array;
  readonly outputLength: number;
  readonly methodId: number;
  readonly port: number;
  readonly vport: number | undefined;
  readonly processor: Processor | undefined;
  readonly timed: boolean;
}

/** What the adapter said. The byte counts are its claims, and can exceed the buffer. */
export interface Answer {
  readonly statusCode: number;
  /** The output buffer, the caller's to keep. It may be cut short after `bytesWritten` bytes. */
  readonly output: Buffer;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  readonly bytesNeeded: number;
  readonly requestId?: number;
  readonly overrun?: boolean;
  readonly elapsedNs?: number | undefined;
}

export interface RawIndication {
  readonly statusCode: number;
  readonly port: number;
  readonly requestId: number;
  readonly data: Buffer;
  readonly originalLength: number;
}

export interface EventReport {
  readonly indications: readonly RawIndication[];
  readonly dropped: number;
  readonly gone: boolean;
}

/** An adapter's events, which wait in a bounded queue until they are read. */
export interface EventSource {
  /** Blocks for at most this long. After a report, the callback of `listen` is forgotten. */
  read(timeoutMs: number): EventReport | undefined;
  /** Calls back once, never inline, when there is something to read. This does not keep the process alive. */
  listen(callback: () => void): void;
  /** Makes the callback come soon, even if there is nothing to read. */
  interrupt(): void;
}

/**
 * One route to one adapter. It gets 1 to 4,096 messages at a time and gives an answer for each. It throws a
 * LibraryError when there is no NDIS status to report: `ERR_BUFFER_TOO_SMALL` makes a typed query try a larger buffer.
 */
export interface Transport {
  readonly via: Via;
  readonly info: AdapterInfo;
  /** Absent on a route without indications. */
  readonly events?: EventSource;
  /** Returns a promise only if it has to wait. Else, with `lendOutput`, an output need only last until the next call. */
  send(messages: readonly Message[], deadline: Deadline, lendOutput?: boolean): Answer[] | Promise<Answer[]>;
  sendSync(messages: readonly Message[], timeoutMs: number, lendOutput?: boolean): Answer[];
  /** Absent on a route that has nothing faster than `sendSync`. */
  prepare?(message: Message, timeoutMs: number): PreparedRequest;
  /** Rejects whatever is in flight with `ERR_CLOSED`. It is called once, and nothing is sent afterwards. */
  close(): void;
}
