// The control messages of Remote NDIS, in which a USB capture shows OIDs.
import { UsageError } from '../exit';

export type RndisMessage = { readonly data: Buffer } & (
  | { readonly kind: 'query' | 'set'; readonly oid: number }
  | { readonly kind: 'query reply' | 'set reply' | 'status indication'; readonly statusCode: number }
);

/** By MessageType. The fourth ULONG is the OID or status, except in an indication, which has no RequestId. */
const TYPES = new Map<number, { kind: RndisMessage['kind']; size: number; lengthAt?: number }>([
  [0x00000004, { kind: 'query', size: 28, lengthAt: 16 }],
  [0x00000005, { kind: 'set', size: 28, lengthAt: 16 }],
  [0x00000007, { kind: 'status indication', size: 20, lengthAt: 12 }],
  [0x80000004, { kind: 'query reply', size: 24, lengthAt: 16 }],
  [0x80000005, { kind: 'set reply', size: 16 }],
]);

/** Offsets count from the end of MessageType and MessageLength. */
const ORIGIN = 8;
const LONGEST_MESSAGE = 0x10000;

/** Undefined unless the type, the length and the offsets all agree that this is one. */
export function unwrapRndis(bytes: Buffer): RndisMessage | undefined {
  const type = bytes.length >= 16 ? TYPES.get(bytes.readUInt32LE(0)) : undefined;
  if (!type) return undefined;
  const { kind, size, lengthAt } = type;
  const total = bytes.readUInt32LE(4);
  if (total < size || total > LONGEST_MESSAGE) return undefined;
  // A value may well start with 4, but hardly with a reply's type.
  const damaged = (reason: string) => {
    if (kind.endsWith('reply')) throw new UsageError(`this RNDIS ${kind} ${reason}; --raw reads it as a plain value`);
    return undefined;
  };
  if (total > bytes.length) return damaged(`is cut short: it has ${bytes.length} of ${total} bytes`);
  if (!kind.endsWith('reply') && bytes.subarray(total).some((byte) => byte !== 0)) return undefined;

  const [length, offset] = lengthAt ? [bytes.readUInt32LE(lengthAt), bytes.readUInt32LE(lengthAt + 4)] : [0, 0];
  // For an indication, Microsoft's page counts from the start of the message, and many devices do not.
  const start = kind === 'status indication' && offset + ORIGIN + length !== total ? offset : offset + ORIGIN;
  if (length > 0 && (start < size || start + length > total)) return damaged('points outside itself');
  const data = bytes.subarray(start, start + length);
  if (kind === 'query' || kind === 'set') return { kind, oid: bytes.readUInt32LE(12), data };
  return { kind, statusCode: bytes.readUInt32LE(kind === 'status indication' ? 8 : 12), data };
}
