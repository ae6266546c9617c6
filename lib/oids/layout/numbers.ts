import type { Processor } from '../../support/types';
import { elementPath, memberPath, show, toRecord, wrongType } from '../../support/buffers';
import type { Codec, Constants, Layout, Shape, Unit } from './types';

type Size = 1 | 2 | 4;

/** Text is accepted because JSON has no other way to hold 64 bits exactly. */
export function toInteger(value: unknown, min: bigint, max: bigint, path: string): bigint {
  const isNumeral = typeof value === 'string' && /^(-?\d{1,30}|0x[\da-f]{1,30})$/i.test(value);
  if (typeof value !== 'bigint' && typeof value !== 'number' && !isNumeral) throw wrongType(path, 'an integer', value);
  if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    throw new RangeError(`${path} must be an exact integer (a bigint above 2^53), not ${value}`);
  }
  const integer = BigInt(value as bigint | number | string);
  if (integer < min || integer > max) throw new RangeError(`${path} must be from ${min} to ${max}, not ${integer}`);
  return integer;
}

const allOnes = (size: number): bigint => (1n << BigInt(size * 8)) - 1n;

export function toUnsigned(value: unknown, size: number, path: string): number {
  // Nearly every value is a plain number that fits, and needs no bigint.
  if (typeof value === 'number' && value >>> 0 === value && (size >= 4 || value >>> (size * 8) === 0))
    return value >>> 0;
  return Number(toInteger(value, 0n, allOnes(size), path));
}

/** A value that is stored as an unsigned number of up to 32 bits. */
export function stored<Out, In = Out>(
  shape: Shape,
  size: Size,
  fromNumber: (stored: number) => Out,
  toNumber: (value: unknown, path: string) => number,
): Layout<Out, In> {
  const readers: Record<Size, Codec<Out, In>['read']> = {
    1: (view, at) => fromNumber(view.getUint8(at)),
    2: (view, at) => fromNumber(view.getUint16(at, true)),
    4: (view, at) => fromNumber(view.getUint32(at, true)),
  };
  const writers: Record<Size, Codec<Out, In>['write']> = {
    1: (out, at, value, path) => out.view.setUint8(at, toNumber(value, path)),
    2: (out, at, value, path) => out.view.setUint16(at, toNumber(value, path), true),
    4: (out, at, value, path) => out.view.setUint32(at, toNumber(value, path), true),
  };
  if (!Object.hasOwn(readers, size)) throw new RangeError(`size must be 1, 2 or 4, not ${show(size)}`);
  return {
    ...shape,
    size,
    align: size,
    minSize: size,
    fromNumber,
    toNumber,
    read: readers[size],
    write: writers[size],
  };
}

const unsigned = (size: Size): Layout<number> =>
  stored(
    { kind: 'integer', min: 0n, max: allOnes(size), big: false },
    size,
    (value) => value,
    (value, path) => toUnsigned(value, size, path),
  );

function signed(size: Size): Layout<number> {
  const max = allOnes(size) >> 1n;
  const spare = 32 - size * 8;
  return stored(
    { kind: 'integer', min: ~max, max, big: false },
    size,
    (value) => (value << spare) >> spare,
    (value, path) => Number(toInteger(value, ~max, max, path) & allOnes(size)),
  );
}

function wide(min: bigint, max: bigint, read: Layout<bigint>['read']): Layout<bigint, bigint | number> {
  const write: Layout['write'] = (out, at, value, path) => {
    const fits = typeof value === 'bigint' && value >= min && value <= max;
    const integer = fits ? value : toInteger(value, min, max, path);
    out.reserve(at + 8);
    out.view.setBigUint64(at, integer, true);
  };
  return { kind: 'integer', min, max, big: true, size: 8, align: 8, minSize: 8, read, write };
}

export const u8 = unsigned(1);
export const u16 = unsigned(2);
export const u32 = unsigned(4);
export const i8 = signed(1);
export const i16 = signed(2);
export const i32 = signed(4);
export const u64 = wide(0n, allOnes(8), (view, at) => view.getBigUint64(at, true));
export const i64 = wide(-(2n ** 63n), 2n ** 63n - 1n, (view, at) => view.getBigInt64(at, true));

/** The command prints the number in this unit. */
export const unit = <L extends Layout>(name: Unit, layout: L): L => ({ ...layout, unit: name });
/** The command prints the number in hexadecimal. */
export const hex = <L extends Layout>(layout: L): L => ({ ...layout, hex: true });
/** A value that only ever grows. */
export const counter = <L extends Layout>(layout: L): L => ({ ...layout, changes: 'counter' });
/** A value that rises and falls by itself. */
export const gauge = <L extends Layout>(layout: L): L => ({ ...layout, changes: 'gauge' });

/** C's BOOLEAN, or a wider integer used as one. */
export const boolean = (size: Size = 1): Layout<boolean> =>
  stored(
    { kind: 'boolean' },
    size,
    (value) => value !== 0,
    (value, path) => {
      if (typeof value !== 'boolean') throw wrongType(path, 'true or false', value);
      return Number(value);
    },
  );

export interface ConstantOptions {
  /** In bytes. Default 4. */
  readonly size?: Size;
  /** What the C names start with, for the reference page. */
  readonly prefix?: string | readonly string[];
}

function constants(kind: 'enum' | 'flags', values: Constants, { size = 4, prefix = [] }: ConstantOptions) {
  const entries = Object.entries(values);
  for (const [name, value] of entries) {
    if (!Number.isInteger(value) || value < (kind === 'flags' ? 1 : 0) || value >= 2 ** (size * 8)) {
      throw new RangeError(`${show(value)} cannot be the value of ${name} in ${size} bytes`);
    }
  }
  let byName: Map<unknown, number> | undefined;
  const toNumber = (value: unknown, path: string): number => {
    if (typeof value === 'number') return toUnsigned(value, size, path);
    const named = (byName ??= new Map(entries)).get(value);
    if (named !== undefined) return named;
    const Refusal = typeof value === 'string' ? RangeError : TypeError;
    throw new Refusal(`${path} must be one of ${Object.keys(values).join(', ')} or a number, not ${show(value)}`);
  };
  return { shape: { kind, values, prefixes: [prefix].flat() }, size, entries, toNumber };
}

/** One of several named values. A value without a name stays a number. */
export function enumeration<Name extends string>(
  values: Readonly<Record<Name, number>>,
  options: ConstantOptions = {},
): Layout<Name | number> {
  const { shape, size, entries, toNumber } = constants('enum', values, options);
  const names = new Map(entries.reverse().map(([name, value]) => [value, name as Name]));
  return stored(shape, size, (value) => names.get(value) ?? value, toNumber);
}

export type FlagsLayout<Name> = Layout<(Name | number)[], readonly (Name | number)[]> & { readonly fallback: unknown };

/** A set of named bits, as an array of names. Bits without a name follow as one number. None, if left out. */
export function flags<Name extends string>(
  values: Readonly<Record<Name, number>>,
  options: ConstantOptions = {},
): FlagsLayout<Name> {
  const { shape, size, entries, toNumber } = constants('flags', values, options);
  // Polling sees the same bits again and again, and copying their names is cheaper than finding them.
  let lastBits = 0;
  let lastNames: (Name | number)[] = [];
  const fromNumber = (bits: number): (Name | number)[] => {
    if (bits !== lastBits) {
      const present = entries.filter(([, mask]) => (bits & mask) >>> 0 === mask);
      const unnamed = present.reduce((rest, [, mask]) => rest & ~mask, bits) >>> 0;
      lastNames = present.map(([name]) => name as Name);
      if (unnamed !== 0) lastNames.push(unnamed);
      lastBits = bits;
    }
    return lastNames.slice();
  };
  const combine = (value: unknown, path: string): number => {
    if (!Array.isArray(value)) throw wrongType(path, `an array of flags (${Object.keys(values).join(', ')})`, value);
    let bits = 0;
    for (let index = 0, { length } = value; index < length; index++)
      bits |= toNumber(value[index], elementPath(path, index));
    return bits >>> 0;
  };
  return { ...stored<(Name | number)[], readonly (Name | number)[]>(shape, size, fromNumber, combine), fallback: [] };
}

const PROCESSOR_FIELDS = ['group', 'number'];

/** PROCESSOR_NUMBER. */
export const processor: Layout<Processor> = {
  ...stored<Processor>(
    { kind: 'processor' },
    4,
    (value) => ({ group: value & 0xffff, number: (value >>> 16) & 0xff }),
    (value, path) => {
      const { group, number } = toRecord(value, PROCESSOR_FIELDS, path);
      return (
        toUnsigned(group, 2, memberPath(path, 'group')) | (toUnsigned(number, 1, memberPath(path, 'number')) << 16)
      );
    },
  ),
  align: 2,
};

/** An unsigned number that encoding refuses above `max`. */
export function upTo(max: number, layout: Layout<number>): Layout<number> {
  const limit = BigInt(toUnsigned(max, layout.size, 'max'));
  return stored(
    { kind: 'integer', min: 0n, max: limit, big: false },
    layout.size as Size,
    (value) => value,
    (value, path) => Number(toInteger(value, 0n, limit, path)),
  );
}
