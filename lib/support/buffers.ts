import { isDataView } from 'node:util/types';
import { printable } from './text/printable';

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

/** Shares the view's memory. A typed array whose buffer is detached, or has shrunk past it, would pass for empty. */
export function bytesOfView(view: ArrayBufferView, path: string): Uint8Array {
  try {
    if (view.byteLength === 0 && !isDataView(view)) Uint8Array.prototype.at.call(view, 0);
    return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  } catch (cause) {
    throw new TypeError(`${path} is a view of a buffer that is detached, or has shrunk`, { cause });
  }
}

/** A zero-filled buffer that grows as a value is encoded into it. */
export class Writer {
  buffer = Buffer.alloc(64);
  length = 0;

  reserve(end: number): void {
    if (end > this.buffer.length) this.buffer = Buffer.concat([this.buffer], Math.max(end, this.buffer.length * 2));
    this.length = Math.max(this.length, end);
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

export const wrongType = (path: string, expected: string, value: unknown): TypeError =>
  new TypeError(`${path} must be ${expected}, not ${show(value)}`);

/** Refuses anything but an object with only these keys, so that a misspelt one is never ignored. */
export function toRecord(value: unknown, keys: readonly string[], path: string): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || ArrayBuffer.isView(value)) {
    throw wrongType(path, `an object with the fields ${keys.join(', ')}`, value);
  }
  const stray = Object.keys(value).find((key) => !keys.includes(key));
  if (stray !== undefined) throw new TypeError(`${path} has no field ${show(stray)}; it has ${keys.join(', ')}`);
  return value as Record<string, unknown>;
}
