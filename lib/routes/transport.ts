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
export interface Verdict {
  readonly statusCode: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  readonly bytesNeeded: number;
  readonly requestId?: number;
  readonly overrun?: boolean;
  readonly elapsedNs?: number | undefined;
}

export interface Answer extends Verdict {
  /** The output buffer, the caller's to keep. It may be cut short after `bytesWritten` bytes. */
  readonly output: Buffer;
}

/** Where an output buffer lies, for as long as `conclude` runs. */
export interface LentMemory {
  readonly view: DataView;
  /** The copy is the caller's to keep. */
  copy(start: number, length: number): Buffer;
}

/** One request and what becomes of its answer, which spares a copy and a second promise. */
export interface Exchange<T> {
  readonly message: Message;
  /** The message has no input, and this very object will be sent again. */
  readonly repeated?: boolean;
  conclude(verdict: Verdict, memory: LentMemory, start: number, length: number): T;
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
  /** Returns a promise only if it has to wait. */
  send(messages: readonly Message[], deadline: Deadline): Answer[] | Promise<Answer[]>;
  sendSync(messages: readonly Message[], timeoutMs: number): Answer[];
  /** This and the next two are absent on a route that has nothing faster than `send` and `sendSync`. */
  exchange?<T>(exchange: Exchange<T>, deadline: Deadline): T | Promise<T>;
  exchangeSync?<T>(exchange: Exchange<T>, timeoutMs: number): T;
  prepare?(message: Message, timeoutMs: number): PreparedRequest;
  /** A new handle, as unsafe as this one, on the virtual adapter's own driver. Absent on a route without a driver. */
  readonly openMiniport?: () => Transport;
  /** Rejects whatever is in flight with `ERR_CLOSED`. It is called once, and nothing is sent afterwards. */
  close(): void;
}
