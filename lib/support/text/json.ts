import { unicodeEscape } from './printable';

function replacer(this: Record<string, unknown>, key: string, value: unknown): unknown {
  // `value` has already been through Buffer's own toJSON.
  const original = this[key];
  if (original instanceof Uint8Array) return Buffer.from(original).toString('hex');
  return typeof value === 'bigint' ? value.toString() : value;
}

/**
 * JSON in which a `bigint` is a decimal string, because most parsers round large numbers, and bytes are a hex string.
 * It is pure ASCII, so it survives the code page of a PowerShell pipe and cannot drive a terminal.
 */
export function toJson(value: unknown, indent = 0): string {
  return JSON.stringify(value ?? null, replacer, indent).replace(/[\x7f-\uffff]/g, unicodeEscape);
}
