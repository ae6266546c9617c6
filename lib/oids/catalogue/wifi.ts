// The OID_DOT11_* reads and indications of Native 802.11. Field names leave out their Hungarian prefixes.
import { ansi, boolean, bytes, counter, enumeration, flags, gauge, hex, hidden, list, mac } from '../layout';
import { referenced, reserved, struct, u8, u16, u32, u64, unit } from '../layout';
import { records } from '../layout/records';
import type { Layout } from '../layout/types';
import { byteCount, type Family, object, onMedium } from './common';
import { beacon, ssid } from './ssid';
import { rssi } from './wifi-legacy';

const phyType = enumeration(
  { unknown: 0, fhss: 1, dsss: 2, irbaseband: 3, ofdm: 4, hrdsss: 5, erp: 6, ht: 7, vht: 8, dmg: 9, he: 10, eht: 11 },
  { prefix: 'dot11_phy_type_' },
);

const bssType = enumeration({ infrastructure: 1, independent: 2, any: 3 }, { prefix: 'dot11_BSS_type_' });

const MODES = {
  station: 0x1,
  ap: 0x2,
  extensibleStation: 0x4,
  extensibleAp: 0x8,
  wfdDevice: 0x10,
  wfdGroupOwner: 0x20,
  wfdClient: 0x40,
  manufacturing: 0x40000000,
  networkMonitor: 0x80000000,
};
const modeNames = { prefix: 'DOT11_OPERATION_MODE_' };

const currentMode = struct(
  { reserved: reserved(4), currentOpMode: enumeration({ unknown: 0, ...MODES }, modeNames) },
  { name: 'DOT11_CURRENT_OPERATION_MODE' },
);

const modeCapability = struct(
  {
    reserved: reserved(4),
    majorVersion: u32,
    minorVersion: u32,
    numOfTXBuffers: u32,
    numOfRXBuffers: u32,
    opModeCapability: flags(MODES, modeNames),
  },
  { name: 'DOT11_OPERATION_MODE_CAPABILITY' },
);

/** After encoding, `finish` fills in what the value does not hold. */
function finished<L extends Layout>(layout: L, finish: (buffer: Buffer, at: number) => void): L {
  const write: Layout['write'] = (out, at, value, path) => {
    layout.write(out, at, value, path);
    finish(out.buffer, at);
  };
  return { ...layout, write };
}

/** The header's Size counts one element of the list, which an empty list lacks, so decoding cannot go by it. */
const headed = <L extends Layout>(layout: L, size: number): L =>
  finished(layout, (buffer, at) => buffer.set([0x80, 1, size & 0xff, size >> 8], at));

/** These lists give their length twice: what is there, and what a larger buffer would get. */
function framed<L extends Layout>(layout: L, headerSize?: number): L {
  const offset = headerSize === undefined ? 0 : 4;
  return finished(headerSize === undefined ? layout : headed(layout, headerSize), (buffer, at) =>
    buffer.copyWithin(at + offset + 4, at + offset, at + offset + 4),
  );
}

const counts = { numOfEntries: hidden(u32), totalNumOfEntries: hidden(u32) };
const head = { header: hidden(u32), ...counts };
const entries = <L extends Layout>(element: L) => referenced(list(element), { count: 'numOfEntries' });

const phyTypes = framed(struct({ ...counts, phyType: entries(phyType) }, { name: 'DOT11_SUPPORTED_PHY_TYPES' }));
const phyIds = framed(struct({ ...head, phyId: entries(u32) }, { name: 'DOT11_PHY_ID_LIST' }), 16);
const ssids = framed(struct({ ...head, ssids: entries(ssid) }, { name: 'DOT11_SSID_LIST' }), 48);
const bssids = framed(struct({ ...head, bssids: entries(mac) }, { name: 'DOT11_BSSID_LIST' }), 20);

const total = counter(u64);
const quality = <L extends Layout>(layout: L) => gauge(unit('%', layout));

const association = struct(
  {
    peerMacAddress: mac,
    bssid: mac,
    capabilityInformation: hex(u16),
    listenInterval: u16,
    peerSupportedRates: bytes(255),
    associationID: u16,
    associationState: enumeration(
      { zero: 0, unauthUnassoc: 1, authUnassoc: 2, authAssoc: 3 },
      { prefix: 'dot11_assoc_state_' },
    ),
    powerMode: enumeration({ unknown: 0, active: 1, powersave: 2 }, { prefix: 'dot11_power_mode_' }),
    associationUpTime: u64,
    numOfTxPacketSuccesses: total,
    numOfTxPacketFailures: total,
    numOfRxPacketSuccesses: total,
    numOfRxPacketFailures: total,
  },
  { name: 'DOT11_ASSOCIATION_INFO_EX' },
);

const associations = framed(
  struct({ ...head, assocInfo: entries(association) }, { name: 'DOT11_ASSOCIATION_INFO_LIST' }),
  344,
);

const network = struct(
  {
    phyId: u32,
    chCenterFrequency: unit('MHz', u32),
    padding: reserved(8),
    bssid: mac,
    bssType,
    rssi,
    linkQuality: quality(u32),
    inRegDomain: boolean(),
    beaconPeriod: u16,
    timestamp: gauge(u64),
    hostTimestamp: gauge(u64),
    capabilityInformation: hex(u16),
    bufferLength: hidden(u32),
    buffer: referenced(beacon, { length: 'bufferLength' }),
  },
  { name: 'DOT11_BSS_ENTRY' },
);

const extent = (view: DataView, at: number) => network.minSize + view.getUint32(at + network.minSize - 4, true);

const networks = framed(
  struct(
    {
      header: hidden(u32),
      numOfBytes: hidden(u32),
      totalNumOfBytes: hidden(u32),
      buffer: referenced(records(network, { extent }), { length: 'numOfBytes' }),
    },
    { name: 'DOT11_BYTE_ARRAY' },
  ),
  16,
);

const macCounters = struct(
  {
    transmittedFrameCount: total,
    receivedFrameCount: total,
    transmittedFailureFrameCount: total,
    receivedFailureFrameCount: total,
    wepExcludedCount: total,
    tkipLocalMICFailures: total,
    tkipReplays: total,
    tkipICVErrorCount: total,
    ccmpReplays: total,
    ccmpDecryptErrors: total,
    wepUndecryptableCount: total,
    wepICVErrorCount: total,
    decryptSuccessCount: total,
    decryptFailureCount: total,
  },
  { name: 'DOT11_MAC_FRAME_STATISTICS' },
);

const phyCounters = struct(
  {
    transmittedFrameCount: total,
    multicastTransmittedFrameCount: total,
    failedCount: total,
    retryCount: total,
    multipleRetryCount: total,
    maxTXLifetimeExceededCount: total,
    transmittedFragmentCount: total,
    rtsSuccessCount: total,
    rtsFailureCount: total,
    ackFailureCount: total,
    receivedFrameCount: total,
    multicastReceivedFrameCount: total,
    promiscuousReceivedFrameCount: total,
    maxRXLifetimeExceededCount: total,
    frameDuplicateCount: total,
    receivedFragmentCount: total,
    promiscuousReceivedFragmentCount: total,
    fcsErrorCount: total,
  },
  { name: 'DOT11_PHY_FRAME_STATISTICS' },
);

const statistics = headed(
  struct(
    {
      header: hidden(u32),
      fourWayHandshakeFailures: total,
      tkipCounterMeasuresInvoked: total,
      reserved: reserved(8),
      macUcastCounters: macCounters,
      macMcastCounters: macCounters,
      phyCounters: list(phyCounters),
    },
    { name: 'DOT11_STATISTICS' },
  ),
  400,
);

export const linkQuality = struct(
  {
    linkQualityListSize: hidden(u32),
    linkQualityListOffset: hidden(u32),
    entries: referenced(
      list(struct({ peerMacAddr: mac, linkQuality: quality(u8) }, { name: 'DOT11_LINK_QUALITY_ENTRY' })),
      {
        offset: 'linkQualityListOffset',
        count: 'linkQualityListSize',
      },
    ),
  },
  object('DOT11_LINK_QUALITY_PARAMETERS', 12),
);

export const phyState = struct(
  { phyId: u32, hardwarePhyState: boolean(), softwarePhyState: boolean() },
  object('DOT11_PHY_STATE_PARAMETERS', 12),
);

export const connectionStart = struct(
  { bssType, adhocBSSID: mac, adhocSSID: ssid },
  object('DOT11_CONNECTION_START_PARAMETERS', 52),
);

export const connectionCompletion = struct({ status: hex(u32) }, object('DOT11_CONNECTION_COMPLETION_PARAMETERS', 8));

const vendorData = { ihvDataOffset: u32, ihvDataSize: u32 };

export const associationStart = struct(
  { macAddr: mac, ssid, ...vendorData },
  object('DOT11_ASSOCIATION_START_PARAMETERS', 56),
);

export const disassociation = struct(
  { macAddr: mac, reason: hex(u32), ...vendorData },
  object('DOT11_DISASSOCIATION_PARAMETERS', 24),
);

export const wifi = onMedium('wifi', {
  OID_DOT11_OPERATION_MODE_CAPABILITY: {
    code: 0x0d010307,
    summary: 'The roles that the adapter can take, such as networkMonitor.',
    query: modeCapability,
  },
  OID_DOT11_CURRENT_OPERATION_MODE: { code: 0x0d010308, summary: 'The role that it has now.', query: currentMode },
  OID_DOT11_CURRENT_PHY_TYPE: { code: 0x0d01030c, summary: 'The kind of radio in use.', query: phyType },
  OID_DOT11_NIC_POWER_STATE: { code: 0x0d010311, summary: 'Whether software has the radio on.', query: boolean() },
  OID_DOT11_BEACON_PERIOD: { code: 0x0d01031b, summary: 'The time between beacons, in units of 1,024 us.', query: u32 },
  OID_DOT11_MAC_ADDRESS: { code: 0x0d01031e, summary: "The station's own address.", query: mac },
  OID_DOT11_RTS_THRESHOLD: { code: 0x0d01031f, summary: 'Longer frames are announced first.', query: byteCount },
  OID_DOT11_FRAGMENTATION_THRESHOLD: {
    code: 0x0d010322,
    summary: 'Longer frames are sent in fragments.',
    query: byteCount,
  },
  OID_DOT11_SUPPORTED_PHY_TYPES: {
    code: 0x0d010326,
    summary: "The adapter's radios. A PHY id is a place in this list.",
    query: phyTypes,
  },
  OID_DOT11_CURRENT_CHANNEL: { code: 0x0d010335, summary: 'The channel of a 2.4 GHz radio.', query: u32 },
  OID_DOT11_CURRENT_FREQUENCY: {
    code: 0x0d010342,
    summary: 'The channel of a 5 GHz radio: a channel number, despite the name.',
    query: u32,
  },
  OID_DOT11_COUNTRY_STRING: { code: 0x0d01034c, summary: 'The country whose rules the radio follows.', query: ansi(3) },
  OID_DOT11_CURRENT_ADDRESS: { code: 0x0d010702, summary: 'The MAC address in use.', query: mac },
  OID_DOT11_PERMANENT_ADDRESS: {
    code: 0x0d010703,
    summary: 'The MAC address that the hardware came with.',
    query: mac,
  },
  OID_DOT11_ENUM_BSS_LIST: {
    code: 0x0e010179,
    summary: "The networks that the last scan found. The input is a country string, such as 'US ', or empty.",
    method: { input: ansi(3), output: networks },
    bufferSize: 262144,
  },
  OID_DOT11_DESIRED_SSID_LIST: { code: 0x0e01017c, summary: 'The networks that it may join.', query: ssids },
  OID_DOT11_DESIRED_BSSID_LIST: { code: 0x0e01017e, summary: 'The access points that it may join.', query: bssids },
  OID_DOT11_DESIRED_BSS_TYPE: { code: 0x0e01017f, summary: 'The kind of network that it may join.', query: bssType },
  OID_DOT11_ENUM_ASSOCIATION_INFO: {
    code: 0x0e01018d,
    summary: 'The access point or peers that the station is associated with.',
    query: associations,
  },
  OID_DOT11_HARDWARE_PHY_STATE: {
    code: 0x0e010190,
    summary: 'Whether the hardware switch has the radio on.',
    query: boolean(),
  },
  OID_DOT11_CURRENT_PHY_ID: { code: 0x0e010192, summary: 'The radio that other OIDs speak of.', query: u32 },
  OID_DOT11_ACTIVE_PHY_LIST: { code: 0x0e010195, summary: 'The radios that the connection uses.', query: phyIds },
  OID_DOT11_STATISTICS: { code: 0x0e020183, summary: 'Counters of the MAC, and of each radio.', query: statistics },
} satisfies Family);
