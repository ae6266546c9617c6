'use strict';

const assert = require('node:assert/strict');
const os = require('node:os');
const { LibraryError, defineOid, dump, layout, open, openSimulator, openSnapshot } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');
const { setBinding } = require('../../dist/ioctl/addon');
const { timeoutError } = require('../../dist/support/deadline');
const { knownQueries } = require('../../dist/calls/readable');
const { Machine } = require('../../dist/simulator/machine');
const { HELD_MS, closeLater, contract } = require('../contract/support');
const { fakeWindows, row } = require('../discovery/fake-windows');
const { readRecord } = require('../drivers/foreign');
const { VERSION_1, answerOf, card, codeOf, dumpCard, entryOf, version1 } = require('./support');

const VENDOR = 0xff00aa01;
const hang = (_, { timeoutMs }) => Promise.reject(timeoutError(timeoutMs));
const fail = (code) => () => Promise.reject(new LibraryError(code, 'It happened.'));
const failures = ({ oids }) => oids.filter(({ error }) => error).map(({ name }) => name);

contract('dump, on the drivers', () => {
  const foreignCard = (settings, timeoutMs) => {
    const machine = closeLater(new Machine({ processorGroups: [2], driver: 'foreign', settings }));
    return closeLater(new Adapter(machine.connect('protocol', true), timeoutMs));
  };

  it('records every known query with its bytes, status and value, and the versions', async () => {
    const sim = closeLater(openSimulator());
    await sim.set('OID_LAB_REGISTER', 2n ** 62n + 1n);
    const snapshot = await dump(sim);
    assert.deepEqual(
      knownQueries().filter(({ code, medium }) => !medium && !('statusCode' in entryOf(snapshot, code))),
      [],
    );
    assert.deepEqual(entryOf(snapshot, 'OID_LAB_REGISTER'), {
      name: 'OID_LAB_REGISTER',
      code: 0xff000102,
      path: 'synchronous',
      status: 'NDIS_STATUS_SUCCESS',
      statusCode: 0,
      data: '0100000000000040',
      value: '4611686018427387905',
    });
    assert.equal(entryOf(snapshot, 'OID_NDK_STATISTICS').status, 'NDIS_STATUS_INVALID_OID');
    const { major, minor } = await sim.query('OID_GEN_VENDOR_DRIVER_VERSION');
    const driver = { description: 'ndis-oid virtual adapter', version: `${major}.${minor}`, ndisVersion: '6.80' };
    assert.deepEqual([snapshot.driver, snapshot.adapter, snapshot.os.release], [driver, sim.info, os.release()]);
    assert.deepEqual(JSON.parse(JSON.stringify(snapshot)), snapshot);
  });

  it("sends somebody else's card nothing but queries, and none in the vendors' range", async () => {
    const nic = foreignCard({ RssVersion: 2, RssEntries: 8 });
    const earlier = readRecord(nic).length;
    await dump(nic);
    const seen = readRecord(nic).slice(earlier);
    assert.ok(seen.length > 50);
    assert.deepEqual(
      seen.filter(({ type, oid }) => !['query', 'statistics'].includes(type) || oid >= 0xff000000),
      [],
    );
  });

  it('goes on after an OID that hangs', async () => {
    const sim = closeLater(openSimulator({ timeoutMs: 500 }));
    sim.inject({ oid: 'OID_GEN_VENDOR_ID', delayMs: HELD_MS });
    const snapshot = await dump(sim);
    assert.deepEqual([failures(snapshot), snapshot.stopped], [['OID_GEN_VENDOR_ID'], undefined]);
    assert.equal(snapshot.driver.description, 'ndis-oid virtual adapter');
  });

  it('ends at its time limit when a card holds a request and ignores cancellation', async () => {
    const snapshot = await dump(foreignCard({ PendMs: 1000, IgnoreCancel: 1 }, 20), { timeLimitMs: 400 });
    assert.equal(snapshot.stopped.code, 'ERR_TIMEOUT');
    assert.ok(failures(snapshot).length <= 1);
    assert.equal(entryOf(snapshot, 'OID_GEN_STATISTICS').skipped, 'stopped');
  });
});

describe('dump', () => {
  afterEach(() => setBinding());

  const listing = {
    OID_GEN_SUPPORTED_LIST: [
      'OID_GEN_MAC_ADDRESS',
      'OID_WWAN_DEVICE_RESET',
      'OID_GEN_LINK_PARAMETERS',
      VENDOR,
      VENDOR,
      0xff000102,
    ],
    OID_GEN_MAC_ADDRESS: Buffer.of(1),
    [VENDOR]: Buffer.of(2, 0),
    0xff000102: Buffer.alloc(8, 3),
  };
  const listed = ['OID_GEN_MAC_ADDRESS', 'OID_WWAN_DEVICE_RESET', VENDOR, 0xff000102].map(codeOf);
  const outcomes = (snapshot) =>
    listed.map((code) => entryOf(snapshot, code)).map(({ skipped, data }) => skipped ?? data);

  it('names the listed OIDs that have no layout, and does not send them', async () => {
    const nic = card(listing);
    assert.deepEqual(outcomes(await dump(nic)), ['untyped', 'acts', 'untyped', 'untyped']);
    assert.ok(!nic.asked.some((code) => listed.includes(code)));
  });

  it('with all, sends them last and once, but none that acts or is only set', async () => {
    const nic = card(listing);
    const snapshot = await dump(nic, { all: true });
    assert.deepEqual(outcomes(snapshot), ['01', 'acts', '0200', '0303030303030303']);
    assert.deepEqual(nic.asked.slice(-3), [codeOf('OID_GEN_MAC_ADDRESS'), VENDOR, 0xff000102]);
    assert.ok(!nic.asked.includes(codeOf('OID_GEN_LINK_PARAMETERS')));
    const { name, value } = entryOf(snapshot, 0xff000102);
    assert.deepEqual([name, value], ['0xFF000102', undefined], "a lab OID's number is the vendor's own here");
  });

  it('sends what oids names, and decodes by a definition', async () => {
    const definition = defineOid({ name: 'OID_ACME_LANES', code: VENDOR, path: 'direct', query: layout.u16 });
    const snapshot = await dumpCard(listing, { oids: [definition, 'OID_WWAN_DEVICE_RESET'] });
    const { name, path, value } = entryOf(snapshot, VENDOR);
    assert.deepEqual([name, path, value], ['OID_ACME_LANES', 'direct', 2]);
    assert.equal(entryOf(snapshot, 'OID_WWAN_DEVICE_RESET').status, 'NDIS_STATUS_NOT_SUPPORTED');
    assert.equal(await openSnapshot(snapshot).query(definition), 2);
  });

  it('grows its buffer, and keeps false claims and bytes that do not decode', async () => {
    const snapshot = await dumpCard({
      OID_GEN_VENDOR_DESCRIPTION: 'x'.repeat(100_000),
      OID_GEN_VENDOR_ID: Buffer.of(1),
      OID_GEN_VLAN_ID: () => answerOf('SUCCESS', Buffer.alloc(4096), { bytesWritten: 5000, overrun: true }),
      OID_GEN_LINK_STATE: () => answerOf('BUFFER_TOO_SHORT', undefined, { bytesNeeded: 0xffffffff }),
    });
    assert.equal(entryOf(snapshot, 'OID_GEN_VENDOR_DESCRIPTION').data.length, 200_002);
    assert.match(entryOf(snapshot, 'OID_GEN_VENDOR_ID').decodeError, /takes 4 bytes/);
    const nic = openSnapshot(snapshot);
    const liar = await nic.request({ oid: 'OID_GEN_VLAN_ID', outputLength: 4096 });
    assert.deepEqual([liar.bytesWritten, liar.overrun], [5000, true]);
    await assert.rejects(nic.query('OID_GEN_LINK_STATE'), { code: 'NDIS_STATUS_BUFFER_TOO_SHORT' });
  });

  it('does not blame an OID that only waited behind one that hangs', async () => {
    const snapshot = await dumpCard({
      OID_GEN_HARDWARE_STATUS: hang,
      OID_GEN_VENDOR_ID: (message, deadline) =>
        deadline.timeoutMs < 1000 ? hang(message, deadline) : answerOf('SUCCESS', Buffer.of(7, 0, 0, 0)),
      OID_GEN_VLAN_ID: hang,
    });
    assert.deepEqual(
      [failures(snapshot), snapshot.stopped],
      [['OID_GEN_HARDWARE_STATUS', 'OID_GEN_VLAN_ID'], undefined],
    );
    assert.equal(entryOf(snapshot, 'OID_GEN_VENDOR_ID').value, 7);
    assert.match(entryOf(snapshot, 'OID_GEN_VLAN_ID').error.message, /waited behind OID_GEN_HARDWARE_STATUS/);
  });

  it('keeps what it has when the adapter goes, and throws if it has nothing', async () => {
    const snapshot = await dumpCard({ OID_GEN_VENDOR_ID: 7, OID_GEN_VENDOR_DESCRIPTION: fail('ERR_ADAPTER_GONE') });
    assert.equal(snapshot.stopped.code, 'ERR_ADAPTER_GONE');
    assert.equal(entryOf(snapshot, 'OID_GEN_VENDOR_ID').value, 7);
    await assert.rejects(openSnapshot(snapshot).query('OID_GEN_STATISTICS'), /dump ended before/);
    await assert.rejects(dumpCard({ OID_GEN_SUPPORTED_LIST: fail('ERR_ADAPTER_GONE') }), { code: 'ERR_ADAPTER_GONE' });
  });

  it('rejects when it is aborted, or its adapter is closed', async () => {
    const controller = new AbortController();
    const abortAndWait = (_, { signal }) =>
      new Promise((_, reject) => {
        signal.addEventListener('abort', () => reject(signal.reason));
        controller.abort(new Error('enough'));
      });
    await assert.rejects(dumpCard({ OID_GEN_VENDOR_ID: abortAndWait }, { signal: controller.signal }), /enough/);
    for (const nic of [card(), openSnapshot(VERSION_1)]) {
      nic.close();
      await assert.rejects(dump(nic), { code: 'ERR_CLOSED' });
    }
  });

  it('records the Win32 errors of the system route, which replay throws again', async () => {
    const address = Buffer.from('020304050607', 'hex');
    fakeWindows({
      rows: [row(4, 'Ethernet')],
      answer: ({ input }) => (input.readUInt32LE() === 0x01010102 ? address : 87),
    });
    const live = open('Ethernet');
    const snapshot = await dump(live);
    live.close();
    assert.deepEqual(
      [snapshot.via, snapshot.driver],
      ['system', { description: null, version: null, ndisVersion: null }],
    );
    const nic = openSnapshot(snapshot);
    assert.equal(await nic.query('OID_802_3_CURRENT_ADDRESS'), '02:03:04:05:06:07');
    await assert.rejects(nic.query('OID_GEN_LINK_STATE'), { code: 'ERR_QUERY_FAILED', win32Error: 87 });
  });

  it('of a replay is the recording itself', async () => {
    assert.deepEqual(await dump(openSnapshot(VERSION_1)), version1());
  });

  it('refuses misuse before it sends anything', async () => {
    const nic = card();
    await assert.rejects(dump('sim'), /^TypeError: adapter must be an open adapter/);
    await assert.rejects(dump(nic, { redacted: true }), /Did you mean.*redact/);
    for (const options of [{ all: 1 }, { redact: 'yes' }, { oids: 5 }, { oids: ['OID_NOPE'] }, { signal: {} }]) {
      await assert.rejects(dump(nic, options), TypeError);
    }
    await assert.rejects(dump(nic, { timeLimitMs: 0 }), /^RangeError: timeLimitMs/);
    assert.deepEqual(nic.asked, []);
    assert.equal((await dump(nic, { timeLimitMs: Infinity })).stopped, undefined);
  });
});
