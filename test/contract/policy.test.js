// What the kernel lets a handle send. The lists are model-labelled, from each OID's page or its header's comment.
'use strict';

const assert = require('node:assert/strict');
const { encode, listOids } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');
const { untyped } = require('../../dist/oids/catalogue/untyped');
const { Machine } = require('../../dist/simulator/machine');
const { readRecord } = require('../drivers/foreign');
const { closeLater, contract, cpu, fixture, onBothRoutes, words } = require('./support');

const MODERATION = 'OID_GEN_INTERRUPT_MODERATION';
const MOVES = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';
const names = (text) => text.match(/\w+/g).map((name) => `OID_${name}`);

const ACTING = names(`802_11_DISASSOCIATE 802_11_RELOAD_DEFAULTS 802_11_BSSID_LIST_SCAN 802_11_TEST DOT11_UPDATE_IE
  DOT11_NIC_SPECIFIC_EXTENSION DOT11_CIPHER_DEFAULT_KEY DOT11_WFD_GET_DIALOG_TOKEN DOT11_WFD_STOP_DISCOVERY
  DOT11_MANUFACTURING_TEST WWAN_DEVICE_RESET WWAN_AUTH_CHALLENGE WWAN_VISIBLE_PROVIDERS WWAN_SMS_READ WWAN_USSD
  WWAN_UICC_APDU WWAN_UICC_ACCESS_BINARY WWAN_PRESHUTDOWN WWAN_SERVICE_ACTIVATION SRIOV_CONFIG_STATE`);
const READING = {
  query: names(`GFT_HARDWARE_CAPABILITIES GFT_CURRENT_CAPABILITIES GFT_ENUM_TABLES GFT_STATISTICS KDNET_ENUMERATE_PFS
    802_11_SSID 802_11_BSSID_LIST 802_11_RSSI DOT11_CURRENT_CHANNEL DOT11_STATISTICS WWAN_DEVICE_CAPS WWAN_RADIO_STATE`),
  method: names('DOT11_ENUM_BSS_LIST KDNET_QUERY_PF_INFORMATION PD_QUERY_CURRENT_CONFIG'),
};
const VERB =
  /_(ADD|DELETE|REMOVE|CREATE|FREE|ALLOCATE|FLUSH|SEND|DISASSOCIATE|DISCONNECT|CLOSE|OPEN|REQUEST|ACTION)(_|$)/;
/** Values that have such a word in their name. */
const NOUNS = /SEND_(PACKETS|WINDOW)|OPEN_STATUS|DISCONNECT_FLAG|DPC_REQUEST|POWER_MGMT_REQUEST/;

function verdict(nic, request) {
  try {
    nic.requestSync(request);
    return 'sent';
  } catch (error) {
    assert.match(error.code, /^ERR_OID_(UNSAFE|FORBIDDEN)$/);
    return error.code.slice('ERR_OID_'.length).toLowerCase();
  }
}

function foreignPolicy() {
  let safe, unsafe;
  const verdicts = (request) => [safe, unsafe].map((nic) => verdict(nic, request));

  beforeEach(() => {
    const machine = closeLater(new Machine({ processorGroups: [2], driver: 'foreign' }));
    [safe, unsafe] = [false, true].map((flag) => closeLater(new Adapter(machine.connect('protocol', flag))));
  });

  it('keeps a safe handle to the paths that an OID is documented on', () => {
    for (const path of ['direct', 'synchronous']) {
      const multicast = {
        type: 'set',
        oid: 'OID_802_3_MULTICAST_LIST',
        input: Buffer.from('01005e000001', 'hex'),
        path,
      };
      for (const request of [multicast, { oid: 'OID_GEN_STATISTICS', path }, { oid: 0xff00f001, path }]) {
        assert.throws(() => safe.requestSync(request), { code: 'ERR_OID_UNSAFE', message: RegExp(`${path} path`) });
      }
    }
    assert.deepEqual(readRecord(unsafe), []);
    assert.deepEqual(verdicts({ oid: 0xff00f001, path: 'synchronous' }), ['unsafe', 'sent']);
    assert.deepEqual(verdicts({ oid: 'OID_NDK_STATISTICS', path: 'direct' }), ['sent', 'sent']);
    assert.deepEqual(verdicts({ oid: 'OID_NDK_STATISTICS', path: 'synchronous' }), ['unsafe', 'sent']);
  });

  it('holds back the short query that NetAdapterCx does not survive', () => {
    for (const type of ['query', 'statistics']) {
      for (const outputLength of [0, 11]) {
        assert.deepEqual(verdicts({ type, oid: MODERATION, outputLength }), ['unsafe', 'sent']);
      }
      assert.deepEqual(verdicts({ type, oid: MODERATION, outputLength: 12 }), ['sent', 'sent']);
    }
    assert.throws(() => safe.requestSync({ oid: MODERATION, outputLength: 4 }), /fewer than 12 bytes/);
  });

  it('sends a query that acts from an unsafe handle alone', () => {
    for (const oid of ACTING) assert.deepEqual([oid, ...verdicts({ oid })], [oid, 'unsafe', 'sent']);
    assert.throws(() => safe.requestSync({ oid: ACTING[0] }), /can make the adapter act/);
  });

  it('takes no name with a verb in it for a safe query', () => {
    const all = [...Object.keys(untyped), ...listOids().map(({ name }) => name)];
    const acting = all.filter((oid) => VERB.test(oid) && !NOUNS.test(oid));
    assert.ok(acting.length > 100);
    assert.deepEqual(
      acting.filter((oid) => verdict(safe, { oid }) === 'sent'),
      [],
    );
  });

  it('sends what only reads, and no set of it', () => {
    for (const [type, oids] of Object.entries(READING)) {
      for (const oid of oids) {
        assert.deepEqual([oid, verdict(safe, { type, oid })], [oid, 'sent']);
        assert.notEqual(verdict(safe, { type: 'set', oid }), 'sent');
      }
    }
  });

  it('sends a legacy 802.11 set from an unsafe handle, and a native one from none', () => {
    assert.deepEqual(verdicts({ type: 'set', oid: 'OID_802_11_SSID' }), ['unsafe', 'sent']);
    assert.deepEqual(verdicts({ type: 'set', oid: 'OID_DOT11_DESIRED_SSID_LIST' }), ['forbidden', 'forbidden']);
  });
}

if (fixture.foreign) contract('the policy for a foreign card', foreignPolicy);

onBothRoutes('the policy for the virtual adapter', (open) => {
  function moves(...statuses) {
    const entries = statuses.map((entryStatus, index) => ({
      indirectionTableIndex: index,
      targetProcessorNumber: cpu(0),
      entryStatus,
    }));
    return encode(MOVES, { entries });
  }

  it('needs an unsafe handle for an RSSv1 set, which NDIS interprets', () => {
    const request = { type: 'set', oid: 'OID_GEN_RECEIVE_SCALE_PARAMETERS', input: words(0) };
    assert.deepEqual([verdict(open(), request), verdict(open({ unsafe: true }), request)], ['unsafe', 'sent']);
  });

  it('needs an unsafe handle for a fault that leaves a move pending, or fails a group in part', () => {
    const nic = open();
    for (const fault of [
      { status: 'SUCCESS' },
      { data: words(1) },
      { data: moves('PENDING') },
      { data: moves('SUCCESS', 'FAILURE') },
    ]) {
      assert.throws(() => nic.inject({ oid: MOVES, ...fault }), { code: 'ERR_OID_UNSAFE', message: /pending/ });
    }
  });

  it("lets a safe fault change nothing in a request for moves but every entry's status", () => {
    const nic = open();
    const input = moves('PENDING', 'PENDING');
    const request = nic.prepare({ type: 'method', oid: MOVES, input, outputLength: 256 });
    for (const [fault, expected] of [
      [{ data: moves('NO_QUEUES') }, moves('NO_QUEUES', 'NO_QUEUES')],
      [{ data: moves('SUCCESS', 'SUCCESS', 'SUCCESS') }, moves('SUCCESS', 'SUCCESS')],
      [{ status: 'FAILURE', data: Buffer.alloc(100, 0x77) }, input],
    ]) {
      nic.inject({ oid: MOVES, ...fault });
      request.run();
      assert.deepEqual(request.data, Buffer.concat([expected], 256));
    }
  });
});
