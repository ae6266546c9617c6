import { isAnyArrayBuffer } from 'node:util/types';
import type { OpenOptions, Processor } from './types';
import * as buffers from './buffers';
import { DEFAULT_TIMEOUT_MS } from './deadline';
import { didYouMean } from './text/suggest';

// Each check takes the value and the name to blame, and returns the value. Callers read a property only once, so a
// getter cannot show the check one thing and the driver another.

const MAX_TIMER_MS = 2 ** 31 - 1;

const { bytesOfView, isAmong } = buffers;
/** A constant, as a re-export would make V8 look up everything in this module by its name. */
export const { show } = buffers;

/** An object with no keys but the known ones. */
export function checkOptions<T extends object>(value: T, name: string, known: readonly (keyof T & string)[]): T {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new TypeError(`${name} must be an object, not ${show(value)}`);
  }
  for (const key in value) {
    if (isAmong(key, known)) continue;
    const hint = didYouMean(key, known) || ` It takes ${known.join(', ')}.`;
    throw new TypeError(`${name} has an unknown option ${show(key)}.${hint}`);
  }
  return value;
}

export function checkInteger(value: unknown, name: string, min = 0, max = 0xffffffff): number {
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number, not ${show(value)}`);
  if (!Number.isInteger(value) || value < min || value > max) {
    throw new RangeError(`${name} must be an integer from ${min} to ${max}, not ${value}`);
  }
  return value;
}

export function checkBoolean(value: unknown, name: string): boolean {
  if (typeof value !== 'boolean') throw new TypeError(`${name} must be true or false, not ${show(value)}`);
  return value;
}

export function checkChoice<T extends string>(value: unknown, name: string, choices: readonly T[]): T {
  if (isAmong(value, choices)) return value as T;
  throw new TypeError(`${name} must be one of ${choices.map(show).join(', ')}, not ${show(value)}`);
}

const PROCESSOR_KEYS = ['group', 'number'] as const;

export function checkProcessor(value: Processor, name: string): Processor {
  const { group, number } = checkOptions(value, name, PROCESSOR_KEYS);
  // The names are joined only when there may be something to blame.
  if (
    typeof group === 'number' &&
    typeof number === 'number' &&
    (group & 0xffff) === group &&
    (number & 63) === number
  ) {
    return { group, number };
  }
  return {
    group: checkInteger(group, `${name}.group`, 0, 0xffff),
    number: checkInteger(number, `${name}.number`, 0, 63),
  };
}

/** `Infinity` becomes the longest time that a timer can wait, which is over three weeks. */
export function checkTimeout(value: unknown): number {
  return value === Infinity ? MAX_TIMER_MS : checkInteger(value, 'timeoutMs', 1, MAX_TIMER_MS);
}

/** Returns a copy, so that nothing which happens to the caller's buffer later can reach the request. */
export function checkBytes(value: unknown, name: string, maxLength: number): Uint8Array {
  let view: Uint8Array;
  if (ArrayBuffer.isView(value)) view = bytesOfView(value, name);
  else if (isAnyArrayBuffer(value)) view = new Uint8Array(value);
  else throw new TypeError(`${name} must be a Buffer, a typed array, a DataView or an ArrayBuffer, not ${show(value)}`);
  checkLength(view, name, maxLength);
  return Buffer.from(view);
}

export function checkLength(bytes: Uint8Array, name: string, maxLength: number): Uint8Array {
  if (bytes.length > maxLength)
    throw new RangeError(`${name} has ${bytes.length} bytes, and the limit is ${maxLength}`);
  return bytes;
}

/** The options that every way of opening an adapter takes. The caller checks those that it names in `others`. */
export function checkOpenOptions<T extends OpenOptions>(
  options: T,
  others: readonly (keyof T & string)[],
): Required<OpenOptions> {
  const { unsafe = false, timeoutMs = DEFAULT_TIMEOUT_MS } = checkOptions(options, 'options', [
    ...others,
    'unsafe',
    'timeoutMs',
  ]);
  return { unsafe: checkBoolean(unsafe, 'unsafe'), timeoutMs: checkTimeout(timeoutMs) };
}
