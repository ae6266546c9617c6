import type { Processor } from '../../support/types';
import {
  bytes,
  flags,
  hidden,
  list,
  optional,
  processor,
  referenced,
  sensitive,
  since,
  struct,
  u16,
  u32,
} from '../layout';
import { stored, toInteger } from '../layout/numbers';
import { groupAffinity, id, noFlags, object, status, type Family } from './common';

export const HASH_BITS = {
  toeplitz: 0x1,
  ipv4: 0x100,
  tcpIpv4: 0x200,
  ipv6: 0x400,
  ipv6Ex: 0x800,
  tcpIpv6: 0x1000,
  tcpIpv6Ex: 0x2000,
  udpIpv4: 0x4000,
  udpIpv6: 0x8000,
  udpIpv6Ex: 0x10000,
} as const;

const hashInformation = flags(HASH_BITS, { prefix: ['NDIS_HASH_', 'NdisHashFunction'] });

const hashSecretKey = referenced(sensitive('key', bytes()), {
  offset: 'hashSecretKeyOffset',
  length: 'hashSecretKeySize',
});

/** Revision 1 predates processor groups: a table entry is one byte. */
const processorInGroup0 = stored<Processor>(
  { kind: 'processor' },
  1,
  (number) => ({ group: 0, number }),
  (value, path) => {
    const packed = processor.toNumber?.(value, path) as number;
    toInteger(packed & 0xffff, 0n, 0n, `${path}.group, in revision 1,`);
    return packed >>> 16;
  },
);

const capabilities = struct(
  {
    capabilitiesFlags: flags(
      {
        hashTypeTcpIpv4: 0x100,
        hashTypeTcpIpv6: 0x200,
        hashTypeTcpIpv6Ex: 0x400,
        hashTypeUdpIpv4: 0x800,
        hashTypeUdpIpv6: 0x1000,
        hashTypeUdpIpv6Ex: 0x2000,
        toeplitz: 0x1,
        messageSignaledInterrupts: 0x1000000,
        classificationAtIsr: 0x2000000,
        classificationAtDpc: 0x4000000,
        usingMsiX: 0x8000000,
        rssAvailableOnPorts: 0x10000000,
        supportsMsiX: 0x20000000,
        supportsIndependentEntryMove: 0x40000000,
      },
      { prefix: ['NDIS_RSS_CAPS_', 'NdisHashFunction'] },
    ),
    numberOfInterruptMessages: u32,
    numberOfReceiveQueues: u32,
    numberOfIndirectionTableEntries: since(2, u16),
  },
  { name: 'NDIS_RECEIVE_SCALE_CAPABILITIES', header: { type: 0x88, sizes: [16, 18, 18] } },
);

const parameters = struct(
  {
    flags: flags(
      {
        baseCpuUnchanged: 0x1,
        hashInfoUnchanged: 0x2,
        itableUnchanged: 0x4,
        hashKeyUnchanged: 0x8,
        disableRss: 0x10,
        defaultProcessorUnchanged: 0x20,
      },
      { prefix: 'NDIS_RSS_PARAM_FLAG_', size: 2 },
    ),
    baseCpuNumber: optional(u16),
    hashInformation,
    indirectionTableSize: hidden(u16),
    indirectionTableOffset: hidden(u32),
    hashSecretKeySize: hidden(u16),
    hashSecretKeyOffset: hidden(u32),
    processorMasksOffset: since(2, hidden(u32)),
    numberOfProcessorMasks: since(2, hidden(u32)),
    processorMasksEntrySize: since(2, hidden(u32)),
    defaultProcessorNumber: since(3, processor),
    indirectionTable: referenced(list(processor), {
      offset: 'indirectionTableOffset',
      length: 'indirectionTableSize',
      inRevision1: list(processorInGroup0),
    }),
    hashSecretKey,
    processorMasks: since(
      2,
      referenced(list(groupAffinity), {
        offset: 'processorMasksOffset',
        count: 'numberOfProcessorMasks',
        stride: 'processorMasksEntrySize',
      }),
    ),
  },
  { name: 'NDIS_RECEIVE_SCALE_PARAMETERS', header: { type: 0x89, sizes: [28, 40, 44], encodeFrom: 2 } },
);

const parametersV2 = struct(
  {
    flags: flags(
      {
        enableRss: 0x1,
        hashInfoChanged: 0x2,
        hashKeyChanged: 0x4,
        numberOfQueuesChanged: 0x8,
        numberOfEntriesChanged: 0x10,
      },
      { prefix: 'NDIS_RECEIVE_SCALE_PARAM_' },
    ),
    hashInformation,
    hashSecretKeySize: hidden(u32),
    hashSecretKeyOffset: hidden(u32),
    numberOfQueues: optional(u32),
    numberOfIndirectionTableEntries: optional(u32),
    hashSecretKey,
  },
  { name: 'NDIS_RECEIVE_SCALE_PARAMETERS_V2', header: { type: 0xc8, sizes: [28] } },
);

const receiveHash = struct(
  {
    flags: flags(
      { enableHash: 0x1, hashInfoUnchanged: 0x2, hashKeyUnchanged: 0x4 },
      { prefix: 'NDIS_RECEIVE_HASH_FLAG_' },
    ),
    hashInformation,
    hashSecretKeySize: hidden(u16),
    hashSecretKeyOffset: hidden(u32),
    hashSecretKey,
  },
  object('NDIS_RECEIVE_HASH_PARAMETERS', 20),
);

const move = struct(
  {
    switchId: id,
    vPortId: id,
    flags: flags({ primaryProcessor: 0x1, defaultProcessor: 0x2 }, { prefix: 'NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_' }),
    indirectionTableIndex: u16,
    targetProcessorNumber: processor,
    // Zero would read as success if the adapter never looked at the entry.
    entryStatus: optional(status, 'NDIS_STATUS_PENDING'),
  },
  { name: 'NDIS_RSS_SET_INDIRECTION_ENTRY' },
);

const moves = struct(
  {
    flags: noFlags,
    rssEntrySize: hidden(u32),
    rssEntryTableOffset: hidden(u32),
    numberOfRssEntries: hidden(u32),
    entries: referenced(list(move), {
      offset: 'rssEntryTableOffset',
      count: 'numberOfRssEntries',
      stride: 'rssEntrySize',
    }),
  },
  { name: 'NDIS_RSS_SET_INDIRECTION_ENTRIES', header: { type: 0xc9, sizes: [20] } },
);

export const rss = {
  OID_GEN_RECEIVE_SCALE_CAPABILITIES: {
    code: 0x00010203,
    summary: 'The hash types, queues and table size that RSS can use, and whether it is RSSv2.',
    query: capabilities,
  },
  OID_GEN_RECEIVE_SCALE_PARAMETERS: {
    code: 0x00010204,
    adapterView: true,
    summary: 'The RSS hash, key and whole indirection table.',
    query: parameters,
    set: parameters,
  },
  OID_GEN_RECEIVE_SCALE_PARAMETERS_V2: {
    code: 0x00010214,
    adapterView: true,
    summary: 'The RSSv2 switch, hash, key, queue count and table size.',
    query: parametersV2,
    set: parametersV2,
  },
  OID_GEN_RECEIVE_HASH: {
    code: 0x0001021f,
    adapterView: true,
    summary: 'Hashing of received packets without spreading them over CPUs.',
    query: receiveHash,
    set: receiveHash,
  },
  OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES: {
    code: 0x000102c0,
    summary: 'Moves RSSv2 table entries to other CPUs; must be sent from the CPU that they now point to.',
    path: 'synchronous',
    method: { input: moves, output: moves },
  },
} satisfies Family;
