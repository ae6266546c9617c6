// Receive queues and their filters: VMQ and packet coalescing.
import {
  bytes,
  enumeration,
  flags,
  hidden,
  list,
  optional,
  referenced,
  sensitive,
  since,
  struct,
  u32,
  unit,
  when,
} from '../layout';
import {
  allOptional,
  arrayOf,
  byteCount,
  givenName,
  groupAffinity,
  id,
  inOut,
  noFlags,
  object,
  type Family,
} from './common';
import { frameTotal } from './statistics';

const filterFlags = <Name extends string>(family: string, values: Record<Name, number>) =>
  flags(values, { prefix: `NDIS_RECEIVE_FILTER_${family}` });

const enabled = {
  flags: noFlags,
  enabledFilterTypes: filterFlags('', { vmqFilters: 0x1, packetCoalescingFilters: 0x2 }),
  enabledQueueTypes: filterFlags('', { vmQueues: 0x1 }),
};

export const filterCapabilities = struct(
  {
    ...enabled,
    numQueues: u32,
    supportedQueueProperties: filterFlags('', {
      msiX: 0x1,
      vmQueue: 0x2,
      lookaheadSplit: 0x4,
      dynamicProcessorAffinityChange: 0x8,
      interruptVectorCoalescing: 0x10,
      anyVlan: 0x20,
      implatMinOfQueuesMode: 0x40,
      implatSumOfQueuesMode: 0x80,
      packetCoalescingSupportedOnDefaultQueue: 0x100,
    }),
    supportedFilterTests: filterFlags('TEST_HEADER_FIELD_', { equal: 0x1, maskEqual: 0x2, notEqual: 0x4 }),
    supportedHeaders: filterFlags('', {
      macHeader: 0x1,
      ipv4Header: 0x2,
      ipv6Header: 0x4,
      arpHeader: 0x8,
      udpHeader: 0x10,
    }),
    supportedMacHeaderFields: filterFlags('MAC_HEADER_', {
      destAddr: 0x1,
      sourceAddr: 0x2,
      protocol: 0x4,
      vlanId: 0x8,
      priority: 0x10,
      packetType: 0x20,
    }),
    maxMacHeaderFilters: u32,
    maxQueueGroups: u32,
    maxQueuesPerQueueGroup: u32,
    minLookaheadSplitSize: byteCount,
    maxLookaheadSplitSize: byteCount,
    supportedARPHeaderFields: since(2, filterFlags('ARP_HEADER_', { operation: 0x1, spa: 0x2, tpa: 0x4 })),
    supportedIPv4HeaderFields: since(2, filterFlags('IPV4_HEADER_', { protocol: 0x1 })),
    supportedIPv6HeaderFields: since(2, filterFlags('IPV6_HEADER_', { protocol: 0x1 })),
    supportedUdpHeaderFields: since(2, filterFlags('UDP_HEADER_', { destPort: 0x1 })),
    maxFieldTestsPerPacketCoalescingFilter: since(2, u32),
    maxPacketCoalescingFilters: since(2, u32),
    ndisReserved: hidden(u32),
  },
  object('NDIS_RECEIVE_FILTER_CAPABILITIES', 56, 84),
);

const queueIdentity = {
  flags: flags(
    {
      perQueueReceiveIndication: 0x1,
      lookaheadSplitRequired: 0x2,
      flagsChanged: 0x10000,
      processorAffinityChanged: 0x20000,
      suggestedRecvBufferNumbersChanged: 0x40000,
      nameChanged: 0x80000,
      interruptCoalescingDomainIdChanged: 0x100000,
      qosSqIdChanged: 0x200000,
    },
    { prefix: 'NDIS_RECEIVE_QUEUE_PARAMETERS_' },
  ),
  queueType: enumeration({ unspecified: 0, vmQueue: 1 }, { prefix: 'NdisReceiveQueueType' }),
  queueId: u32,
  queueGroupId: u32,
};

const queueSettings = {
  processorAffinity: groupAffinity,
  numSuggestedReceiveBuffers: u32,
  msixTableEntry: u32,
  lookaheadSize: byteCount,
  vmName: givenName,
  queueName: givenName,
};

const queueState = enumeration(
  { undefined: 0, running: 1, paused: 2, dmaStopped: 3 },
  { prefix: 'NdisReceiveQueueOperationalState' },
);

export const queueStateChange = struct(
  { flags: noFlags, queueId: u32, queueState },
  object('NDIS_RECEIVE_QUEUE_STATE', 16),
);

export const queueParameters = struct(
  allOptional({
    ...queueIdentity,
    ...queueSettings,
    portId: since(2, u32),
    interruptCoalescingDomainId: since(2, u32),
    qosSqId: since(3, u32),
  }),
  object('NDIS_RECEIVE_QUEUE_PARAMETERS', 1084, 1092, 1096),
);

const queueInfo = struct(
  {
    ...queueIdentity,
    queueState,
    ...queueSettings,
    numFilters: since(2, u32),
    interruptCoalescingDomainId: since(2, u32),
  },
  object('NDIS_RECEIVE_QUEUE_INFO', 1084, 1092),
);

const filterType = enumeration({ undefined: 0, vmQueue: 1, packetCoalescing: 2 }, { prefix: 'NdisReceiveFilterType' });

const filters = struct(
  {
    queueId: id,
    ...arrayOf(struct({ flags: noFlags, filterType, filterId: u32 }, object('NDIS_RECEIVE_FILTER_INFO', 16))),
    flags: since(2, filterFlags('INFO_ARRAY_', { vPortIdSpecified: 0x1 })),
    vPortId: since(2, u32),
  },
  object('NDIS_RECEIVE_FILTER_INFO_ARRAY', 20, 28),
);

const headerField = <Name extends string>(header: string, values: Record<Name, number>) =>
  when('frameHeader', header.toLowerCase(), enumeration(values, { prefix: `Ndis${header}HeaderField` }));

// A union of numbers of each size and 16 bytes; the field under test decides which.
const operand = { ...sensitive('address', bytes(16)), align: 8 };

const fieldTest = struct(
  {
    flags: filterFlags('FIELD_', { macHeaderVlanUntaggedOrZero: 0x1 }),
    frameHeader: enumeration({ undefined: 0, mac: 1, arp: 2, ipv4: 3, ipv6: 4, udp: 5 }, { prefix: 'NdisFrameHeader' }),
    receiveFilterTest: enumeration(
      { undefined: 0, equal: 1, maskEqual: 2, notEqual: 3 },
      { prefix: 'NdisReceiveFilterTest' },
    ),
    macHeaderField: headerField('Mac', {
      destinationAddress: 1,
      sourceAddress: 2,
      protocol: 3,
      vlanId: 4,
      priority: 5,
      packetType: 6,
    }),
    arpHeaderField: headerField('ARP', { operation: 1, spa: 2, tpa: 3 }),
    ipv4HeaderField: headerField('IPv4', { protocol: 1 }),
    ipv6HeaderField: headerField('IPv6', { protocol: 1 }),
    udpHeaderField: headerField('Udp', { destinationPort: 1 }),
    fieldValue: operand,
    resultValue: optional(operand),
  },
  object('NDIS_RECEIVE_FILTER_FIELD_PARAMETERS', 56, 56),
);

const filter = struct(
  allOptional({
    flags: filterFlags('', { packetEncapsulation: 0x2 }),
    filterType,
    queueId: u32,
    filterId: u32,
    fieldParametersArrayOffset: hidden(u32),
    fieldParametersArrayNumElements: hidden(u32),
    fieldParametersArrayElementSize: hidden(u32),
    requestedFilterIdBitCount: u32,
    maxCoalescingDelay: since(2, unit('ms', u32)),
    vPortId: since(2, u32),
    fieldParameters: referenced(list(fieldTest), {
      offset: 'fieldParametersArrayOffset',
      count: 'fieldParametersArrayNumElements',
      stride: 'fieldParametersArrayElementSize',
    }),
  }),
  object('NDIS_RECEIVE_FILTER_PARAMETERS', 36, 44),
);

export const receiveFilter = {
  OID_RECEIVE_FILTER_HARDWARE_CAPABILITIES: {
    code: 0x00010221,
    summary: 'The queues, filters and header tests that the hardware has.',
    query: filterCapabilities,
  },
  OID_RECEIVE_FILTER_CURRENT_CAPABILITIES: {
    code: 0x0001022d,
    summary: 'The receive filter features that are turned on.',
    query: filterCapabilities,
  },
  OID_RECEIVE_FILTER_GLOBAL_PARAMETERS: {
    code: 0x00010222,
    summary: 'The kinds of filter and queue that are turned on.',
    query: struct(enabled, object('NDIS_RECEIVE_FILTER_GLOBAL_PARAMETERS', 16)),
  },
  OID_RECEIVE_FILTER_ENUM_QUEUES: {
    code: 0x00010225,
    adapterView: true,
    summary: 'The receive queues, with their owners and CPUs.',
    query: struct(arrayOf(queueInfo), object('NDIS_RECEIVE_QUEUE_INFO_ARRAY', 16)),
  },
  OID_RECEIVE_FILTER_QUEUE_PARAMETERS: {
    code: 0x00010226,
    summary: 'The settings of the queue with this queueId.',
    method: inOut(queueParameters),
    set: queueParameters,
  },
  OID_RECEIVE_FILTER_SET_FILTER: {
    code: 0x00010227,
    summary: 'Adds a filter to a queue and returns its id.',
    method: inOut(filter),
  },
  OID_RECEIVE_FILTER_ENUM_FILTERS: {
    code: 0x00010229,
    summary: 'The ids of the filters on a queue or VPort.',
    method: inOut(filters),
    bufferSize: 128 * 1024,
  },
  OID_RECEIVE_FILTER_PARAMETERS: {
    code: 0x0001022a,
    summary: 'The header tests of the filter with this filterId.',
    method: inOut(filter),
  },
  OID_PACKET_COALESCING_FILTER_MATCH_COUNT: {
    code: 0x00010235,
    summary: 'Frames that matched a coalescing filter.',
    query: frameTotal,
  },
} satisfies Family;
