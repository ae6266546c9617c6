import type { OidDefinition, Status } from '../oids';
import type { Processor, RequestPath } from '../support/types';

export type * from '../support/types';

/** How requests reach the adapter. */
export type Via = 'protocol' | 'miniport' | 'system' | 'snapshot';

export type RequestType = 'query' | 'set' | 'method' | 'statistics';

export type Bytes = ArrayBufferView | ArrayBufferLike;

export interface AdapterInfo {
  /** The name that Windows shows, such as `Ethernet 2`. */
  readonly name: string;
  /** The interface GUID, in capitals and braces. */
  readonly guid: string;
  /** The interface index. */
  readonly index: number;
  /** Null on a medium without addresses. */
  readonly mac: string | null;
  /** Whether this is the project's own virtual adapter. */
  readonly virtual: boolean;
  /** The active processors, in order. Empty on the system route, and in its snapshots. */
  readonly processors: readonly Processor[];
  /** Those that NDIS lets the adapter use for RSS. Empty when it names none. */
  readonly rssProcessors: readonly Processor[];
}

export interface WaitOptions {
  /** Counted from the call, time in the queue included. */
  readonly timeoutMs?: number | undefined;
  /** A blocking call can only check this before it starts. */
  readonly signal?: AbortSignal | undefined;
}

export interface RouteOptions {
  /** The default is the OID's own path. */
  readonly path?: RequestPath | undefined;
  /** Sends the request from this processor. */
  readonly processor?: Processor | undefined;
  readonly port?: number | undefined;
  readonly vport?: number | undefined;
}

export interface CallOptions extends RouteOptions, WaitOptions {}

export interface BatchRequest extends RouteOptions {
  /** The default is `query`. */
  readonly type?: RequestType | undefined;
  readonly oid: string | number | OidDefinition;
  /** For a query, what the buffer starts with. */
  readonly input?: Bytes | undefined;
  /** The default is 1,024, or the length of a longer input. A set has no output. */
  readonly outputLength?: number | undefined;
  readonly methodId?: number | undefined;
  /** Has the driver measure `elapsedNs`. */
  readonly timed?: boolean | undefined;
}

export interface Request extends BatchRequest, WaitOptions {}

export interface Reply {
  /** True for `NDIS_STATUS_SUCCESS` alone. */
  readonly ok: boolean;
  readonly status: Status;
  readonly statusCode: number;
  /** The first `bytesWritten` bytes of the output buffer, or all of it if the adapter claims more. */
  readonly data: Buffer;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  readonly bytesNeeded: number;
  /** An indication that answers this request repeats this number. Zero on a route without indications. */
  readonly requestId: number;
  /** The adapter wrote past the end of its buffer. */
  readonly overrun: boolean;
  /** For a `timed` request, from sending to completion as the driver saw it. */
  readonly elapsedNs?: number;
}

/** A reply for each request, so a tuple for a tuple. */
export type Replies<Requests extends readonly unknown[]> = { -readonly [Index in keyof Requests]: Reply };

/** A request that is checked and laid out once, to be sent many times. Its fields describe the last run. */
export interface PreparedRequest {
  /** Blocks, and returns the NDIS status code. */
  run(): number;
  /** The whole output buffer. Every run overwrites it. */
  readonly data: Buffer;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  readonly bytesNeeded: number;
  /** Zero unless the request is `timed`. */
  readonly elapsedNs: number;
}

export interface Indication {
  readonly status: Status;
  readonly statusCode: number;
  readonly port: number;
  /** That of the request which this answers, or zero. */
  readonly requestId: number;
  readonly data: Buffer;
  /** More than the length of `data` when that had to be cut. */
  readonly originalLength: number;
}

export interface AdapterEvents {
  indication: [indication: Indication];
  /** This many indications were lost, because they came faster than they were read. */
  dropped: [count: number];
  gone: [];
}

/** With `status` or `data` the fault answers in the adapter's place. Otherwise it edits the adapter's answer. */
export interface Fault {
  readonly oid: string | number | OidDefinition;
  readonly status?: string | number;
  readonly data?: Bytes;
  readonly bytesRead?: number;
  readonly bytesWritten?: number;
  readonly bytesNeeded?: number;
  readonly delayMs?: number;
  /** How many requests it applies to. The default is 1; `Infinity` is allowed, and 0 removes the OID's fault. */
  readonly times?: number;
}
