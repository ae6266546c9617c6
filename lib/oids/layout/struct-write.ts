import { alignUp, toRecord, Writer } from '../../support/buffers';
import { toInteger, toUnsigned } from './numbers';
import { bytes } from './strings';
import type { Struct } from './struct';
import { fieldNamed, layoutInRevision } from './struct-read';
import type { Field, HeaderRule, Layout } from './types';

type Given = Record<string, unknown>;

/**
 * Returns the revision: the one given, or else the oldest that has all the given fields, which the most drivers accept.
 * A given Size is ignored, so that a decoded value can be edited and sent back.
 */
function writeHeader(struct: Struct, rule: HeaderRule, out: Writer, at: number, given: Given, path: string): number {
  const header = toRecord(given.header ?? {}, ['type', 'revision', 'size'], `${path}.header`);
  const used = struct.fields.filter(({ name }) => given[name] !== undefined).map(({ layout }) => layout.since ?? 1);
  const needed = Math.max(1, ...used);
  const chosen = header.revision ?? Math.max(needed, rule.encodeFrom ?? 1);
  const revision = Number(toInteger(chosen, BigInt(needed), 255n, `${path}.header.revision, with these fields,`));
  const known = rule.sizes[Math.min(revision, rule.sizes.length) - 1] as number;
  const tail = new Writer();
  if (given.tail !== undefined) {
    if (revision <= rule.sizes.length) throw new RangeError(`${path}.tail needs a revision above ${rule.sizes.length}`);
    bytes().write(tail, 0, given.tail, `${path}.tail`);
  }
  const size = toUnsigned(known + tail.length, 2, `${path}.header.size`);
  out.reserve(at + alignUp(size, struct.align));
  out.buffer.writeUInt8(toUnsigned(header.type ?? rule.type, 1, `${path}.header.type`), at);
  out.buffer.writeUInt8(revision, at + 1);
  out.buffer.writeUInt16LE(size, at + 2);
  out.put(at + known, tail.buffer.subarray(0, tail.length));
  return revision;
}

/** Appends a variable part, and fills in the fields that say where it is. */
function writeReferenced(
  struct: Struct,
  field: Field,
  layout: Layout,
  out: Writer,
  at: number,
  value: unknown,
  path: string,
): void {
  const { offset, origin = 0, count, length, stride } = field.layout.reference ?? {};
  const fill = (name: string | undefined, number: number): void => {
    const target = name === undefined ? undefined : fieldNamed(struct, name);
    target?.layout.write(out, at + target.offset, number, `${name} of ${path}`);
  };
  const part = new Writer();
  if (value !== undefined) layout.write(part, 0, value, path);
  const elementSize = layout.kind === 'list' ? layout.element.size : 1;
  fill(stride, elementSize);
  if (part.length === 0) return;
  const start = offset === undefined ? at + field.offset : alignUp(out.length, Math.max(layout.align, 4));
  out.put(start, part.buffer.subarray(0, part.length));
  fill(offset, start - at + origin);
  fill(count, part.length / elementSize);
  fill(length, part.length);
}

export function writeStruct(struct: Struct, out: Writer, at: number, value: unknown, path: string): void {
  const visible = struct.fields.filter(({ layout }) => !layout.hidden);
  const names = visible.map(({ name }) => name);
  const given = toRecord(value, struct.header ? [...names, 'header', 'tail'] : names, path);
  const revision = struct.header ? writeHeader(struct, struct.header, out, at, given, path) : 1;
  if (!struct.header && visible.at(-1)?.layout.size !== 0) out.reserve(at + struct.size);
  for (const field of visible) {
    const { name, layout, offset } = field;
    const { since, when } = layout;
    const member = given[name] === undefined ? layout.fallback : given[name];
    const where = `${path}.${name}`;
    if ((since ?? 1) > revision) continue;
    if (when && given[when.field] !== when.value) {
      if (given[name] !== undefined) throw new TypeError(`${where} needs ${when.field} to be ${when.value}`);
    } else if (layout.reference) {
      writeReferenced(struct, field, layoutInRevision(layout, revision), out, at, member, where);
    } else if (member !== undefined) {
      layout.write(out, at + offset, member, where);
    } else if (!since && !('fallback' in layout)) {
      throw new TypeError(`${where} is missing`);
    }
  }
  if (struct.header?.variable) out.buffer.writeUInt16LE(Math.min(out.length - at, 0xffff), at + 2);
}
