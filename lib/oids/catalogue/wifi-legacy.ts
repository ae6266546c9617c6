// The OID_802_11_* reads, which Wi-Fi tools and RNDIS dongles have used since Windows XP.
import { boolean, bytes, counter, enumeration, gauge, hidden, i32, list, mac, referenced, reserved } from '../layout';
import { struct, u32, u64, unit } from '../layout';
import { records } from '../layout/records';
import { byteCount, type Family, onMedium } from './common';
import { elements, ssid } from './ssid';

export const rssi = gauge(unit('dBm', i32));

const prefix = 'Ndis802_11';
const networkType = enumeration({ fh: 0, ds: 1, ofdm5: 2, ofdm24: 3, automode: 4 }, { prefix });
const infrastructureMode = enumeration({ ibss: 0, infrastructure: 1, autoUnknown: 2 }, { prefix });

const authenticationMode = enumeration(
  { open: 0, shared: 1, autoSwitch: 2, wpa: 3, wpaPsk: 4, wpaNone: 5, wpa2: 6, wpa2Psk: 7, wpa3: 8, wpa3Sae: 9 },
  { prefix: 'Ndis802_11AuthMode' },
);

const encryptionStatus = enumeration(
  {
    encryption1Enabled: 0,
    encryptionDisabled: 1,
    encryption1KeyAbsent: 2,
    encryptionNotSupported: 3,
    encryption2Enabled: 4,
    encryption2KeyAbsent: 5,
    encryption3Enabled: 6,
    encryption3KeyAbsent: 7,
  },
  { prefix },
);

const hopping = struct(
  { length: u32, hopPattern: u32, hopSet: u32, dwellTime: u32 },
  { name: 'NDIS_802_11_CONFIGURATION_FH' },
);

const configuration = struct(
  { length: u32, beaconPeriod: u32, atimWindow: u32, dsConfig: unit('kHz', u32), fhConfig: hopping },
  { name: 'NDIS_802_11_CONFIGURATION' },
);

const network = struct(
  {
    length: hidden(u32),
    macAddress: mac,
    reserved: reserved(2),
    ssid,
    privacy: boolean(4),
    rssi,
    networkTypeInUse: networkType,
    configuration,
    infrastructureMode,
    supportedRates: bytes(16),
    ieLength: hidden(u32),
    ies: referenced(elements, { length: 'ieLength' }),
  },
  { name: 'NDIS_WLAN_BSSID_EX' },
);

const networks = struct(
  {
    numberOfItems: hidden(u32),
    bssid: gauge(records(network, { extent: (view, at) => view.getUint32(at, true), selfSized: 4, counted: true })),
  },
  { name: 'NDIS_802_11_BSSID_LIST_EX' },
);

const networkTypes = struct(
  { numberOfItems: hidden(u32), networkType: referenced(list(networkType), { count: 'numberOfItems' }) },
  { name: 'NDIS_802_11_NETWORK_TYPE_LIST' },
);

const total = counter(u64);

const statistics = struct(
  {
    length: u32,
    transmittedFragmentCount: total,
    multicastTransmittedFrameCount: total,
    failedCount: total,
    retryCount: total,
    multipleRetryCount: total,
    rtsSuccessCount: total,
    rtsFailureCount: total,
    ackFailureCount: total,
    frameDuplicateCount: total,
    receivedFragmentCount: total,
    multicastReceivedFrameCount: total,
    fcsErrorCount: total,
    tkipLocalMICFailures: total,
    tkipICVErrorCount: total,
    tkipCounterMeasuresInvoked: total,
    tkipReplays: total,
    ccmpFormatErrors: total,
    ccmpReplays: total,
    ccmpDecryptErrors: total,
    fourWayHandshakeFailures: total,
    wepUndecryptableCount: total,
    wepICVErrorCount: total,
    decryptSuccessCount: total,
    decryptFailureCount: total,
  },
  { name: 'NDIS_802_11_STATISTICS' },
);

export const wifiLegacy = onMedium('wifi', {
  OID_802_11_BSSID: { code: 0x0d010101, summary: 'The address of the access point in use.', query: mac },
  OID_802_11_SSID: {
    code: 0x0d010102,
    summary: 'The name of the network in use; empty if there is none.',
    query: ssid,
  },
  OID_802_11_INFRASTRUCTURE_MODE: {
    code: 0x0d010108,
    summary: 'Whether the station joins access points or ad hoc networks.',
    query: infrastructureMode,
  },
  OID_802_11_AUTHENTICATION_MODE: {
    code: 0x0d010118,
    summary: 'How the station proves itself to a network.',
    query: authenticationMode,
  },
  OID_802_11_ENCRYPTION_STATUS: {
    code: 0x0d01011b,
    summary: 'The strongest cipher that is enabled (1 is WEP, 2 TKIP, 3 AES), and whether it has a key.',
    query: encryptionStatus,
  },
  OID_802_11_NETWORK_TYPES_SUPPORTED: {
    code: 0x0d010203,
    summary: 'The kinds of radio that the adapter has.',
    query: networkTypes,
  },
  OID_802_11_NETWORK_TYPE_IN_USE: { code: 0x0d010204, summary: 'The kind of radio in use.', query: networkType },
  OID_802_11_TX_POWER_LEVEL: { code: 0x0d010205, summary: 'The power of the transmitter, in mW.', query: u32 },
  OID_802_11_RSSI: { code: 0x0d010206, summary: 'The strength of the received signal.', query: rssi },
  OID_802_11_FRAGMENTATION_THRESHOLD: {
    code: 0x0d010209,
    summary: 'Longer frames are sent in fragments.',
    query: byteCount,
  },
  OID_802_11_RTS_THRESHOLD: { code: 0x0d01020a, summary: 'Longer frames are announced first.', query: byteCount },
  OID_802_11_NUMBER_OF_ANTENNAS: { code: 0x0d01020b, summary: 'How many antennas the radio has.', query: u32 },
  OID_802_11_CONFIGURATION: {
    code: 0x0d010211,
    summary: "The radio's settings; dsConfig is the frequency of its channel.",
    query: configuration,
  },
  OID_802_11_POWER_MODE: {
    code: 0x0d010216,
    summary: 'Whether the radio stays awake (cam) or saves power.',
    query: enumeration({ cam: 0, maxPsp: 1, fastPsp: 2 }, { prefix: 'Ndis802_11PowerMode' }),
  },
  OID_802_11_BSSID_LIST: {
    code: 0x0d010217,
    summary: 'The networks that the last scan found.',
    query: networks,
    bufferSize: 65536,
  },
  OID_802_11_STATISTICS: { code: 0x0d020212, summary: 'Counters of the radio and its ciphers.', query: statistics },
} satisfies Family);
