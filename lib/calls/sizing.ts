// What to send after an adapter has refused a buffer for its size.
import { NDISOID_MAX } from '../ioctl/wire';
import type { Layout } from '../oids';
import { alignUp } from '../support/buffers';

/** Drivers say "wrong size" in all of these ways. */
export const TOO_SMALL: readonly string[] = [
  'NDIS_STATUS_BUFFER_TOO_SHORT',
  'NDIS_STATUS_INVALID_LENGTH',
  'NDIS_STATUS_BUFFER_OVERFLOW',
];

// Without a believable BytesNeeded, these take the smallest buffer to the limit.
const MAX_ATTEMPTS = 5;
const GROWTH = 16;
const MIN_GUESS = 256;

const isBelievable = (bytesNeeded: number): boolean => bytesNeeded > 0 && bytesNeeded <= NDISOID_MAX.BUFFER;

/** The next buffer for a query, if one is left to try. */
export function nextOutputLength(refused: readonly number[], bytesNeeded: number): number | undefined {
  if (refused.length >= MAX_ATTEMPTS) return undefined;
  // An adapter may insist on the exact size, so BytesNeeded counts even when it is smaller.
  if (isBelievable(bytesNeeded) && !refused.includes(bytesNeeded)) return bytesNeeded;
  const guess = Math.min(Math.max(Math.max(...refused) * GROWTH, MIN_GUESS), NDISOID_MAX.BUFFER);
  return refused.includes(guess) ? undefined : guess;
}

/**
 * A set's input at the length that the adapter asks for, if that says the same. Only a structure with a header knows
 * where it ends: zeros after a list would be more elements.
 */
export function resizedInput(layout: Layout, input: Uint8Array, length: number): Uint8Array | undefined {
  const rule = layout.kind === 'struct' ? layout.header : undefined;
  if (!rule || !isBelievable(length) || length === input.length) return undefined;
  const resized = Buffer.alloc(length);
  resized.set(input.subarray(0, length));
  if (length > input.length) return resized;

  const revision = Math.min(input[1]!, rule.sizes.findLastIndex((size) => size <= length) + 1);
  if (revision === 0 || rule.variable) return undefined;
  const size = rule.sizes[revision - 1]!;
  const hasVariablePart = input.length > alignUp(Buffer.from(input).readUInt16LE(2), layout.align);
  if (hasVariablePart || input.subarray(size).some((byte) => byte !== 0)) return undefined;
  resized.writeUInt8(revision, 1);
  resized.writeUInt16LE(size, 2);
  return resized;
}
