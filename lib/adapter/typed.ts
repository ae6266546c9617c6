import { NDISOID_MAX } from '../ioctl/wire';
import type { Layout, OidDefinition, OidRequestType } from '../oids';
import { decodeAt, encodeWith, layoutOf } from '../oids/codec';
import { definitionOf, statusName } from '../oids/lookup';
import type { Answer, Message } from '../routes/transport';
import type { RouteOptions } from '../routes/types';
import { hasCode } from '../support/errors';
import { checkLength } from '../support/validate';
import { NO_INPUT, routeMessage } from './message';
import { OidError } from './oid-error';

export type TypedOid = string | OidDefinition;

/** Drivers say "too small" in all of these ways. */
export const TOO_SMALL: readonly string[] = [
  'NDIS_STATUS_BUFFER_TOO_SHORT',
  'NDIS_STATUS_INVALID_LENGTH',
  'NDIS_STATUS_BUFFER_OVERFLOW',
];

// Without a believable BytesNeeded, these take the smallest buffer to the limit.
const MAX_RETRIES = 4;
const GROWTH = 16;
const MIN_GUESS = 256;

/** One attempt at a typed call: what to send, what to send next, and what the answer means. It never changes. */
export class TypedCall {
  readonly messages: readonly [Message];
  readonly #layout: Layout;

  constructor(
    readonly definition: OidDefinition,
    message: Message,
    readonly retries = 0,
  ) {
    this.messages = [message];
    this.#layout = layoutOf(definition, 'output', message.type as OidRequestType);
  }

  /** The call with a larger buffer, if that could cure the failure. */
  retryAfter({ statusCode, bytesNeeded }: Answer): TypedCall | undefined {
    return TOO_SMALL.includes(statusName(statusCode)) ? this.#enlarged(bytesNeeded) : undefined;
  }

  /** Throws the error, unless it is a route's way of asking for a larger buffer. */
  retryAfterError(error: unknown): TypedCall {
    const retry = hasCode(error, 'ERR_BUFFER_TOO_SMALL') && this.#enlarged(0);
    if (!retry) throw error;
    return retry;
  }

  refusal(answer: Answer): OidError {
    return new OidError(this.messages[0].type, this.definition.name, answer);
  }

  /** The value in an answer of success. */
  result({ output, bytesWritten }: Answer): unknown {
    // A method that edits its input in place need not count that as writing.
    const inPlace = bytesWritten === 0 && this.#layout.minSize > 0 && this.definition.method?.input === this.#layout;
    return this.decode(output, inPlace ? this.messages[0].input.length : bytesWritten);
  }

  decode(bytes: Buffer, claimed = bytes.length): unknown {
    if (this.messages[0].type === 'set') return undefined;
    if (bytes !== last.bytes) pointViewAt(bytes);
    const { view, start } = last;
    return decodeAt(this.definition.name, this.#layout, view, start, start + Math.min(claimed, bytes.length));
  }

  /** Only a query is safe to repeat. */
  #enlarged(bytesNeeded: number): TypedCall | undefined {
    const [message] = this.messages;
    const { type, outputLength } = message;
    if (type !== 'query' || outputLength === NDISOID_MAX.BUFFER || this.retries === MAX_RETRIES) return undefined;
    const believable = bytesNeeded > outputLength && bytesNeeded <= NDISOID_MAX.BUFFER;
    const guess = Math.min(Math.max(outputLength * GROWTH, MIN_GUESS), NDISOID_MAX.BUFFER);
    const larger = { ...message, outputLength: believable ? bytesNeeded : guess };
    return new TypedCall(this.definition, larger, this.retries + 1);
  }
}

function buildCall(type: OidRequestType, definition: OidDefinition, value: unknown, route: RouteOptions): TypedCall {
  const input =
    type === 'query'
      ? NO_INPUT
      : checkLength(encodeWith(layoutOf(definition, 'input', type), value), 'value', NDISOID_MAX.BUFFER);
  const outputLength = type === 'set' ? 0 : Math.min(Math.max(definition.bufferSize, input.length), NDISOID_MAX.BUFFER);
  const content = { oid: definition.code, type, input, outputLength };
  return new TypedCall(definition, routeMessage(content, definition.path, route));
}

interface PlainQuery {
  readonly oid: TypedOid;
  readonly path: unknown;
  readonly call: TypedCall;
}

/** For each OID of the catalogue, by its exact name, the latest query that named no processor or port. */
const queriesByName = new Map<TypedOid, PlainQuery>();
/** The latest of all, which may be of a user's own OID. */
let latest: PlainQuery | undefined;

function plainQuery(oid: TypedOid, path: RouteOptions['path']): PlainQuery {
  const known = queriesByName.get(oid);
  if (known && known.path === path) return known;
  const query = { oid, path, call: buildCall('query', definitionOf(oid), undefined, { path }) };
  if (oid === query.call.definition.name) queriesByName.set(oid, query);
  return query;
}

/** The caller has checked which keys the options have. */
export function typedCall(type: OidRequestType, oid: TypedOid, value: unknown, options: RouteOptions = {}): TypedCall {
  const { path, processor, port, vport } = options;
  if (type !== 'query' || processor !== undefined || port !== undefined || vport !== undefined) {
    return buildCall(type, definitionOf(oid), value, { path, processor, port, vport });
  }
  if (!latest || latest.oid !== oid || latest.path !== path) latest = plainQuery(oid, path);
  return latest.call;
}

/** Replies lie in one slot or in Node's buffer pool, so one view serves many of them. */
const last = { bytes: NO_INPUT as Uint8Array, view: new DataView(NO_INPUT.buffer as ArrayBufferLike), start: 0 };

function pointViewAt(bytes: Buffer): void {
  const { buffer } = bytes;
  if (buffer !== last.view.buffer) last.view = new DataView(buffer);
  last.bytes = bytes;
  last.start = bytes.byteOffset;
}
