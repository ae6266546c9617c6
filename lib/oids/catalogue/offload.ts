import { bits, counter, enumeration, flags, reserved, since, struct, u16, u32, u64 } from '../layout';
import { allOptional, byteCount, noFlags, object, octets, packets, type Family } from './common';
import { encapsulation, encapsulationTypes, offloads, supportBits } from './offload-capabilities';

const PREFIX = 'NDIS_OFFLOAD_PARAMETERS_';

/** One byte of NDIS_OFFLOAD_PARAMETERS. Zero, which a field that is left out gets, changes nothing. */
const setting = <Name extends string>(family: string, values: Record<Name, number>) =>
  enumeration<Name | 'noChange'>({ noChange: 0, ...values }, { prefix: [PREFIX + family, PREFIX], size: 1 });
const toggle = (family: string) => setting(family, { disabled: 1, enabled: 2 });
const ipsec = (family: string) => setting(family, { disabled: 1, ahEnabled: 2, espEnabled: 3, ahAndEspEnabled: 4 });
const checksum = setting('', { txRxDisabled: 1, txEnabledRxDisabled: 2, rxEnabledTxDisabled: 3, txRxEnabled: 4 });
const onOff = (size: 1 | 4) => enumeration({ noChange: 0, on: 1, off: 2 }, { prefix: 'NDIS_OFFLOAD_SET_', size });

const parameters = struct(
  allOptional({
    ipv4Checksum: checksum,
    tcpIPv4Checksum: checksum,
    udpIPv4Checksum: checksum,
    tcpIPv6Checksum: checksum,
    udpIPv6Checksum: checksum,
    lsoV1: toggle('LSOV1_'),
    ipsecV1: ipsec('IPSECV1_'),
    lsoV2IPv4: toggle('LSOV2_'),
    lsoV2IPv6: toggle('LSOV2_'),
    tcpConnectionIPv4: toggle('CONNECTION_OFFLOAD_'),
    tcpConnectionIPv6: toggle('CONNECTION_OFFLOAD_'),
    flags: flags({ skipRegistryUpdate: 0x1 }, { prefix: PREFIX }),
    ipsecV2: since(2, ipsec('IPSECV2_')),
    ipsecV2IPv4: since(2, ipsec('IPSECV2_')),
    rscIPv4: since(3, toggle('RSC_')),
    rscIPv6: since(3, toggle('RSC_')),
    encapsulatedPacketTaskOffload: since(3, onOff(1)),
    encapsulationTypes: since(3, encapsulationTypes),
    // The port shares a union with a ULONG.
    vxlanUDPPortNumber: since(4, { ...u16, align: 4 }),
    padding: reserved(2),
    udpSegmentation: since(5, struct(allOptional({ ipv4: toggle('USO_'), ipv6: toggle('USO_') }))),
  }),
  // NetAdapterCx refuses anything shorter than revision 3.
  { name: 'NDIS_OFFLOAD_PARAMETERS', header: { type: 0x80, sizes: [20, 22, 26, 32, 34], encodeFrom: 3 } },
);

const framing = struct(allOptional({ enabled: onOff(4), encapsulationType: encapsulation, headerSize: byteCount }));

export const offloadEncapsulation = struct(allOptional({ ipv4: framing, ipv6: framing }), {
  name: 'NDIS_OFFLOAD_ENCAPSULATION',
  header: { type: 0xa8, sizes: [28] },
});

export const connectionOffload = struct(
  {
    encapsulation,
    supportIPv4: supportBits,
    supportIPv6: supportBits,
    supportIPv6ExtensionHeaders: supportBits,
    supportSack: supportBits,
    congestionAlgorithm: since(2, bits(4, u32)),
    tcpConnectionOffloadCapacity: u32,
    flags: noFlags,
  },
  object('NDIS_TCP_CONNECTION_OFFLOAD', 20, 20),
);

const rscStatistics = struct(
  { coalescedPkts: packets, coalescedOctets: octets, coalesceEvents: counter(u64), aborts: counter(u64) },
  object('NDIS_RSC_STATISTICS_INFO', 40),
);

export const offload = {
  OID_TCP_OFFLOAD_HARDWARE_CAPABILITIES: {
    code: 0xfc01020d,
    summary: 'The checksum, segmentation, coalescing and tunnel offloads that the hardware has.',
    query: offloads,
  },
  OID_TCP_OFFLOAD_CURRENT_CONFIG: { code: 0xfc01020b, summary: 'The offloads that are turned on.', query: offloads },
  OID_TCP_OFFLOAD_PARAMETERS: {
    code: 0xfc01020c,
    summary: 'Turns offloads on or off. What is left out stays as it is.',
    set: parameters,
  },
  OID_OFFLOAD_ENCAPSULATION: {
    code: 0x0101010a,
    summary: 'The link header that offloaded frames have, for each IP version.',
    query: offloadEncapsulation,
    set: offloadEncapsulation,
  },
  OID_TCP_CONNECTION_OFFLOAD_HARDWARE_CAPABILITIES: {
    code: 0xfc01020f,
    summary: 'What the hardware can take over of whole TCP connections.',
    query: connectionOffload,
  },
  OID_TCP_CONNECTION_OFFLOAD_CURRENT_CONFIG: {
    code: 0xfc01020e,
    summary: 'What is turned on of TCP connection offload.',
    query: connectionOffload,
  },
  OID_TCP_RSC_STATISTICS: {
    code: 0x0002021d,
    summary: 'How much receive segment coalescing has merged.',
    query: rscStatistics,
  },
} satisfies Family;
