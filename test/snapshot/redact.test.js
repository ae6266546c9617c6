'use strict';

const assert = require('node:assert/strict');
const { defineOid, dump, encode, layout, openSnapshot } = require('../..');
const { parseGuid } = require('../../dist/support/guid');
const { INFO, VERSION_1, answerOf, card, dumpCard, entryOf } = require('./support');

const VENDOR = 0xff00aa01;
const KEY = Buffer.alloc(40, 'my secret key');
const MAC_BYTES = Buffer.from(INFO.mac.replaceAll(':', ''), 'hex');
const redacted = (answers, options) => dumpCard(answers, { redact: true, ...options });

/** Looks for the secret as text and as bytes, in any letter case. */
function assertGone(snapshot, ...secrets) {
  const json = JSON.stringify(snapshot).toLowerCase();
  for (const secret of secrets) {
    const spellings = Buffer.isBuffer(secret)
      ? [secret.toString('hex')]
      : [secret, ...['utf8', 'utf16le'].map((encoding) => Buffer.from(secret, encoding).toString('hex'))];
    for (const spelling of spellings) assert.ok(!json.includes(spelling.toLowerCase()), `${spelling} is still there`);
  }
}

describe('redaction', () => {
  it('gives a secret the same stand-in everywhere, in bytes and values, and the file still replays', async () => {
    const offload = { priority: 1, protocolOffloadType: 'ipv4Arp' };
    const snapshot = await redacted({
      OID_802_3_CURRENT_ADDRESS: INFO.mac,
      OID_802_3_PERMANENT_ADDRESS: 'a4:bb:6d:44:55:66',
      OID_802_3_MULTICAST_LIST: ['01:00:5e:00:00:01', '33:33:ff:11:22:33', 'ff:ff:ff:ff:ff:ff'],
      OID_GEN_ALIAS: INFO.name,
      OID_GEN_VENDOR_DESCRIPTION: Buffer.from('Carte \xe9 A4-BB-6D-11-22-33\0left over', 'latin1'),
      OID_GEN_FRIENDLY_NAME: `Team ${INFO.guid} of a4bb6d112233`,
      OID_GEN_RECEIVE_SCALE_PARAMETERS_V2: { flags: [], hashInformation: ['toeplitz'], hashSecretKey: KEY },
      OID_GEN_RECEIVE_HASH: { flags: [], hashInformation: ['toeplitz'], hashSecretKey: KEY },
      OID_PM_PROTOCOL_OFFLOAD_LIST: [
        {
          ...offload,
          ipv4ARPParameters: {
            flags: [],
            remoteIPv4Address: '0.0.0.0',
            hostIPv4Address: '10.9.8.7',
            macAddress: INFO.mac,
          },
        },
        {
          ...offload,
          protocolOffloadType: 'ipv6Ns',
          ipv6NSParameters: {
            flags: [],
            remoteIPv6Address: '::',
            solicitedNodeIPv6Address: 'ff02::1:ff11:2233',
            macAddress: INFO.mac,
            targetIPv6Addresses: ['fe80::a6bb:6dff:fe11:2233', '::'],
          },
        },
      ],
    });
    assertGone(snapshot, INFO.name, INFO.mac, INFO.guid.slice(1, 9), parseGuid(INFO.guid), KEY.subarray(0, 8));
    assertGone(snapshot, 'A4-BB', 'a4bb6d', '112233', '11:2233', '10.9.8.7', Buffer.of(10, 9, 8, 7), 'left over');

    const nic = openSnapshot(snapshot);
    const query = (oid) => nic.querySync(oid);
    const { name, guid, mac } = nic.info;
    assert.deepEqual([name, guid, mac], ['name 1', '{00000000-0000-0000-0000-000000000001}', '02:00:00:00:00:01']);
    assert.deepEqual([query('OID_GEN_ALIAS'), query('OID_802_3_CURRENT_ADDRESS')], [name, mac]);
    assert.equal(query('OID_802_3_PERMANENT_ADDRESS'), '02:00:00:00:00:02');
    assert.deepEqual(query('OID_802_3_MULTICAST_LIST'), [
      '01:00:5e:00:00:01',
      '03:00:00:00:00:03',
      'ff:ff:ff:ff:ff:ff',
    ]);
    assert.equal(query('OID_GEN_FRIENDLY_NAME'), `Team ${guid} of 020000000001`);
    assert.equal(snapshot.driver.description, 'Carte é 02-00-00-00-00-01');
    const key = query('OID_GEN_RECEIVE_HASH').hashSecretKey;
    assert.deepEqual([key.length, query('OID_GEN_RECEIVE_SCALE_PARAMETERS_V2').hashSecretKey], [40, key]);
    const [{ ipv4ARPParameters: arp }, { ipv6NSParameters: ns }] = query('OID_PM_PROTOCOL_OFFLOAD_LIST');
    assert.deepEqual(arp, { flags: [], remoteIPv4Address: '0.0.0.0', hostIPv4Address: '198.18.0.1', macAddress: mac });
    assert.deepEqual([ns.solicitedNodeIPv6Address, ...ns.targetIPv6Addresses], ['ff0e::db8:0:1', '2001:db8::2', '::']);
  });

  it('replaces in text every spelling of what it replaces elsewhere', async () => {
    const arp = { flags: [], remoteIPv4Address: '0.0.0.0', hostIPv4Address: '192.168.77.201', macAddress: INFO.mac };
    const cases = {
      'X710 a4bb.6d11.2233 on Uplink of lab-pc-7': 'X710 0200.0000.0001 on name 1',
      'UPLINK_OF_LAB-PC-7, A4 BB 6D 11 22 33': 'name 1, 02 00 00 00 00 01',
      'USB LAN 112233, fe80::a6bb:6dff:fe11:2233': 'USB LAN 000001, fe80::a6bb:6dff:fe00:0001',
      'at 192.168.77.201, firmware 1.2.3.4': 'at 198.18.0.1, firmware 1.2.3.4',
      'id 0a1b2c3d4e5f6a7b8c9da0b1c2d3e4f5': 'id 00000000000000000000000000000001',
    };
    for (const [text, expected] of Object.entries(cases)) {
      const snapshot = await redacted({
        OID_GEN_VENDOR_DESCRIPTION: Buffer.from(`${text}\0`),
        OID_GEN_FRIENDLY_NAME: text,
        OID_PM_PROTOCOL_OFFLOAD_LIST: [{ priority: 1, protocolOffloadType: 'ipv4Arp', ipv4ARPParameters: arp }],
      });
      assert.equal(snapshot.driver.description, expected);
      assert.equal(entryOf(snapshot, 'OID_GEN_FRIENDLY_NAME').value, expected);
    }
  });

  it("keeps a model's name that has the word which Windows names adapters by", async () => {
    const answers = { OID_GEN_VENDOR_DESCRIPTION: Buffer.from('Ethernet Controller\0') };
    const { driver, adapter } = await dump(card(answers, { name: 'Ethernet' }), { redact: true });
    assert.deepEqual([driver.description, adapter.name], ['Ethernet Controller', 'name 1']);
  });

  it('leaves out bytes whose meaning is unknown', async () => {
    const linkState = Buffer.concat([Buffer.from('80022e00', 'hex'), Buffer.alloc(36), MAC_BYTES]);
    const snapshot = await redacted(
      {
        [VENDOR]: MAC_BYTES,
        OID_GEN_STATISTICS: MAC_BYTES,
        OID_GEN_VLAN_ID: () => answerOf('FAILURE', MAC_BYTES),
        OID_GEN_VENDOR_ID: Buffer.concat([Buffer.of(7, 0, 0, 0), MAC_BYTES]),
        OID_GEN_LINK_STATE: linkState,
      },
      { oids: [VENDOR] },
    );
    assertGone(snapshot, MAC_BYTES.subarray(3));
    assert.equal(entryOf(snapshot, 'OID_GEN_STATISTICS').skipped, 'redacted');
    assert.equal(entryOf(snapshot, 'OID_GEN_VLAN_ID').status, 'NDIS_STATUS_FAILURE');
    assert.equal(entryOf(snapshot, 'OID_GEN_VENDOR_ID').value, 7);
    assert.equal(entryOf(snapshot, 'OID_GEN_LINK_STATE').value.tail, '000000000000');
    await assert.rejects(openSnapshot(snapshot).request({ oid: VENDOR }), {
      code: 'ERR_NOT_RECORDED',
      message: /Redaction/,
    });
  });

  it("follows the marks of a caller's own layout", async () => {
    const { ansi, countedString, guid, sensitive, struct, u32 } = layout;
    const query = struct({
      lanes: u32,
      serial: sensitive('key', struct({ low: u32, high: u32 })),
      owner: sensitive('name', ansi(16)),
      id: guid,
      model: countedString(4),
    });
    const definition = defineOid({ name: 'OID_ACME_IDENTITY', code: VENDOR, query });
    const value = {
      lanes: 4,
      serial: { low: 0xabcdef, high: 0xfedcba },
      owner: 'somebody',
      id: INFO.guid,
      model: 'X1',
    };
    const bytes = encode(definition, value, 'query');
    const snapshot = await redacted({ [VENDOR]: bytes }, { oids: [definition] });
    const expected = { ...value, serial: { low: 0, high: 0 }, owner: 'name 2', id: snapshot.adapter.guid };
    assert.deepEqual(await openSnapshot(snapshot).query(definition), expected);

    bytes.write('\nABCDE', bytes.length - 12, 'utf16le');
    const overfull = await redacted({ [VENDOR]: bytes }, { oids: [definition] });
    assert.equal(entryOf(overfull, VENDOR).skipped, 'redacted');
  });

  it('works on a recording, changes nothing else in it, and nothing a second time', async () => {
    const plain = await dump(openSnapshot(VERSION_1));
    const once = await dump(openSnapshot(plain), { redact: true });
    assert.deepEqual(
      plain.oids.filter(({ code, data }) => entryOf(once, code).data !== data).map(({ name }) => name),
      [
        'OID_GEN_VENDOR_ID',
        'OID_GEN_RECEIVE_SCALE_PARAMETERS',
        'OID_GEN_RECEIVE_SCALE_PARAMETERS_V2',
        'OID_802_3_PERMANENT_ADDRESS',
        'OID_802_3_CURRENT_ADDRESS',
        'OID_802_3_MULTICAST_LIST',
        '0xFF00AA01',
      ],
    );
    assert.deepEqual([once.redacted, once.createdAt], [true, plain.createdAt]);
    assert.deepEqual(await dump(openSnapshot(once), { redact: true }), once);
    const [before, after] = await Promise.all([plain, once].map((each) => openSnapshot(each).rss.get()));
    assert.deepEqual({ ...after, key: before.key }, before);
  });
});
