import type { OidDefinition } from '../../oids';
import type { IndicationInput, ReplyInput, RequestValue } from '../../oids/values';
import type { Bytes, RequestType } from '../../routes/types';

export type InterceptedOid = string | number | OidDefinition;

/** A request that the virtual adapter is holding for a handler. */
export interface InterceptedRequest<Oid = InterceptedOid> {
  /** The OID's name, or its number in hex. */
  readonly oid: string;
  readonly type: RequestType;
  readonly path: 'regular' | 'direct';
  readonly port: number;
  readonly methodId: number;
  /** Of a set or method. */
  readonly input: Buffer;
  /** More than the length of `input` when that had to be cut. */
  readonly inputLength: number;
  /** How many bytes the answer may have. */
  readonly outputLength: number;
  /** What `input` means. Undefined for a query, an OID without a layout, or bytes that do not fit it. */
  readonly value: RequestValue<Oid> | undefined;
}

/** An answer that succeeds but does not fit becomes `NDIS_STATUS_BUFFER_TOO_SHORT`, with the size that it needs. */
export interface InterceptAnswer<Oid = InterceptedOid> {
  /** The default is success. */
  readonly status?: string | number;
  /** The result of a query or method, to be encoded. */
  readonly value?: ReplyInput<Oid>;
  /** The same as bytes. */
  readonly data?: Bytes;
  readonly bytesRead?: number;
  readonly bytesWritten?: number;
  readonly bytesNeeded?: number;
}

/** Returning nothing lets the adapter answer as it would have. */
export type InterceptHandler<Oid = InterceptedOid> = (
  request: InterceptedRequest<Oid>,
) => InterceptAnswer<Oid> | void | PromiseLike<InterceptAnswer<Oid> | void>;

export interface InterceptOptions {
  /** After this long the adapter aborts a request that has no answer. The default is 5,000. */
  readonly timeoutMs?: number;
  /** Gets what the handler threw, or what was wrong with its answer. The default is a process warning. */
  readonly onError?: (error: unknown) => void;
}

/** A link state may leave out the members that stay as they are. */
export type Indicated<Status> =
  Bytes | (Status extends 'NDIS_STATUS_LINK_STATE' ? Partial<IndicationInput<Status>> : IndicationInput<Status>);
