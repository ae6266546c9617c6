import { compileFunction } from 'node:vm';
import { bytesOf, Malformed, need } from '../../support/buffers';
import type { ObjectHeader, Struct } from './struct';
import type { Field, HeaderRule, Layout, Part, Reference } from './types';

/** A wrong Type is let through: drivers get it wrong, and the value shows it. */
function readHeader(rule: HeaderRule, view: DataView, at: number, end: number): ObjectHeader {
  const header = { type: view.getUint8(at), revision: view.getUint8(at + 1), size: view.getUint16(at + 2, true) };
  if (header.size > end - at) {
    throw new Malformed(`its header gives a Size of ${header.size}, but only ${end - at} bytes are there`);
  }
  if (header.size < (rule.sizes[0] as number)) {
    throw new Malformed(`its header gives a Size of ${header.size}, but revision 1 already takes ${rule.sizes[0]}`);
  }
  return header;
}

export const fieldNamed = (struct: Struct, name: string): Field =>
  struct.fields.find((field) => field.name === name) as Field;

export const layoutInRevision = (layout: Layout, revision: number | undefined): Layout =>
  (revision === 1 && layout.reference?.inRevision1) || layout;

/** The bytes of one structure. */
interface Instance {
  readonly struct: Struct;
  readonly view: DataView;
  readonly at: number;
  readonly end: number;
  readonly header: ObjectHeader | undefined;
}

function sibling(instance: Instance, name: string | undefined): unknown {
  const part = name === undefined ? undefined : place(instance, fieldNamed(instance.struct, name));
  return part?.layout.read(instance.view, part.start, part.end);
}

function follow(instance: Instance, field: Field, reference: Reference): Part | undefined {
  const { struct, at, end, header } = instance;
  const key = field.name;
  const names = [reference.offset, reference.count, reference.length, reference.stride];
  const numbers = names.map((name) => sibling(instance, name) as number | undefined);
  if (names.some((name, index) => name !== undefined && numbers[index] === undefined)) return undefined;

  const layout = layoutInRevision(field.layout, header?.revision);
  const element = layout.kind === 'list' ? layout.element : undefined;
  const [offset, count, givenLength, stride = element?.size ?? 1] = numbers;
  // Drivers leave the offset and stride of an empty part unset.
  if ((count ?? givenLength) === 0) return { key, layout, start: at, end: at };
  if (element) need(`each element of ${key}`, element.minSize, stride);

  const start = at + (offset === undefined ? field.offset : offset - (reference.origin ?? 0));
  if (offset !== undefined && start < at + (struct.header?.sizes[0] ?? field.offset)) {
    throw new Malformed(`${reference.offset} is ${offset}, which is inside the structure itself`);
  }
  const length = givenLength ?? (count as number) * stride;
  need(`${key}, at offset ${offset ?? field.offset},`, length, end - start);
  return { key, layout, start, end: start + length, stride };
}

/** Where a field lies in these bytes, or undefined if they lack it. */
function place(instance: Instance, field: Field): Part | undefined {
  const { at, end, header } = instance;
  const { name: key, layout, offset } = field;
  const { since, when, reference, size } = layout;
  if (header && since && (header.revision < since || (size > 0 && offset + size > header.size))) return undefined;
  if (when && sibling(instance, when.field) !== when.value) return undefined;
  if (reference) return follow(instance, field, reference);
  need(key, layout.minSize, end - at - offset);
  // An arm of a union may refer to bytes past itself.
  return { key, layout, start: at + offset, end: size === 0 || when ? end : at + offset + size };
}

export function structParts(struct: Struct, view: DataView, at: number, end: number): Part[] {
  const header = struct.header && readHeader(struct.header, view, at, end);
  return struct.fields.flatMap((field) =>
    field.layout.hidden ? [] : (place({ struct, view, at, end, header }, field) ?? []),
  );
}

type LiteralReader = (view: DataView, at: number, header?: ObjectHeader) => Record<string, unknown>;

/** One object literal for the fields that are always there: several times faster than adding them in a loop. */
function compileLiteral(fields: readonly Field[], hasHeader: boolean): LiteralReader {
  const members = fields.map(
    ({ name, offset, layout }, index) =>
      `${JSON.stringify(name)}: read${index}(view, at + ${Number(offset)}, at + ${Number(offset + layout.size)})`,
  );
  const source = `return (view, at, header) => ({ ${hasHeader ? 'header, ' : ''}${members.join(', ')} });`;
  const readers = fields.map((_, index) => `read${index}`);
  return compileFunction(source, readers)(...fields.map(({ layout }) => layout.read)) as LiteralReader;
}

export function structReader(struct: Struct): Layout['read'] {
  const rule = struct.header;
  const visible = struct.fields.filter(({ layout }) => !layout.hidden);
  const firstVarying = visible.findIndex(({ layout }) => layout.since || layout.when || layout.size === 0);
  const varying = firstVarying < 0 ? [] : visible.splice(firstVarying);
  let readLiteral: LiteralReader | undefined;
  return (view, at, end) => {
    const header = rule && readHeader(rule, view, at, end);
    const value = (readLiteral ??= compileLiteral(visible, rule !== undefined))(view, at, header);
    for (const field of varying) {
      const part = place({ struct, view, at, end, header }, field);
      if (part) value[field.name] = part.layout.read(view, part.start, part.end, part.stride);
    }
    if (rule && !rule.variable && header && header.revision > rule.sizes.length) {
      const known = rule.sizes.at(-1) as number;
      if (header.size > known) value.tail = Buffer.from(bytesOf(view, at + known, at + header.size));
    }
    return value;
  };
}
