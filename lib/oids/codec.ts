import { bytesOf, Malformed, need, show, UNNAMED, Writer, wrongType } from '../support/buffers';
import { LibraryError } from '../support/errors';
import type { OidDefinition, Side } from './define';
import type { Layout, Part } from './layout/types';
import { indications } from './lazy';
import { definitionOf } from './lookup';
import { statusInfo } from './status';
import type { DecodedValue, EncodableValue, IndicationName, IndicationValue, TypedOidName } from './values';

/** Any string is allowed, and editors still offer the names. */
type AnyOid = TypedOidName | (string & {}) | number | OidDefinition;

/** The layout of an OID's request or reply. Without a type: of the first that has data going that way. */
export function layoutOf(oid: OidDefinition, direction: 'input' | 'output', type?: Side): Layout {
  const { query, set, method } = oid;
  if (type === undefined) {
    return (direction === 'output' ? (query ?? method?.output ?? set) : (set ?? method?.input ?? query)) as Layout;
  }
  const side = type === 'method' ? direction : type;
  const layout =
    side === 'query'
      ? query
      : side === 'set'
        ? set
        : side === 'input' || side === 'output'
          ? method?.[side]
          : undefined;
  if (!layout) throw new TypeError(`${oid.name} takes ${oid.types.join(' and ')} requests, not ${show(type)}`);
  return layout;
}

/** Decodes straight from a long-lived buffer. The value shares no memory with it. */
export function decodeAt(name: string, layout: Layout, view: DataView, start: number, end: number): unknown {
  try {
    need('it', layout.minSize, end - start);
    return layout.read(view, start, end);
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    const data = Buffer.from(bytesOf(view, start, end));
    throw new LibraryError('ERR_DECODE', `Cannot decode ${name}: ${error.message}.`, { oid: name, data });
  }
}

const scratch = new Uint8Array(1024);
const scratchView = new DataView(scratch.buffer);

/** A view that starts with the bytes, valid until the next call. Copying a short reply is faster than making a view. */
function viewOf(bytes: Uint8Array): DataView {
  if (bytes instanceof Uint8Array && bytes.length <= scratch.length) {
    scratch.set(bytes);
    return scratchView;
  }
  if (!ArrayBuffer.isView(bytes)) throw wrongType('bytes', 'a Buffer or Uint8Array', bytes);
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The value in an OID's reply. `type` picks another layout: with 'input', a method's request. Throws ERR_DECODE. */
export function decode<Oid extends AnyOid, Type extends Side | undefined = undefined>(
  oid: Oid,
  bytes: Uint8Array,
  type?: Type,
): DecodedValue<Oid, Type> {
  const definition = definitionOf(oid);
  const layout = layoutOf(definition, 'output', type);
  return decodeAt(definition.name, layout, viewOf(bytes), 0, bytes.byteLength) as DecodedValue<Oid, Type>;
}

/** The bytes of a request, with headers, offsets and counts filled in. With `type` 'query' or 'output', those of a reply. */
export function encode<Oid extends AnyOid, Type extends Side | undefined = undefined>(
  oid: Oid,
  value: NoInfer<EncodableValue<Oid, Type>>,
  type?: Type,
): Buffer {
  return encodeWith(layoutOf(definitionOf(oid), 'input', type), value);
}

export function encodeWith(layout: Layout, value: unknown): Buffer {
  const bytes = encodeBriefly(layout, value);
  const own = Buffer.alloc(bytes.length);
  own.set(bytes);
  return own;
}

/** For bytes that no user gets to keep: they may share Node's pool. */
export function encodeBriefly(layout: Layout, value: unknown): Uint8Array {
  const out = Writer.borrow();
  out.reserve(layout.minSize);
  try {
    layout.write(out, 0, value, UNNAMED);
  } catch (error) {
    throw withFieldNamed(layout, value, error);
  }
  return out.giveBack();
}

/** Naming each field costs more than writing it, so only a value that was refused is walked with names. */
function withFieldNamed(layout: Layout, value: unknown, error: unknown): unknown {
  if (!(error instanceof TypeError || error instanceof RangeError)) return error;
  const out = new Writer();
  out.reserve(layout.minSize);
  try {
    layout.write(out, 0, value, 'value');
    return error;
  } catch (named) {
    return named;
  }
}

export function indicationLayout(status: string | number): Layout | undefined {
  const name = statusInfo(status)?.name;
  return name && indications()[name];
}

/** The value in a status indication's buffer, or undefined if its layout is unknown. Throws ERR_DECODE. */
export function decodeIndication<Status extends IndicationName | (string & {}) | number>(
  status: Status,
  bytes: Uint8Array,
): IndicationValue<Status>;
export function decodeIndication(status: string | number, bytes: Uint8Array): unknown {
  const layout = indicationLayout(status);
  return layout && decodeAt(statusInfo(status)?.name as string, layout, viewOf(bytes), 0, bytes.byteLength);
}

export interface Span {
  /** The keys that lead to it in the decoded value. */
  readonly path: readonly (string | number)[];
  readonly layout: Layout;
  readonly start: number;
  readonly end: number;
}

/** Where each single value lies in a reply. Throws ERR_DECODE. */
export function locate(oid: AnyOid, bytes: Uint8Array, type?: Side): Span[] {
  decode(oid, bytes, type);
  const view = viewOf(bytes);
  const walk = ({ layout, start, end, stride }: Omit<Part, 'key'>, path: Span['path']): Span[] =>
    layout.parts?.(view, start, end, stride).flatMap((part) => walk(part, [...path, part.key])) ?? [
      { path, layout, start, end: layout.size === 0 ? end : Math.min(end, start + layout.size) },
    ];
  return walk({ layout: layoutOf(definitionOf(oid), 'output', type), start: 0, end: bytes.byteLength }, []);
}
