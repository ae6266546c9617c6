// The project's own RSS queries, of driver/include/ndisoid_rss.h.
import type { Processor } from '../routes/types';
import { readProcessor } from './processors';

export const OID_NDISOID_RSS = { MEMORY: 0xff4e4f01, TABLE: 0xff4e4f02, PARAMETERS: 0xff4e4f03 } as const;
export const NDISOID_RSS = {
  SIGNATURE: 0x5353524e,
  MAX_ENTRIES: 128,
  KEY_LENGTH: 40,
  GROUPS: 64,
  NOWHERE: 0xffffffff,
  SET_V1: 0x1,
  SET_V2: 0x2,
  SHARED: 0x4,
  IN_DOUBT: 0x8,
} as const;
export const NDISOID_RSS_VIEW = {
  Enabled: 0,
  HashInformation: 4,
  KeyLength: 8,
  Key: 12,
  Entries: 52,
  DefaultProcessor: 56,
  Table: 60,
  size: 572,
} as const;
export const NDISOID_RSS_MEMORY = {
  Signature: 0,
  Flags: 4,
  Queues: 8,
  PrimaryProcessor: 12,
  Actual: 16,
  Recorded: 588,
  EverUsed: 1160,
  size: 1672,
} as const;

export interface View {
  readonly enabled: boolean;
  readonly hashInformation: number;
  readonly key: Buffer;
  /** Null stands for an entry that nobody has seen. */
  readonly table: readonly (Processor | null)[];
  readonly defaultProcessor: Processor | null;
}

/** What the protocol driver has seen pass through its binding, from any process. */
export interface Memory {
  readonly wasSet: boolean;
  readonly shared: boolean;
  readonly inDoubt: boolean;
  /** Zero unless it was set through the binding. */
  readonly queues: number;
  readonly primaryProcessor: Processor | null;
  readonly actual: View;
  readonly recorded: View;
  /** Every processor that the adapter has been seen to steer to. */
  readonly everUsed: readonly Processor[];
}

const processorAt = (bytes: Buffer, at: number) =>
  bytes.readUInt32LE(at) === NDISOID_RSS.NOWHERE ? null : readProcessor(bytes, at);

function readView(bytes: Buffer, at: number): View {
  const VIEW = NDISOID_RSS_VIEW;
  const keyLength = Math.min(bytes.readUInt32LE(at + VIEW.KeyLength), NDISOID_RSS.KEY_LENGTH);
  const length = Math.min(bytes.readUInt32LE(at + VIEW.Entries), NDISOID_RSS.MAX_ENTRIES);
  const table: (Processor | null)[] = [];
  for (let index = 0; index < length; index++) table.push(processorAt(bytes, at + VIEW.Table + index * 4));
  return {
    enabled: bytes.readUInt32LE(at + VIEW.Enabled) !== 0,
    hashInformation: bytes.readUInt32LE(at + VIEW.HashInformation),
    key: bytes.subarray(at + VIEW.Key, at + VIEW.Key + keyLength),
    table,
    defaultProcessor: processorAt(bytes, at + VIEW.DefaultProcessor),
  };
}

function readMasks(bytes: Buffer, at: number): Processor[] {
  const processors: Processor[] = [];
  for (let byte = 0; byte < NDISOID_RSS.GROUPS * 8; byte++) {
    for (let bits = bytes[at + byte]!, bit = 0; bits !== 0; bits >>= 1, bit++) {
      if (bits & 1) processors.push({ group: byte >> 3, number: (byte & 7) * 8 + bit });
    }
  }
  return processors;
}

/** Gives nothing for other bytes: an older protocol driver passes the query on to the card. */
export function readMemory(bytes: Buffer): Memory | undefined {
  const MEMORY = NDISOID_RSS_MEMORY;
  if (bytes.length < MEMORY.size || bytes.readUInt32LE(MEMORY.Signature) !== NDISOID_RSS.SIGNATURE) return undefined;
  const flags = bytes.readUInt32LE(MEMORY.Flags);
  return {
    wasSet: (flags & (NDISOID_RSS.SET_V1 | NDISOID_RSS.SET_V2)) !== 0,
    shared: (flags & NDISOID_RSS.SHARED) !== 0,
    inDoubt: (flags & NDISOID_RSS.IN_DOUBT) !== 0,
    queues: bytes.readUInt32LE(MEMORY.Queues),
    primaryProcessor: processorAt(bytes, MEMORY.PrimaryProcessor),
    actual: readView(bytes, MEMORY.Actual),
    recorded: readView(bytes, MEMORY.Recorded),
    everUsed: readMasks(bytes, MEMORY.EverUsed),
  };
}
