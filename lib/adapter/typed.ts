import { NDISOID_MAX } from '../ioctl/wire';
import type { Layout, OidDefinition, OidRequestType } from '../oids';
import { decodeAt, encodeBriefly, layoutOf } from '../oids/codec';
import { definitionOf, statusName } from '../oids/lookup';
import type { Message, Verdict } from '../routes/transport';
import type { RouteOptions } from '../routes/types';
import { hasCode } from '../support/errors';
import { checkLength } from '../support/validate';
import { NO_INPUT, queryType, routeMessage } from './message';
import { OidError } from './oid-error';
import { nextOutputLength, resizedInput, TOO_SMALL } from './sizing';

export type TypedOid = string | OidDefinition;

const FIRST_ATTEMPT: readonly number[] = [];

/** One attempt at a typed call: what to send, what to send next, and what the answer means. It never changes. */
export class TypedCall {
  constructor(
    readonly definition: OidDefinition,
    /** Of the output, or of a set's input. */
    private readonly layout: Layout,
    readonly message: Message,
    /** The lengths of the attempts before this one. */
    private readonly refused = FIRST_ATTEMPT,
  ) {}

  /** The call with a buffer of another size, if that could cure the failure. */
  retryAfter(verdict: Verdict): TypedCall | undefined {
    if (!TOO_SMALL.includes(statusName(verdict.statusCode))) return undefined;
    return this.message.type === 'set' ? this.resizedSet(verdict) : this.resizedQuery(verdict.bytesNeeded);
  }

  /** Throws the error, unless it is a route's way of asking for a larger buffer. */
  retryAfterError(error: unknown): TypedCall {
    const retry = hasCode(error, 'ERR_BUFFER_TOO_SMALL') && this.resizedQuery(0);
    if (!retry) throw error;
    return retry;
  }

  refusal(verdict: Verdict): OidError {
    const { type } = this.message;
    return new OidError(type === 'statistics' ? 'query' : type, this.definition.name, verdict);
  }

  /** The value in the output of a request that succeeded. */
  result(bytesWritten: number, view: DataView, start: number, length: number): unknown {
    const { definition, layout, message } = this;
    if (message.type === 'set') return undefined;
    // A method that edits its input in place need not count that as writing.
    const inPlace = bytesWritten === 0 && layout.minSize > 0 && definition.method?.input === layout;
    const claimed = inPlace ? message.input.length : bytesWritten;
    return decodeAt(definition.name, layout, view, start, start + Math.min(claimed, length));
  }

  /** The value in the indication that answered the request. */
  indicated({ buffer, byteOffset, length }: Buffer): unknown {
    if (this.message.type === 'set') return undefined;
    return decodeAt(this.definition.name, this.layout, new DataView(buffer, byteOffset, length), 0, length);
  }

  /** A method is never repeated: it may have acted before it found its output too small. */
  private resizedQuery(bytesNeeded: number): TypedCall | undefined {
    const { message } = this;
    if (message.type === 'set' || message.type === 'method') return undefined;
    const refused = [...this.refused, message.outputLength];
    const outputLength = nextOutputLength(refused, bytesNeeded);
    if (outputLength === undefined) return undefined;
    return new TypedCall(this.definition, this.layout, { ...message, outputLength }, refused);
  }

  /** Once, and only if the adapter read nothing, so that nothing can take effect twice. */
  private resizedSet({ bytesRead, bytesNeeded }: Verdict): TypedCall | undefined {
    const { layout, message } = this;
    const input = this.refused.length === 0 && bytesRead === 0 && resizedInput(layout, message.input, bytesNeeded);
    return input ? new TypedCall(this.definition, layout, { ...message, input }, [message.input.length]) : undefined;
  }
}

const MAX_BUFFER = NDISOID_MAX.BUFFER;

/** The caller has checked which keys the options have. */
export function typedCall(kind: OidRequestType, oid: TypedOid, value: unknown, route: RouteOptions): TypedCall {
  const definition = definitionOf(oid);
  const layout = layoutOf(definition, 'output', kind);
  const input =
    kind === 'query'
      ? NO_INPUT
      : checkLength(encodeBriefly(layoutOf(definition, 'input', kind), value), 'value', MAX_BUFFER);
  const outputLength = kind === 'set' ? 0 : Math.min(Math.max(definition.bufferSize, input.length), MAX_BUFFER);
  const message = routeMessage({ oid: definition.code, type: kind, input, outputLength }, definition.path, route);
  const asStatistics = kind === 'query' && queryType(definition, message.path) === 'statistics';
  return new TypedCall(definition, layout, asStatistics ? { ...message, type: 'statistics' } : message);
}
