// The three standard RSS answers, in the library's terms. Steering reads them before every change, and between two
// readings little but the table differs, so each decoder keeps its last result. Nobody may change what they return.
import { decode } from '../oids';
import { HASH_BITS } from '../oids/catalogue/rss';
import type { Processor } from '../routes/types';
import { readProcessor } from './processors';
import { HASH_TYPES, type RssHashType, type RssState } from './types';

export type Capabilities = Pick<RssState, 'version' | 'maxQueues' | 'maxEntries' | 'supportedHashTypes'>;
export type Parameters = Pick<RssState, 'enabled' | 'hashTypes' | 'key' | 'table' | 'defaultProcessor'>;

// The size that every adapter has to offer, for one too old to state its own.
const STANDARD_ENTRIES = 128;

// Capabilities have no flags for the hashes of addresses alone: those come with the TCP hash of their family.
const CAPABILITY_FOR: Record<RssHashType, string> = {
  ipv4: 'hashTypeTcpIpv4',
  tcpIpv4: 'hashTypeTcpIpv4',
  udpIpv4: 'hashTypeUdpIpv4',
  ipv6: 'hashTypeTcpIpv6',
  tcpIpv6: 'hashTypeTcpIpv6',
  udpIpv6: 'hashTypeUdpIpv6',
  ipv6Ex: 'hashTypeTcpIpv6Ex',
  tcpIpv6Ex: 'hashTypeTcpIpv6Ex',
  udpIpv6Ex: 'hashTypeUdpIpv6Ex',
};

// In NDIS_RECEIVE_SCALE_PARAMETERS.
const REVISION = 1;
const TABLE_OFFSET = 16;
const KEY_OFFSET = 24;
const REVISION_3_SIZE = 44;
const PROCESSOR_SIZE = 4;

export function hashTypesOf(hashInformation: number): RssHashType[] {
  return HASH_TYPES.filter((type) => hashInformation & HASH_BITS[type]);
}

function sameBytes(a: Uint8Array, b: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (a[at] !== b[at]) return false;
  return true;
}

function keepingLast<T>(read: (bytes: Buffer) => T): (bytes: Buffer) => T {
  let last: { bytes: Buffer; value: T } | undefined;
  return (bytes) => {
    if (last?.bytes.length !== bytes.length || !sameBytes(last.bytes, bytes, 0, bytes.length)) {
      last = { value: read(bytes), bytes };
    }
    return last.value;
  };
}

export const readCapabilities = keepingLast((bytes): Capabilities => {
  const capabilities = decode('OID_GEN_RECEIVE_SCALE_CAPABILITIES', bytes);
  const flags: readonly unknown[] = capabilities.capabilitiesFlags;
  return {
    version: flags.includes('supportsIndependentEntryMove') ? 2 : 1,
    maxQueues: capabilities.numberOfReceiveQueues,
    maxEntries: capabilities.numberOfIndirectionTableEntries || STANDARD_ENTRIES,
    supportedHashTypes: HASH_TYPES.filter((type) => flags.includes(CAPABILITY_FOR[type])),
  };
});

export const readQueues = keepingLast((bytes) => decode('OID_GEN_RECEIVE_SCALE_PARAMETERS_V2', bytes).numberOfQueues);

function decodeParameters(bytes: Buffer): Parameters {
  const parameters = decode('OID_GEN_RECEIVE_SCALE_PARAMETERS', bytes);
  const enabled = !parameters.flags.includes('disableRss') && parameters.hashInformation.includes('toeplitz');
  const table = parameters.indirectionTable;
  return {
    enabled,
    hashTypes: HASH_TYPES.filter((type) => parameters.hashInformation.includes(type)),
    key: parameters.hashSecretKey,
    table,
    // A record that only says "none" has zeros there.
    defaultProcessor: enabled || table.length > 0 ? (parameters.defaultProcessorNumber ?? null) : null,
  };
}

/** The last answer whose table follows the structure, as PROCESSOR_NUMBERs, and is followed by the key. */
let plain: { bytes: Buffer; value: Parameters; start: number; end: number } | undefined;

export function readParameters(bytes: Buffer): Parameters {
  if (plain?.bytes.length === bytes.length) {
    const { bytes: known, value, start, end } = plain;
    if (sameBytes(known, bytes, 0, start) && sameBytes(known, bytes, end, bytes.length)) {
      const table = new Array<Processor>(value.table.length);
      for (let index = 0; index < table.length; index++)
        table[index] = readProcessor(bytes, start + index * PROCESSOR_SIZE);
      const { enabled, hashTypes, key, defaultProcessor } = value;
      return { enabled, hashTypes, key, table, defaultProcessor };
    }
  }
  const value = decodeParameters(bytes);
  const start = bytes.readUInt32LE(TABLE_OFFSET);
  const end = start + value.table.length * PROCESSOR_SIZE;
  if (bytes[REVISION]! > 1 && start >= REVISION_3_SIZE && bytes.readUInt32LE(KEY_OFFSET) >= end) {
    plain = { bytes, value, start, end };
  }
  return value;
}
