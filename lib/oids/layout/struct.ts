import { alignUp, toRecord, wrongType } from '../../support/buffers';
import { toInteger } from './numbers';
import type { Decoded, Encodable, Field, HeaderRule, Layout } from './types';

export interface ObjectHeader {
  type: number;
  revision: number;
  size: number;
}

export interface StructOptions {
  /** The C name, for messages and the reference page. */
  readonly name?: string;
  /** The structure starts with an NDIS_OBJECT_HEADER, which is not listed among the fields. */
  readonly header?: HeaderRule;
  /** As in `#pragma pack`. Default 8. */
  readonly pack?: 1 | 2 | 4 | 8;
}

/** What the reader and the writer know of a structure. */
export interface Struct extends StructOptions {
  readonly fields: readonly Field[];
  readonly size: number;
  readonly align: number;
}

type Members = Readonly<Record<string, Layout>>;
type Having<M, Trait> = { [K in keyof M]: M[K] extends Trait ? K : never }[keyof M];
type Hidden<M> = Having<M, { hidden: true }>;
type MayBeAbsent<M> = Exclude<Having<M, { since: number } | { when: object }>, Hidden<M>>;
type MayBeOmitted<M> = Exclude<MayBeAbsent<M> | Having<M, { fallback: unknown }>, Hidden<M>>;
type Flat<T> = { [K in keyof T]: T[K] } & {};

export type StructLayout<M, Out = unknown, In = unknown> = Layout<
  Flat<
    Out & { -readonly [K in Exclude<keyof M, Hidden<M> | MayBeAbsent<M>>]: Decoded<M[K]> } & {
      -readonly [K in MayBeAbsent<M>]?: Decoded<M[K]>;
    }
  >,
  Flat<
    In & { [K in Exclude<keyof M, Hidden<M> | MayBeOmitted<M>>]: Encodable<M[K]> } & {
      [K in MayBeOmitted<M>]?: Encodable<M[K]> | undefined;
    }
  >
>;

/** `tail` holds what a revision newer than the declared ones adds. */
export type ObjectLayout<M> = StructLayout<
  M,
  { header: ObjectHeader; tail?: Buffer },
  { header?: Partial<ObjectHeader> | undefined; tail?: Uint8Array | undefined }
>;

type Reading = typeof import('./struct-read');
type Writing = typeof import('./struct-write');
let reading: Reading | undefined;
let writing: Writing | undefined;

const HEADER_SIZE = 4;

function bitField(layout: Layout, shift: number, width: number): Layout {
  const { size, fromNumber, toNumber } = layout as Required<Layout>;
  const mask = 2 ** width - 1;
  return {
    ...layout,
    read(view, at) {
      const word = size === 4 ? view.getUint32(at, true) : size === 2 ? view.getUint16(at, true) : view.getUint8(at);
      return fromNumber(((word >>> shift) & mask) >>> 0);
    },
    write(out, at, value, path) {
      const stored = Number(toInteger(toNumber(value, path), 0n, BigInt(mask), path));
      out.buffer.writeUIntLE((out.buffer.readUIntLE(at, size) | (stored << shift)) >>> 0, at, size);
    },
  };
}

/** Gives each member its offset as Microsoft's C compiler does. */
function arrange(members: Members, { header, pack = 8 }: StructOptions): Pick<Struct, 'fields' | 'size' | 'align'> {
  const fields: Field[] = [];
  const unionAlign = Math.max(1, ...Object.values(members).map((layout) => (layout?.when ? layout.align : 1)));
  let end = header ? HEADER_SIZE : 0;
  let align = header ? 2 : 1;
  for (const [name, layout] of Object.entries(members)) {
    if (typeof layout?.read !== 'function') throw new TypeError(`the field ${name} must be a layout`);
    const last = fields.at(-1);
    const usedBits = last?.shift === undefined ? Infinity : last.shift + (last.layout.width ?? 0);
    const sharesWord = layout.size === last?.layout.size && usedBits + (layout.width ?? Infinity) <= layout.size * 8;
    const overlaps = sharesWord || (layout.when && last?.layout.when);
    const ownAlign = layout.reference?.offset ? 1 : Math.min(layout.when ? unionAlign : layout.align, pack);
    const offset = overlaps && last ? last.offset : alignUp(end, ownAlign);
    const shift = sharesWord ? usedBits : 0;
    fields.push(
      layout.width ? { name, offset, shift, layout: bitField(layout, shift, layout.width) } : { name, offset, layout },
    );
    end = Math.max(end, offset + (layout.when ? alignUp(layout.size, ownAlign) : layout.size));
    align = Math.max(align, ownAlign);
  }
  return { fields, size: alignUp(end, align), align };
}

/** A mistake in a declaration would otherwise show up as a wrong value, or as a read outside the buffer. */
function validate({ fields, header }: Struct): void {
  const revisions = header?.sizes.length ?? 1;
  if (header) {
    toRecord(header, ['type', 'sizes', 'variable', 'encodeFrom'], 'header');
    toInteger(header.type, 0n, 255n, 'header.type');
    toInteger(header.encodeFrom ?? 1, 1n, BigInt(revisions), 'header.encodeFrom');
    for (const size of header.sizes) toInteger(size, BigInt(HEADER_SIZE), 0xffffn, 'header.sizes');
  }
  for (const [index, { name, layout, offset }] of fields.entries()) {
    const refuse = (reason: string) => new TypeError(`the field ${name} ${reason}`);
    const { since = 1, reference, when, size } = layout;
    if (name === '__proto__' || (header && (name === 'header' || name === 'tail'))) throw refuse('needs another name');
    if (since > revisions) throw refuse(`is of revision ${since}, which header.sizes lacks`);
    if (!layout.hidden && size > 0 && header?.sizes.slice(since - 1).some((limit) => offset + size > limit)) {
      throw refuse(`ends at byte ${offset + size}, past the size of revision ${since} or a later one`);
    }
    if (size === 0 && !reference?.offset && index < fields.length - 1)
      throw refuse('has no fixed size and must be last');
    if (reference && (size > 0 || !(reference.count ?? reference.length))) {
      throw refuse('must be a layout without a fixed size, with a count or a length');
    }
    // A sibling that is signed could lead out of the buffer, and one that is itself conditional in a circle.
    for (const sibling of [reference?.offset, reference?.count, reference?.length, reference?.stride, when?.field]) {
      if (sibling === undefined) continue;
      const found = fields.find((field) => field.name === sibling)?.layout;
      const fits =
        sibling === when?.field ? found?.kind === 'enum' : found?.kind === 'integer' && !found.big && found.min === 0n;
      if (!fits || found?.when)
        throw refuse(
          `refers to ${sibling}, which is no plain ${sibling === when?.field ? 'enumeration' : 'u8, u16 or u32'}`,
        );
    }
  }
}

/** A C structure. List its members in order; padding is worked out. */
export function struct<M extends Members>(members: M, options: StructOptions & { header: HeaderRule }): ObjectLayout<M>;
export function struct<M extends Members>(members: M, options?: StructOptions): StructLayout<M>;
export function struct(members: Members, options: StructOptions = {}): Layout {
  toRecord(options, ['name', 'header', 'pack'], 'options');
  if (![undefined, 1, 2, 4, 8].includes(options.pack)) throw wrongType('pack', '1, 2, 4 or 8', options.pack);
  const declared: Struct = { ...options, ...arrange(members, options) };
  validate(declared);
  /* eslint-disable @typescript-eslint/no-require-imports -- Importing the package loads this file, and must stay cheap. */
  const { structParts, structReader } = (reading ??= require('./struct-read') as Reading);
  const { structWriter } = (writing ??= require('./struct-write') as Writing);
  /* eslint-enable @typescript-eslint/no-require-imports */
  const fixedEnd = Math.max(0, ...declared.fields.map(({ offset, layout }) => offset + layout.size));
  return {
    ...declared,
    kind: 'struct',
    minSize: options.header?.sizes[0] ?? fixedEnd,
    read: structReader(declared),
    parts: (view, at, end) => structParts(declared, view, at, end),
    write: structWriter(declared),
  };
}
