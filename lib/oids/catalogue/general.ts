// What an adapter is, and how it is set up.
import {
  bytes,
  enumeration,
  flags,
  guid,
  hex,
  i32,
  list,
  sensitive,
  struct,
  u16,
  u32,
  u8,
  unit,
  utf16,
  boolean,
  upTo,
} from '../layout';
import { type FlagsLayout, stored } from '../layout/numbers';
import { eitherText } from '../layout/either-text';
import { byteCount, noFlags, object, type Family } from './common';

const medium = enumeration(
  {
    '802_3': 0,
    '802_5': 1,
    fddi: 2,
    wan: 3,
    localTalk: 4,
    dix: 5,
    arcnetRaw: 6,
    arcnet878_2: 7,
    atm: 8,
    wirelessWan: 9,
    irda: 10,
    bpc: 11,
    coWan: 12,
    '1394': 13,
    infiniBand: 14,
    tunnel: 15,
    native802_11: 16,
    loopback: 17,
    wiMax: 18,
    ip: 19,
  },
  { prefix: 'NdisMedium' },
);

const physicalMedium = enumeration(
  {
    unspecified: 0,
    wirelessLan: 1,
    cableModem: 2,
    phoneLine: 3,
    powerLine: 4,
    dsl: 5,
    fibreChannel: 6,
    '1394': 7,
    wirelessWan: 8,
    native802_11: 9,
    bluetooth: 10,
    infiniband: 11,
    wiMax: 12,
    uwb: 13,
    '802_3': 14,
    '802_5': 15,
    irda: 16,
    wiredWan: 17,
    wiredCoWan: 18,
    other: 19,
    native802_15_4: 20,
  },
  { prefix: 'NdisPhysicalMedium' },
);

const hardwareStatus = enumeration(
  { ready: 0, initializing: 1, reset: 2, closing: 3, notReady: 4 },
  { prefix: 'NdisHardwareStatus' },
);

const ANY_MEDIUM = {
  directed: 0x1,
  multicast: 0x2,
  allMulticast: 0x4,
  broadcast: 0x8,
  sourceRouting: 0x10,
  promiscuous: 0x20,
  smt: 0x40,
  allLocal: 0x80,
  group: 0x1000,
  allFunctional: 0x2000,
  functional: 0x4000,
  macFrame: 0x8000,
};

const WIFI = {
  rawData: 0x10000,
  directedMgmt: 0x20000,
  broadcastMgmt: 0x40000,
  multicastMgmt: 0x80000,
  allMulticastMgmt: 0x100000,
  promiscuousMgmt: 0x200000,
  rawMgmt: 0x400000,
  directedCtrl: 0x800000,
  broadcastCtrl: 0x1000000,
  promiscuousCtrl: 0x2000000,
};
const ONLY_WIFI = 0x3fe0000;

/** Wi-Fi's rawData is the bit of noLocal. It has that name when one of the bits that only Wi-Fi has comes with it. */
function packetTypes() {
  const prefix = ['NDIS_PACKET_TYPE_', 'NDIS_PACKET_TYPE_802_11_'];
  const either = flags({ ...ANY_MEDIUM, noLocal: 0x10000, ...WIFI }, { prefix });
  const fromNumber = (bits: number) =>
    either.fromNumber!(bits).filter((name) => name !== (bits & ONLY_WIFI ? 'noLocal' : 'rawData'));
  const { read } = stored(either, 4, fromNumber, either.toNumber!);
  return { ...either, fromNumber, read } as FlagsLayout<keyof typeof ANY_MEDIUM | 'noLocal' | keyof typeof WIFI>;
}

export const packetFilter = packetTypes();

const macOptions = flags(
  {
    copyLookaheadData: 0x1,
    receiveSerialized: 0x2,
    transfersNotPend: 0x4,
    noLoopback: 0x8,
    fullDuplex: 0x10,
    eotxIndication: 0x20,
    '8021pPriority': 0x40,
    supportsMacAddressOverwrite: 0x80,
    receiveAtDpc: 0x100,
    '8021qVlan': 0x200,
  },
  { prefix: 'NDIS_MAC_OPTION_' },
);

const protocolOptions = flags(
  { estimatedLength: 0x1, noLoopback: 0x2, noRsvdOnRcvpkt: 0x4, sendRestricted: 0x8 },
  { prefix: 'NDIS_PROT_OPTION_' },
);

const wmiGuid = struct(
  {
    // It names a WMI class, not the machine.
    guid: { ...guid, sensitive: undefined },
    oid: hex(u32),
    size: i32,
    flags: flags(
      {
        toOid: 0x1,
        toStatus: 0x2,
        ansiString: 0x4,
        unicodeString: 0x8,
        array: 0x10,
        allowRead: 0x20,
        allowWrite: 0x40,
        method: 0x80,
        supportCommonHeader: 0x200,
      },
      { prefix: 'fNDIS_GUID_' },
    ),
  },
  { name: 'NDIS_GUID' },
);

const isolation = struct(
  {
    flags: noFlags,
    isolationMode: enumeration(
      { none: 0, nativeVirtualSubnet: 1, externalVirtualSubnet: 2, vlan: 3 },
      { prefix: 'NdisIsolationMode' },
    ),
    allowUntaggedTraffic: boolean(),
    numRoutingDomainEntries: u32,
    firstRoutingDomainEntryOffset: u32,
    routingDomainEntries: sensitive('guid', bytes()),
  },
  object('NDIS_ISOLATION_PARAMETERS', 24),
);

const vlanId = upTo(4095, u32);

export const general = {
  OID_GEN_HARDWARE_STATUS: {
    code: 0x00010102,
    summary: 'Whether the hardware is ready for traffic.',
    query: hardwareStatus,
  },
  OID_GEN_MEDIA_SUPPORTED: {
    code: 0x00010103,
    summary: 'The frame formats that the adapter can present.',
    query: list(medium),
  },
  OID_GEN_MEDIA_IN_USE: { code: 0x00010104, summary: 'The frame formats that it presents now.', query: list(medium) },
  OID_GEN_MAXIMUM_LOOKAHEAD: {
    code: 0x00010105,
    summary: 'The most payload that a receive can show in one piece.',
    query: byteCount,
  },
  OID_GEN_MAXIMUM_FRAME_SIZE: {
    code: 0x00010106,
    summary: 'The MTU: the largest frame without its link header.',
    query: byteCount,
  },
  OID_GEN_TRANSMIT_BUFFER_SPACE: {
    code: 0x00010108,
    summary: 'Memory for frames that wait to be sent.',
    query: byteCount,
    mandatory: ['query'],
  },
  OID_GEN_RECEIVE_BUFFER_SPACE: {
    code: 0x00010109,
    summary: 'Memory for received frames.',
    query: byteCount,
    mandatory: ['query'],
  },
  OID_GEN_TRANSMIT_BLOCK_SIZE: {
    code: 0x0001010a,
    summary: 'The least send memory that one frame takes.',
    query: byteCount,
    mandatory: ['query'],
  },
  OID_GEN_RECEIVE_BLOCK_SIZE: {
    code: 0x0001010b,
    summary: 'The receive memory that one frame takes.',
    query: byteCount,
    mandatory: ['query'],
  },
  OID_GEN_VENDOR_ID: {
    code: 0x0001010c,
    summary: "The maker's three-byte IEEE code, and a byte for the model.",
    query: hex(u32),
    mandatory: ['query'],
  },
  OID_GEN_VENDOR_DESCRIPTION: {
    code: 0x0001010d,
    summary: 'What the driver calls the adapter.',
    query: eitherText(),
    mandatory: ['query'],
  },
  OID_GEN_CURRENT_PACKET_FILTER: {
    code: 0x0001010e,
    summary: 'The kinds of frame to receive. A set is for one binding; a query gives the union of all.',
    query: packetFilter,
    set: packetFilter,
    mandatory: ['set'],
  },
  OID_GEN_CURRENT_LOOKAHEAD: {
    code: 0x0001010f,
    summary: 'How much payload a receive shows in one piece.',
    query: byteCount,
    set: byteCount,
    mandatory: ['set'],
  },
  OID_GEN_DRIVER_VERSION: {
    code: 0x00010110,
    summary: 'The NDIS version that the driver was written for.',
    query: struct({ minor: u8, major: u8 }),
  },
  OID_GEN_MAXIMUM_TOTAL_SIZE: {
    code: 0x00010111,
    summary: 'The largest frame, with its link header.',
    query: byteCount,
    mandatory: ['query'],
  },
  OID_GEN_PROTOCOL_OPTIONS: {
    code: 0x00010112,
    summary: 'Hints from a protocol on how it handles frames.',
    set: protocolOptions,
  },
  OID_GEN_MAC_OPTIONS: {
    code: 0x00010113,
    summary: 'Optional traits of the driver, such as VLAN and priority tagging.',
    query: macOptions,
  },
  OID_GEN_MAXIMUM_SEND_PACKETS: {
    code: 0x00010115,
    summary: 'How many frames an NDIS 5 driver takes in one call.',
    query: unit('packets', u32),
  },
  OID_GEN_VENDOR_DRIVER_VERSION: {
    code: 0x00010116,
    summary: "The driver's own version.",
    query: struct({ minor: u16, major: u16 }),
    mandatory: ['query'],
  },
  OID_GEN_SUPPORTED_GUIDS: {
    code: 0x00010117,
    summary: "The driver's own WMI classes, and the OID or status behind each.",
    query: list(wmiGuid),
  },
  OID_GEN_TRANSPORT_HEADER_OFFSET: {
    code: 0x00010119,
    summary: "Where a protocol's header starts in its frames.",
    set: struct({
      protocolType: enumeration(
        { default: 0, tcpIp: 2, ip6: 3, ipx: 6, nbf: 7 },
        { prefix: 'NDIS_PROTOCOL_ID_', size: 2 },
      ),
      headerOffset: unit('bytes', u16),
    }),
  },
  OID_GEN_MEDIA_CAPABILITIES: {
    code: 0x00010201,
    summary: 'Whether the medium can send, receive or both.',
    query: flags({ transmit: 0x1, receive: 0x2 }, { prefix: 'NDIS_MEDIA_CAP_' }),
  },
  OID_GEN_PHYSICAL_MEDIUM: {
    code: 0x00010202,
    summary: 'The physical medium, with Ethernet shown as unspecified.',
    query: physicalMedium,
  },
  OID_GEN_PHYSICAL_MEDIUM_EX: { code: 0x00010213, summary: 'The physical medium.', query: physicalMedium },
  OID_GEN_MACHINE_NAME: {
    code: 0x0001021a,
    summary: "Tells the driver the computer's name.",
    set: sensitive('name', utf16()),
  },
  OID_GEN_VLAN_ID: {
    code: 0x0001021c,
    summary: 'The VLAN that the adapter tags and filters for; 0 for none.',
    query: vlanId,
    set: vlanId,
  },
  OID_GEN_ISOLATION_PARAMETERS: {
    code: 0x00010300,
    summary: "How a virtual machine's port keeps tenants apart. The routing domains stay bytes.",
    query: isolation,
  },
  OID_GEN_FRIENDLY_NAME: { code: 0x00020216, summary: 'The name that Device Manager shows.', query: utf16() },
} satisfies Family;
