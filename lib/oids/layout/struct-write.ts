import { compileFunction } from 'node:vm';
import { alignUp, memberPath, toRecord, Writer } from '../../support/buffers';
import { toInteger, toUnsigned } from './numbers';
import { bytes } from './strings';
import type { Struct } from './struct';
import { fieldNamed, layoutInRevision } from './struct-read';
import type { Field, HeaderRule, Layout, MemberTraits } from './types';

type Given = Record<string, unknown>;

/** A visible field and its traits. All have one shape, unlike their layouts, which keeps the loop over them fast. */
interface Member {
  readonly field: Field;
  readonly write: Layout['write'];
  readonly since: number;
  readonly fallback: unknown;
  readonly required: boolean;
  readonly referenced: boolean;
  readonly when: MemberTraits['when'];
}

function toMember(field: Field): Member {
  const { write, since, fallback, reference, when } = field.layout;
  const required = !since && !('fallback' in field.layout);
  return { field, write, since: since ?? 1, fallback, required, referenced: reference !== undefined, when };
}

const HEADER_FIELDS = ['type', 'revision', 'size'];
const NO_HEADER: Given = {};

/**
 * Returns the revision: the one given, or else the oldest that has all the given fields and that drivers accept.
 * A given Size is ignored, so that a decoded value can be edited and sent back.
 */
function writeHeader(struct: Struct, needed: number, out: Writer, at: number, given: Given, path: string): number {
  const rule = struct.header as HeaderRule;
  const { header: givenHeader, tail } = given;
  const { type, revision: chosen } =
    givenHeader == null ? NO_HEADER : toRecord(givenHeader, HEADER_FIELDS, `${path}.header`);
  const revision =
    chosen == null
      ? Math.max(needed, rule.encodeFrom ?? 1)
      : Number(toInteger(chosen, BigInt(needed), 255n, `${path}.header.revision, with these fields,`));
  let size = rule.sizes[Math.min(revision, rule.sizes.length) - 1] as number;
  if (tail !== undefined) {
    if (revision <= rule.sizes.length) throw new RangeError(`${path}.tail needs a revision above ${rule.sizes.length}`);
    const part = new Writer();
    bytes().write(part, 0, tail, `${path}.tail`);
    const known = size;
    size = toUnsigned(known + part.length, 2, `${path}.header.size`);
    out.put(at + known, part.buffer.subarray(0, part.length));
  }
  out.reserve(at + alignUp(size, struct.align));
  const objectType = type == null ? rule.type : toUnsigned(type, 1, `${path}.header.type`);
  out.view.setUint32(at, objectType | (revision << 8) | (size << 16), true);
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
    target?.layout.write(out, at + target.offset, number, path && `${name} of ${path}`);
  };
  const part = Writer.borrow();
  if (value !== undefined) layout.write(part, 0, value, path);
  const written = part.giveBack();
  const elementSize = layout.kind === 'list' ? layout.element.size : 1;
  fill(stride, elementSize);
  if (written.length === 0) return;
  const start = offset === undefined ? at + field.offset : alignUp(out.length, Math.max(layout.align, 4));
  out.put(start, written);
  fill(offset, start - at + origin);
  fill(count, written.length / elementSize);
  fill(length, written.length);
}

function compileWriter(struct: Struct): Layout['write'] {
  const members = struct.fields.filter(({ layout }) => !layout.hidden).map(toMember);
  const names = members.map(({ field }) => field.name);
  const keys = struct.header ? [...names, 'header', 'tail'] : names;
  const fixedSize = !struct.header && members.at(-1)?.field.layout.size !== 0 ? struct.size : 0;
  // Reads each field once, and by its name in the code, which is several times faster than by a key.
  const source = `return [${names.map((name) => `given[${JSON.stringify(name)}]`).join(', ')}];`;
  const valuesOf = compileFunction(source, ['given']) as (given: Given) => unknown[];

  return (out, at, value, path) => {
    const given = toRecord(value, keys, path);
    const values = valuesOf(given);
    let revision = 1;
    if (struct.header) {
      for (let i = 0; i < values.length; i++)
        if (values[i] !== undefined) revision = Math.max(revision, members[i]!.since);
      revision = writeHeader(struct, revision, out, at, given, path);
    }
    if (fixedSize > 0) out.reserve(at + fixedSize);
    for (let i = 0; i < values.length; i++) {
      const { field, write, since, fallback, required, referenced, when } = members[i]!;
      if (since > revision) continue;
      const member = values[i] === undefined ? fallback : values[i];
      const where = memberPath(path, field.name);
      if (when && values[names.indexOf(when.field)] !== when.value) {
        if (values[i] !== undefined) throw new TypeError(`${where} needs ${when.field} to be ${when.value}`);
      } else if (referenced) {
        writeReferenced(struct, field, layoutInRevision(field.layout, revision), out, at, member, where);
      } else if (member !== undefined) {
        write(out, at + field.offset, member, where);
      } else if (required) {
        throw new TypeError(`${where} is missing`);
      }
    }
    if (struct.header?.variable) out.view.setUint16(at + 2, Math.min(out.length - at, 0xffff), true);
  };
}

export function structWriter(struct: Struct): Layout['write'] {
  let write: Layout['write'] | undefined;
  return (out, at, value, path) => (write ??= compileWriter(struct))(out, at, value, path);
}
