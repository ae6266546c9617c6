'use strict';

const assert = require('node:assert/strict');
const { decodeIndication } = require('../..');
const { closeLater, onBothRoutes, record, until, words } = require('./support');

const LINK = 'NDIS_STATUS_LINK_STATE';
const VENDOR = 0x60ff7a01;

onBothRoutes('indicate', (open) => {
  const connection = (nic) =>
    ['OID_GEN_MEDIA_CONNECT_STATUS', 'OID_GEN_MEDIA_CONNECT_STATUS_EX'].map((oid) => nic.querySync(oid));

  it('takes the link down and up, for listeners and for queries on both routes', async () => {
    const nic = open();
    const handles = ['protocol', 'miniport'].map((via) => closeLater(nic.open({ via })));
    const seen = handles.map((handle) => record(handle, 'indication'));
    const before = nic.querySync('OID_GEN_LINK_STATE');
    for (const [index, mediaConnectState] of ['disconnected', 'connected'].entries()) {
      nic.indicate(LINK, { mediaConnectState });
      for (const handle of handles) {
        assert.deepEqual(handle.querySync('OID_GEN_LINK_STATE'), { ...before, mediaConnectState });
        assert.deepEqual(connection(handle), [mediaConnectState, mediaConnectState]);
      }
      await until(() => seen.every(({ length }) => length === index + 1));
      for (const { status, data } of seen.map((list) => list[index])) {
        assert.deepEqual(decodeIndication(status, data), { ...before, mediaConnectState });
      }
    }
  });

  it('takes a whole link state as a query gives it, which outlasts a reset and sleep', () => {
    const nic = open();
    const speeds = { xmitLinkSpeed: 800_000_000_000n, rcvLinkSpeed: 100n };
    const link = {
      ...nic.querySync('OID_GEN_LINK_STATE'),
      mediaConnectState: 'disconnected',
      mediaDuplexState: 'half',
      ...speeds,
    };
    nic.indicate(LINK, link);
    for (const transition of ['reset', 'sleep', 'wake']) nic[transition]();
    assert.deepEqual(nic.querySync('OID_GEN_LINK_STATE'), link);
    assert.deepEqual(nic.requestSync({ oid: 'OID_GEN_LINK_SPEED' }).data, words(0xffffffff));
  });

  it('raises typed, raw and empty indications, in order', async () => {
    const nic = open();
    const seen = record(nic, 'indication');
    const long = Buffer.alloc(4096, 7);
    nic.indicate('NDIS_STATUS_NETWORK_CHANGE', 'possibleNetworkChange');
    nic.indicate('MEDIA_SPECIFIC_INDICATION', long);
    for (let count = 0; count < 40; count++) nic.indicate(VENDOR);
    await until(() => seen.length === 42);
    assert.deepEqual(
      seen.slice(0, 3).map(({ statusCode, requestId, data }) => [statusCode, requestId, data]),
      [
        [0x40010018, 0, words(1)],
        [0x40010012, 0, long],
        [VENDOR, 0, words()],
      ],
    );
  });

  it('breaks a rule of NDIS from an unsafe handle alone', async () => {
    const [safe, unsafe] = [open(), open({ unsafe: true })];
    const seen = record(unsafe, 'indication');
    const cases = [
      ['NDIS_STATUS_MEDIA_DISCONNECT', undefined, /NDIS_STATUS_LINK_STATE instead/],
      ['NDIS_STATUS_RESET_START', undefined, /only NDIS indicates it/],
      ['NDIS_STATUS_NETWORK_CHANGE', words(3), /may not report/],
      [LINK, { mediaDuplexState: 3 }, /may not report/],
    ];
    for (const [status, value, message] of cases) {
      assert.throws(() => safe.indicate(status, value), { code: 'ERR_OID_UNSAFE', message });
      unsafe.indicate(status, value);
    }
    await until(() => seen.length === cases.length);
    assert.equal(safe.querySync('OID_GEN_LINK_STATE').mediaDuplexState, 'full');
  });

  it('refuses misuse, even from an unsafe handle', () => {
    const nic = open({ unsafe: true });
    for (const [status, value, message] of [
      ['NDIS_STATUS_SWITCH_NIC_STATUS', words(1), /kernel pointers/],
      [LINK, words(1), /one NDIS_LINK_STATE/],
      [LINK, Buffer.alloc(40), /one NDIS_LINK_STATE/],
      [LINK, undefined, /must be an object/],
      [LINK, { mediaConectState: 'connected' }, /mediaConnectState/],
      [VENDOR, { a: 1 }, /must be bytes/],
      [VENDOR, Buffer.alloc(4097), /limit is 4096/],
      ['NO_SUCH', undefined, /not the name of an NDIS status/],
    ]) {
      assert.throws(() => nic.indicate(status, value), { message });
    }
    nic.sleep();
    assert.throws(() => nic.indicate(VENDOR), { code: 'NDIS_STATUS_NOT_ACCEPTED' });
    nic.halt();
    assert.throws(() => nic.indicate(VENDOR), { code: 'ERR_ADAPTER_GONE' });
  });
});
