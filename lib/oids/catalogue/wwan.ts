// Mobile broadband. Each NDIS_WWAN_ structure wraps a WWAN_ one, whose fields stand here beside the status.
import {
  enumeration,
  flags,
  gauge,
  hex,
  hidden,
  list,
  optional,
  referenced,
  reserved,
  sensitive,
  since,
} from '../layout';
import { struct, u8, u32, utf16 } from '../layout';
import type { Layout } from '../layout/types';
import { type Family, object, onMedium } from './common';

/** Unless it is success, the fields after it mean nothing. */
const status = enumeration(
  {
    success: 0,
    busy: 0xc0040002,
    failure: 0xc0040003,
    simNotInserted: 0xc0040004,
    badSim: 0xc0040005,
    pinRequired: 0xc0040006,
    notRegistered: 0x40040008,
    noDeviceSupport: 0xc004000a,
    providerNotVisible: 0x4004000b,
    dataClassNotAvailable: 0x4004000c,
    notInitialized: 0xc004000f,
    voiceCallInProgress: 0x40040010,
    serviceNotActivated: 0xc0040012,
    radioPowerOff: 0xc0040015,
    invalidParameters: 0xc0040016,
    notSupported: 0xc0040020,
    operationTimeout: 0xc0040021,
  },
  { prefix: 'WWAN_STATUS_' },
);

const cellularClass = enumeration({ unknown: 0, gsm: 1, cdma: 2 }, { prefix: 'WwanCellularClass' });
const dataClass = flags(
  {
    gprs: 0x1,
    edge: 0x2,
    umts: 0x4,
    hsdpa: 0x8,
    hsupa: 0x10,
    lte: 0x20,
    '5g': 0x40,
    tdscdma: 0x1000,
    '1xrtt': 0x10000,
    '1xevdo': 0x20000,
    '1xevdoReva': 0x40000,
    '1xevdv': 0x80000,
    '3xrtt': 0x100000,
    '1xevdoRevb': 0x200000,
    umb: 0x400000,
    custom: 0x80000000,
  },
  { prefix: 'WWAN_DATA_CLASS_' },
);
const radio = enumeration({ off: 0, on: 1 }, { prefix: 'WwanRadio' });
const identifier = (length: number) => sensitive('name', utf16(length));

/** WWAN_LIST_HEADER, and the elements that follow the structure. */
const listSince = <L extends Layout>(revision: number, type: number, element: L) => ({
  elementType: since(revision, optional(u32, type)),
  elementCount: since(revision, hidden(u32)),
  elements: since(revision, referenced(list(element), { count: 'elementCount' })),
});

const driverCaps = struct(
  {
    majorVersion: u32,
    minorVersion: u32,
    driverCaps: flags({ ude: 0x1 }, { prefix: 'WWAN_DRIVER_CAPS_' }),
  },
  object('NDIS_WWAN_DRIVER_CAPS', 16),
);

export const deviceCaps = struct(
  {
    status,
    deviceType: enumeration({ unknown: 0, embedded: 1, removable: 2, remote: 3 }, { prefix: 'WwanDeviceType' }),
    cellularClass,
    voiceClass: enumeration(
      { unknown: 0, noVoice: 1, separateVoiceData: 2, simultaneousVoiceData: 3 },
      { prefix: 'WwanVoiceClass' },
    ),
    simClass: enumeration({ unknown: 0, simLogical: 1, simRemovable: 2, simRemote: 3 }, { prefix: 'WwanSimClass' }),
    dataClass,
    customDataClass: utf16(12),
    gsmBandClass: hex(u32),
    cdmaBandClass: hex(u32),
    customBandClass: utf16(20),
    smsCaps: flags({ pduReceive: 0x1, pduSend: 0x2, textReceive: 0x4, textSend: 0x8 }, { prefix: 'WWAN_SMS_CAPS_' }),
    controlCaps: flags(
      {
        regManual: 0x1,
        hwRadioSwitch: 0x2,
        cdmaMobileIp: 0x4,
        cdmaSimpleIp: 0x8,
        protectUniqueid: 0x10,
        modelMultiCarrier: 0x20,
        ussd: 0x40,
        multiMode: 0x80,
        esim: 0x100,
        uePolicyRsd: 0x200,
        simHotswapCapable: 0x400,
        ethernetPduSession: 0x800,
        unstructuredPduSession: 0x1000,
        reflectiveQos: 0x2000,
        useUrspRuleOnEpc: 0x4000,
      },
      { prefix: 'WWAN_CTRL_CAPS_' },
    ),
    deviceId: identifier(18),
    manufacturer: utf16(32),
    model: utf16(32),
    firmwareInfo: utf16(32),
    maxActivatedContexts: u32,
    authAlgoCaps: since(2, flags({ sim: 0x1, aka: 0x2, akaPrime: 0x4 }, { prefix: 'WWAN_AUTH_ALGO_CAPS_' })),
    ...listSince(2, 13, cellularClass),
  },
  object('NDIS_WWAN_DEVICE_CAPS', 340, 352),
);

// Releases of Windows put different fields after these, under one revision. They and the phone numbers are left out.
export const readyInfo = struct(
  {
    readyState: enumeration(
      {
        off: 0,
        initialized: 1,
        simNotInserted: 2,
        badSim: 3,
        failure: 4,
        notActivated: 5,
        deviceLocked: 6,
        noEsimProfile: 7,
      },
      { prefix: 'WwanReadyState' },
    ),
    emergencyMode: enumeration({ off: 0, on: 1 }, { prefix: 'WwanEmergencyMode' }),
    subscriberId: identifier(16),
    simIccId: identifier(21),
    cdmaShortMsgSize: u8,
    padding: reserved(17),
  },
  object('NDIS_WWAN_READY_INFO', 96, 104),
);

export const radioState = struct(
  { status, hwRadioState: radio, swRadioState: radio },
  object('NDIS_WWAN_RADIO_STATE', 16),
);

export const registrationState = struct(
  {
    status,
    nwError: u32,
    registerState: enumeration(
      { unknown: 0, deregistered: 1, searching: 2, home: 3, roaming: 4, partner: 5, denied: 6 },
      { prefix: 'WwanRegisterState' },
    ),
    registerMode: enumeration({ unknown: 0, automatic: 1, manual: 2 }, { prefix: 'WwanRegisterMode' }),
    providerId: utf16(7),
    providerName: utf16(21),
    roamingText: utf16(64),
    regFlags: since(2, flags({ noManualReg: 0x1, psAutoAttach: 0x2 }, { prefix: 'WWAN_REG_FLAGS_' })),
    currentCellularClass: since(2, cellularClass),
    // Its page calls the revision that adds this 3, and the header 4.
    preferredDataClasses: since(3, dataClass),
  },
  object('NDIS_WWAN_REGISTRATION_STATE', 204, 212, 216, 216),
);

const signal = struct(
  { rsrp: gauge(u32), rsrpThreshold: u32, snr: gauge(u32), snrThreshold: u32, dataClass },
  { name: 'WWAN_SIGNAL_STATE_EXT' },
);

export const signalState = struct(
  {
    status,
    rssi: gauge(u32),
    errorRate: gauge(u32),
    rssiInterval: u32,
    rssiThreshold: u32,
    ...listSince(3, 18, signal),
  },
  object('NDIS_WWAN_SIGNAL_STATE', 24, 24, 32),
);

export const wwan = onMedium('wwan', {
  OID_WWAN_DRIVER_CAPS: {
    code: 0x0e010100,
    summary: 'The version of the mobile broadband model that the driver follows.',
    query: driverCaps,
  },
  OID_WWAN_DEVICE_CAPS: {
    code: 0x0e010101,
    summary: "The modem's make, IMEI, and the networks that it can use.",
    deferred: true,
    query: deviceCaps,
  },
  OID_WWAN_READY_INFO: {
    code: 0x0e010102,
    summary: "Whether the modem and its SIM are ready, and the subscriber's ids.",
    deferred: true,
    query: readyInfo,
  },
  OID_WWAN_RADIO_STATE: {
    code: 0x0e010103,
    summary: 'Whether the hardware switch and software have the radio on.',
    deferred: true,
    query: radioState,
  },
  OID_WWAN_REGISTER_STATE: {
    code: 0x0e010109,
    summary: 'The network that the modem is registered with.',
    deferred: true,
    query: registrationState,
  },
  OID_WWAN_SIGNAL_STATE: {
    code: 0x0e01010b,
    summary: 'The signal, in codes: rssi 0 to 31 is -113 to -51 dBm in steps of 2, and 99 is unknown.',
    deferred: true,
    query: signalState,
  },
} satisfies Family);
