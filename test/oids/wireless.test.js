'use strict';

const assert = require('node:assert/strict');
const { decode, decodeIndication, dump, encode, openSimulator, openSnapshot } = require('../..');

/** `size` bytes, with each part at its offset: a number is a ULONG, and a string is hex. */
function build(size, parts) {
  const bytes = Buffer.alloc(size);
  for (const [offset, part] of Object.entries(parts)) {
    if (typeof part === 'number') bytes.writeInt32LE(part | 0, Number(offset));
    else Buffer.from(part, 'hex').copy(bytes, Number(offset));
  }
  return bytes;
}

const header = (revision, size) => 0x80 | (revision << 8) | (size << 16);
const wide = (text) => Buffer.from(text, 'utf16le');
const BSSID = '3cfdfea1b2c3';
const SSID = Buffer.from('Café Nord');
const BEACON = Buffer.concat([Buffer.from([0, SSID.length]), SSID, Buffer.from('030106', 'hex')]);

const legacyEntry = (length, rssi) =>
  build(length, {
    0: length,
    4: BSSID,
    12: SSID.length,
    16: SSID,
    48: 1,
    52: rssi,
    72: 2437000,
    112: BEACON.length,
    116: BEACON,
  });
const LEGACY_LIST = Buffer.concat([
  build(4, { 0: 2 }),
  legacyEntry(132, -40),
  legacyEntry(160, -71),
  Buffer.alloc(200),
]);

const nativeEntry = (ies) =>
  build(64 + ies.length, { 4: 2437, 16: BSSID, 24: 1, 28: -55, 32: 90, 60: ies.length, 64: ies });
const NATIVE_ENTRIES = Buffer.concat([nativeEntry(BEACON), nativeEntry(Buffer.alloc(0))]);
const NATIVE_LIST = Buffer.concat([
  build(12, { 0: header(1, 16), 4: NATIVE_ENTRIES.length, 8: NATIVE_ENTRIES.length }),
  NATIVE_ENTRIES,
]);

const READY = build(96 + 46, {
  0: header(1, 96),
  4: 1,
  12: wide('001010123456789'),
  44: wide('8900101234567890123'),
  92: 1,
  96: wide('+15555550100'),
});

describe('Wi-Fi and mobile broadband', () => {
  it('reads an SSID, with or without its unused room', () => {
    assert.equal(decode('OID_802_11_SSID', Buffer.from('0400000074657374', 'hex')), 'test');
    assert.equal(decode('OID_802_11_SSID', build(36, { 0: 2, 4: Buffer.from('ab-stale') })), 'ab');
    assert.throws(() => decode('OID_802_11_SSID', build(64, { 0: 33 })), /at most 32 bytes/);
    assert.throws(() => decode('OID_802_11_SSID', build(6, { 0: 4 })), { code: 'ERR_DECODE' });
  });

  it('follows the lengths and the count of a scan list', () => {
    const { bssid } = decode('OID_802_11_BSSID_LIST', LEGACY_LIST);
    assert.deepEqual(
      bssid.map(({ macAddress, ssid, rssi, configuration, ies }) => [
        macAddress,
        ssid,
        rssi,
        configuration.dsConfig,
        ies,
      ]),
      [-40, -71].map((rssi) => ['3c:fd:fe:a1:b2:c3', 'Café Nord', rssi, 2437000, BEACON]),
    );
    assert.throws(() => decode('OID_802_11_BSSID_LIST', build(500, { 0: 1 })), /element 0 claims 0 bytes/);
  });

  it("finds a network's name in its beacon, in entries that are not aligned", () => {
    const { buffer } = decode('OID_DOT11_ENUM_BSS_LIST', NATIVE_LIST);
    assert.deepEqual(
      buffer.map(({ rssi, chCenterFrequency, buffer: { ssid, others } }) => [
        rssi,
        chCenterFrequency,
        ssid,
        others.toString('hex'),
      ]),
      [
        [-55, 2437, 'Café Nord', '030106'],
        [-55, 2437, '', ''],
      ],
    );
  });

  it('reads an empty list, which is shorter than its header says', () => {
    const empty = build(12, { 0: header(1, 48) });
    assert.deepEqual(decode('OID_DOT11_DESIRED_SSID_LIST', empty), { ssids: [] });
    assert.deepEqual(encode('OID_DOT11_DESIRED_SSID_LIST', { ssids: [] }), empty);
    assert.deepEqual(encode('OID_DOT11_SUPPORTED_PHY_TYPES', { phyType: ['ht'] }), build(12, { 0: 1, 4: 1, 8: 7 }));
  });

  it("gives the packet filter's bits their 802.11 meanings", () => {
    const filter = (bits) => decode('OID_GEN_CURRENT_PACKET_FILTER', build(4, { 0: bits }));
    assert.deepEqual(filter(0x30000), ['rawData', 'directedMgmt']);
    assert.deepEqual(filter(0x10001), ['directed', 'noLocal']);
  });

  it('reads each revision of the signal state', () => {
    const signal = (bytes) => decodeIndication('NDIS_STATUS_WWAN_SIGNAL_STATE', bytes);
    assert.deepEqual(
      [signal(build(24, { 0: header(1, 24), 8: 17 }))].map(({ status, rssi, elements }) => [status, rssi, elements]),
      [['success', 17, undefined]],
    );
    const { elements } = signal(build(52, { 0: header(3, 32), 24: 18, 28: 1, 32: 60, 40: 70, 48: 0x20 }));
    assert.deepEqual(elements, [{ rsrp: 60, rsrpThreshold: 0, snr: 70, snrThreshold: 0, dataClass: ['lte'] }]);
    assert.equal(signal(build(24, { 0: header(1, 24), 4: 0xc0040015 })).status, 'radioPowerOff');
  });

  describe('in a snapshot', () => {
    let nic;
    beforeEach(() => (nic = openSimulator({ via: 'miniport' })));
    afterEach(() => nic.close());
    const answer = (oid, data) => nic.inject({ oid, data, times: 10 });
    const wireless = ({ oids }) => oids.filter(({ name }) => /802_11|DOT11|WWAN/.test(name));

    it('are left out on Ethernet', async () => assert.deepEqual(wireless(await dump(nic)), []));

    it('are recorded on Wi-Fi, and redaction leaves no name, address or subscriber id', async () => {
      answer('OID_GEN_PHYSICAL_MEDIUM', encode('OID_GEN_PHYSICAL_MEDIUM', 'native802_11'));
      answer('OID_802_11_SSID', encode('OID_802_11_SSID', 'Café Nord'));
      answer('OID_802_11_BSSID', Buffer.from(BSSID, 'hex'));
      answer('OID_802_11_BSSID_LIST', LEGACY_LIST);
      answer('OID_DOT11_DESIRED_SSID_LIST', encode('OID_DOT11_DESIRED_SSID_LIST', { ssids: ['Café Nord'] }));
      answer('OID_WWAN_READY_INFO', READY);
      const secrets = [SSID, Buffer.from(BSSID, 'hex'), wide('0123456789'), wide('5555550100')].map((secret) =>
        secret.toString('hex'),
      );
      const found = (snapshot) => secrets.filter((secret) => JSON.stringify(wireless(snapshot)).includes(secret));
      const oids = ['OID_WWAN_READY_INFO'];

      assert.deepEqual(found(await dump(nic, { oids })), secrets);
      const redacted = await dump(nic, { oids, redact: true });
      assert.deepEqual(found(redacted), []);
      assert.doesNotMatch(JSON.stringify(redacted), /Nord|0123456789|a1:b2:c3/);

      const replay = openSnapshot(redacted);
      const [first] = replay.querySync('OID_802_11_BSSID_LIST').bssid;
      assert.deepEqual(
        [first.ssid, first.macAddress, first.rssi],
        [replay.querySync('OID_802_11_SSID'), replay.querySync('OID_802_11_BSSID'), -40],
      );
      assert.equal(replay.querySync('OID_WWAN_READY_INFO').readyState, 'initialized');
    });
  });
});
