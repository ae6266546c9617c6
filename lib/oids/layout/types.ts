import type { Writer } from '../../support/buffers';

/** The unit of a decoded number. */
export type Unit = 'bit/s' | 'bytes' | 'packets' | 'Hz' | 'kHz' | 'MHz' | 'ms' | 'dBm' | '%';

export type Constants = Readonly<Record<string, number>>;

/** What a layout holds, for code that formats, parses, compares or documents values. */
export type Shape =
  | {
      readonly kind: 'integer';
      readonly min: bigint;
      readonly max: bigint;
      /** The decoded value is a bigint. */
      readonly big: boolean;
      /** All ones means "unknown" and is decoded as null. */
      readonly nullable?: boolean;
      /** The decoded value is the stored one times this. */
      readonly scale?: number;
      readonly unit?: Unit;
      /** Reads best in hexadecimal. */
      readonly hex?: boolean;
    }
  | { readonly kind: 'enum' | 'flags'; readonly values: Constants; readonly prefixes: readonly string[] }
  | { readonly kind: 'boolean' | 'status' | 'oid' | 'processor' | 'bytes' | 'mac' | 'ipv4' | 'ipv6' | 'guid' }
  | {
      readonly kind: 'text';
      readonly encoding: 'ansi' | 'utf16';
      /** Of 8-bit text that some drivers give in UTF-16: whether these bytes are that. */
      isWide?(bytes: Buffer): boolean;
    }
  | { readonly kind: 'list'; readonly element: Layout; readonly length?: number }
  | {
      readonly kind: 'struct';
      readonly name?: string;
      readonly header?: HeaderRule;
      readonly fields: readonly Field[];
    };

/** The NDIS_OBJECT_HEADER that a structure starts with. */
export interface HeaderRule {
  readonly type: number;
  /** The header's Size in each revision, from revision 1 on. */
  readonly sizes: readonly number[];
  /** The Size also covers the list that ends the structure, so `sizes` are only its least values. */
  readonly variable?: boolean;
  /** The oldest revision that encoding picks by itself. Default 1. */
  readonly encodeFrom?: number;
}

/** Names the sibling fields that say where a variable part lies. */
export interface Reference {
  /** Bytes from the start of the structure. Without it, the part follows the field before it. */
  readonly offset?: string;
  /** The offset counts from this many bytes earlier: from the start of an enclosing structure. */
  readonly origin?: number;
  /** The number of elements. */
  readonly count?: string;
  /** The number of bytes. */
  readonly length?: string;
  /** Bytes from one element to the next. */
  readonly stride?: string;
  /** Replaces the layout in a revision 1 structure. */
  readonly inRevision1?: Layout;
}

/** What a layout can say about itself as a member of a structure. */
export interface MemberTraits {
  readonly since?: number;
  /** Encoded when the value leaves the field out. */
  readonly fallback?: unknown;
  /** Not part of the value: reserved, or worked out by the encoder. */
  readonly hidden?: true;
  readonly width?: number;
  readonly reference?: Reference;
  /** An arm of a union: present when the sibling field has this value. */
  readonly when?: { readonly field: string; readonly value: string };
}

export interface Field {
  readonly name: string;
  readonly layout: Layout;
  readonly offset: number;
  /** Of a bit field: its lowest bit, counted from the low bit of the byte at `offset`. */
  readonly shift?: number;
}

/** A stretch of bytes and what lies in it. */
export interface Part {
  readonly key: string | number;
  readonly layout: Layout;
  readonly start: number;
  readonly end: number;
  readonly stride?: number;
}

export interface Codec<Out, In> extends MemberTraits {
  /** C's sizeof; 0 for a layout that takes whatever room there is. */
  readonly size: number;
  readonly align: number;
  /** The fewest bytes that can hold a value. */
  readonly minSize: number;
  /** 'counter' only ever grows; 'gauge' changes by itself in either direction. */
  readonly changes?: 'counter' | 'gauge';
  /** Identifies a machine, or is a secret. */
  readonly sensitive?: 'address' | 'guid' | 'key' | 'name';
  /** The caller guarantees `minSize` bytes between `at` and `end`. */
  read(view: DataView, at: number, end: number, stride?: number): Out;
  /** The caller has reserved `minSize` bytes at `at`. `path` names the value in error messages. */
  write(out: Writer, at: number, value: unknown, path: string): void;
  /** Of structures and lists: where the members lie in these bytes. */
  parts?(view: DataView, at: number, end: number, stride?: number): Part[];
  /** Of layouts that can be a bit field. */
  fromNumber?(stored: number): Out;
  toNumber?(value: unknown, path: string): number;
  /** Never set: it carries the type that encoding accepts. */
  readonly accepts?: { readonly value: In };
}

/** How a value lies in a buffer. Decoding gives an `Out`; encoding takes an `In`. */
export type Layout<Out = unknown, In = Out> = Codec<Out, In> & Shape;

export type Decoded<L> = L extends { read(...args: never): infer Out } ? Out : never;
export type Encodable<L> = L extends { readonly accepts?: { readonly value: infer In } } ? In : never;
