import { isDataView } from 'node:util/types';
import { printable } from './text/printable';

// The global `Buffer` is a getter, which V8 would call on each use.
const { allocUnsafe } = Buffer;

/** Bytes that do not fit their layout. `decode` turns it into ERR_DECODE. */
export class Malformed extends Error {}

export function need(what: string, size: number, available: number): void {
  if (size > available)
    throw new Malformed(`${what} takes ${size} bytes, but only ${Math.max(available, 0)} are there`);
}

export const alignUp = (offset: number, align: number): number => Math.ceil(offset / align) * align;

/** Shares the view's memory. */
export const bytesOf = (view: DataView, start: number, end: number): Buffer =>
  Buffer.from(view.buffer, view.byteOffset + start, end - start);

/** From Node's pool of small buffers. */
export function copyOf(bytes: Buffer, start: number, length: number): Buffer {
  const copy = allocUnsafe(length);
  // For a few bytes, a loop is faster than the view that a block copy makes.
  if (length > 64) bytes.copy(copy, 0, start, start + length);
  else for (let i = 0; i < length; i++) copy[i] = bytes[start + i]!;
  return copy;
}

/** The same out of a view. */
export function copyOfView(view: DataView, start: number, end: number): Buffer {
  if (end - start > 64) return Buffer.from(bytesOf(view, start, end));
  const copy = allocUnsafe(end - start);
  for (let i = 0; i < copy.length; i++) copy[i] = view.getUint8(start + i);
  return copy;
}

/** Shares the view's memory. A typed array whose buffer is detached, or has shrunk past it, would pass for empty. */
export function bytesOfView(view: ArrayBufferView, path: string): Uint8Array {
  if (view instanceof Uint8Array && view.length > 0) return view;
  try {
    if (view.byteLength === 0 && !isDataView(view)) Uint8Array.prototype.at.call(view, 0);
    return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  } catch (cause) {
    throw new TypeError(`${path} is a view of a buffer that is detached, or has shrunk`, { cause });
  }
}

const BORROWED_ROOM = 8192;
const idleWriters: Writer[] = [];

/** A zero-filled buffer that grows as a value is encoded into it. */
export class Writer {
  buffer: Buffer;
  length = 0;
  #view: DataView | undefined;

  constructor(room = 64) {
    this.buffer = Buffer.alloc(room);
  }

  get view(): DataView {
    return (this.#view ??= new DataView(this.buffer.buffer, this.buffer.byteOffset, this.buffer.length));
  }

  reserve(end: number): void {
    if (end <= this.length) return;
    if (end > this.buffer.length) {
      this.buffer = Buffer.concat([this.buffer], Math.max(end, this.buffer.length * 2));
      this.#view = undefined;
    }
    this.length = end;
  }

  /** A writer that has been used before, if there is one: making one costs more than most encodings. */
  static borrow(): Writer {
    return idleWriters.pop() ?? new Writer(BORROWED_ROOM);
  }

  /** Ends the use of a borrowed writer, and gives what was written. */
  giveBack(): Buffer {
    const { buffer, length } = this;
    const written = copyOf(buffer, 0, length);
    if (buffer.length > BORROWED_ROOM) return written;
    if (length > 64) buffer.fill(0, 0, length);
    else for (let i = 0; i < length; i++) buffer[i] = 0;
    this.length = 0;
    idleWriters.push(this);
    return written;
  }

  put(at: number, bytes: Uint8Array): void {
    this.reserve(at + bytes.length);
    this.buffer.set(bytes, at);
  }
}

/** A short, printable account of a value, for error messages. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `'${printable(value.slice(0, 60))}${value.length > 60 ? '...' : ''}'`;
  if (Array.isArray(value)) return 'an array';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** The path of a value whose members need no names, as no message will be shown. */
export const UNNAMED = '';
export const memberPath = (path: string, name: string): string => (path === UNNAMED ? path : `${path}.${name}`);
export const elementPath = (path: string, index: number): string => (path === UNNAMED ? path : `${path}[${index}]`);

export const wrongType = (path: string, expected: string, value: unknown): TypeError =>
  new TypeError(`${path} must be ${expected}, not ${show(value)}`);

/** As `includes`, which costs more to call than a few comparisons do. */
export function isAmong(value: unknown, choices: readonly string[]): boolean {
  for (let i = 0; i < choices.length; i++) if (choices[i] === value) return true;
  return false;
}

/** Refuses anything but an object with only these keys, so that a misspelt one is never ignored. */
export function toRecord(value: unknown, keys: readonly string[], path: string): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || ArrayBuffer.isView(value)) {
    throw wrongType(path, `an object with the fields ${keys.join(', ')}`, value);
  }
  for (const key in value) {
    if (isAmong(key, keys) || !Object.hasOwn(value, key)) continue;
    throw new TypeError(`${path} has no field ${show(key)}; it has ${keys.join(', ')}`);
  }
  return value as Record<string, unknown>;
}
