// Somebody else's card, which only the protocol driver reaches, and which may be old, slow or untruthful.
'use strict';

const assert = require('node:assert/strict');
const v8 = require('node:v8');
const vm = require('node:vm');
const { defineOid, layout, listOids } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');
const { Machine } = require('../../dist/simulator/machine');
const { FOREIGN, readRecord } = require('../drivers/foreign');
const support = require('./support');

const { HELD_MS, PATHS, brief, closeLater, contract, cpu, fixture, inBothForms, record, until, words } = support;

const FILTER = 'OID_GEN_CURRENT_PACKET_FILTER';
const VALUE = defineOid({ name: 'OID_FOREIGN_VALUE', code: FOREIGN.value, query: layout.u32, set: layout.u32 });
const INDICATE = defineOid({ name: 'OID_FOREIGN_INDICATE', code: FOREIGN.indicate, query: layout.u32 });

function plug(settings, hardware) {
  const machine = closeLater(new Machine({ processorGroups: [8], driver: 'foreign', settings, ...hardware }));
  // The card's record is read on the synchronous path, which needs an unsafe handle.
  const open = ({ unsafe = true } = {}) => closeLater(new Adapter(machine.connect('protocol', unsafe)));
  return { machine, open };
}

const openCard = (settings, options) => plug(settings).open(options);
const setsSeen = (nic) => readRecord(nic).filter(({ type, oid }) => type === 'set' && oid >>> 24 !== 0xfd);

function collectGarbage() {
  v8.setFlagsFromString('--expose-gc');
  vm.runInNewContext('gc')();
}

function foreignCard() {
  it('is no virtual adapter', () => {
    const { machine, open } = plug();
    const nic = open();
    assert.equal(nic.info.virtual, false);
    assert.throws(() => nic.inject({ oid: VALUE, delayMs: 1 }), { code: 'ERR_NOT_VIRTUAL' });
    closeLater(new Machine({ processorGroups: [1] }));
    assert.throws(() => machine.connect('miniport', false), { code: 'ERR_ADAPTER_NOT_FOUND' });
  });

  inBothForms((call) => {
    for (const [how, settings] of [
      ['at once', {}],
      ['later', { PendMs: 1 }],
    ]) {
      it(`gets each type on each path exactly once, and answers ${how}`, async () => {
        const nic = openCard(settings);
        const sent = PATHS.flatMap((path) => ['query', 'set', 'method', 'statistics'].map((type) => ({ type, path })));
        for (const request of sent)
          assert.ok((await call(nic, 'request', { oid: VALUE, input: words(1), ...request })).ok);
        assert.deepEqual(
          readRecord(nic).map(({ type, path }) => ({ type, path })),
          sent.map(({ type, path }) => ({
            type: path === 'synchronous' && type === 'statistics' ? 'query' : type,
            path,
          })),
        );
      });
    }

    it('has succeeded when a set succeeds without reading anything', async () => {
      const nic = openCard({ BytesRead: 0 });
      assert.deepEqual(brief(await call(nic, 'request', { type: 'set', oid: VALUE, input: words(1) })), [
        'SUCCESS',
        0,
        0,
        0,
      ]);
      await call(nic, 'set', VALUE, 2);
      assert.deepEqual(
        setsSeen(nic).map(({ input }) => input),
        [words(1), words(2)],
      );
    });

    it('may indicate a result before it says that it will', async () => {
      const nic = openCard();
      const seen = record(nic, 'indication');
      for (const [index, path] of ['regular', 'direct'].entries())
        assert.equal(await call(nic, 'query', INDICATE, { path }), index + 1);
      // Without a RequestId, nothing ties that indication to its request.
      await assert.rejects(call(nic, 'query', INDICATE, { path: 'synchronous' }), {
        code: 'NDIS_STATUS_INDICATION_REQUIRED',
      });
      await until(() => seen.length === PATHS.length);
    });

    it('may answer long after a timeout, and harms nothing', async () => {
      const nic = openCard({ PendMs: 800, IgnoreCancel: 1, Times: 1 });
      const late = call(nic, 'request', { type: 'method', oid: VALUE, input: Buffer.alloc(64, 1), timeoutMs: 100 });
      await assert.rejects(late, { code: 'ERR_TIMEOUT', message: /outcome is unknown/ });
      collectGarbage();
      const passing = await call(nic, 'request', { oid: VALUE, path: 'direct', outputLength: 64 });
      const behind = await call(nic, 'query', VALUE);
      const seen = readRecord(nic).filter(({ type }) => type !== 'cancel');
      assert.deepEqual(passing.data, words(seen.findIndex(({ path }) => path === 'direct') + 1));
      assert.equal(behind, seen.length);
    });

    it('cannot capture the caller by blocking in its handler', async () => {
      const nic = openCard({ BlockMs: 700, Times: 1 });
      await assert.rejects(call(nic, 'query', VALUE, { timeoutMs: 10 }), { code: 'ERR_TIMEOUT' });
    });
  });

  // The simulator stops at a request with a bad header or no RequestHandle, so arriving at all shows those are right.
  it('gets every field as given, and no timeout that could reset it', () => {
    const nic = openCard({});
    const route = { type: 'method', path: 'synchronous', processor: cpu(5), port: 0, vport: 0, methodId: 7 };
    nic.requestSync({ ...route, oid: VALUE, input: words(1, 2), outputLength: 12, timeoutMs: 5000 });
    nic.requestSync({ oid: VALUE, port: 3 });
    const [first, second] = readRecord(nic);
    const expected = { oid: VALUE.code, irql: 2, timeout: 0, input: words(1, 2), inputLength: 8, outputLength: 12 };
    assert.deepEqual(first, { ...route, ...expected });
    assert.deepEqual([second.path, second.irql, second.port, second.vport], ['regular', 0, 3, undefined]);
  });

  it('gives only the buffer when it claims more, and is caught writing past it', () => {
    const request = { oid: VALUE, outputLength: 4 };
    const boast = openCard({ BytesWritten: 16 }).requestSync(request);
    assert.deepEqual([boast.data, boast.bytesWritten, boast.overrun], [words(1), 16, false]);
    const spill = openCard({ Overrun: 3 }).requestSync(request);
    assert.deepEqual([spill.data, spill.overrun], [words(1), true]);
    assert.equal(openCard({ BytesWritten: 0xfffffffe }).querySync(VALUE), 1);
  });

  it('has its statuses passed on unchanged', () => {
    for (const [statusCode, status] of [
      [0xc00000bb, 'NDIS_STATUS_NOT_SUPPORTED'],
      [0xc0ff1234, '0xC0FF1234'],
    ]) {
      const nic = openCard({ Status: statusCode });
      for (const reply of nic.batchSync(PATHS.map((path) => ({ oid: VALUE, path })))) {
        assert.deepEqual([reply.ok, reply.statusCode, reply.status], [false, statusCode, status]);
      }
      assert.throws(() => nic.querySync(VALUE), {
        code: status,
        message: new RegExp(`0x${statusCode.toString(16)}`, 'i'),
      });
    }
  });

  it('may be older than the direct and synchronous paths', () => {
    const replies = plug({}, { driver: 'foreign630' })
      .open()
      .batchSync(PATHS.map((path) => ({ oid: VALUE, path })));
    assert.deepEqual(
      replies.map((reply) => brief(reply)[0]),
      ['SUCCESS', 'NOT_SUPPORTED', 'NOT_SUPPORTED'],
    );
  });

  it('gets ordinary sets from any handle, others from an unsafe one, and forbidden ones from none', () => {
    const { open } = plug();
    const [safe, unsafe] = [open({ unsafe: false }), open()];
    const send = (nic, type, oid) => nic.requestSync({ type, oid, input: words(1) });
    assert.ok(send(safe, 'set', FILTER).ok);
    for (const [type, oid] of [
      ['set', 0xff00f001],
      ['method', 0xff00f001],
      ['set', 'OID_GEN_RECEIVE_SCALE_PARAMETERS_V2'],
      ['method', 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES'],
      ['query', 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES'],
    ]) {
      assert.throws(() => send(safe, type, oid), { code: 'ERR_OID_UNSAFE', message: /unsafe: true/ });
    }
    assert.throws(() => send(unsafe, 'set', 'OID_PNP_SET_POWER'), { code: 'ERR_OID_FORBIDDEN' });
    assert.equal(readRecord(unsafe).length, 1);
    assert.ok(send(unsafe, 'set', VALUE).ok);
  });

  it('gets no OID that only acts as a query, unless it would get the set too', () => {
    const nic = openCard({}, { unsafe: false });
    const isSent = (type, oid) => {
      try {
        return Boolean(nic.requestSync({ type, oid, input: words(0) }));
      } catch (error) {
        assert.match(error.code, /^ERR_OID_(UNSAFE|FORBIDDEN)$/);
        return false;
      }
    };
    const setOnly = listOids().filter(({ name, types }) => types.join() === 'set' && !name.startsWith('OID_LAB_'));
    const names = [...setOnly.map(({ name }) => name), 'OID_GEN_NETWORK_LAYER_ADDRESSES'];
    assert.ok(setOnly.length > 5);
    assert.deepEqual(
      names.filter((oid) => isSent('query', oid) && !isSent('set', oid)),
      [],
    );
  });

  it('goes away in mid-request and comes back, with no set replayed', async () => {
    const { machine, open } = plug({ PendMs: HELD_MS });
    const nic = open();
    const gone = record(nic, 'gone');
    const interrupted = nic.set(VALUE, 1);
    await until(() => setsSeen(nic).length === 1);
    machine.command('HALT');
    await assert.rejects(interrupted, { code: 'ERR_ADAPTER_GONE' });

    const again = plug({}, { guid: nic.info.guid }).open();
    assert.equal(again.info.guid, nic.info.guid);
    assert.deepEqual(readRecord(again), []);
    await assert.rejects(nic.query(VALUE), { code: 'ERR_ADAPTER_GONE' });
    await until(() => gone.length === 1);
  });

  it('keeps its packet filter through open, query, restart, rebinding and close', () => {
    const { machine, open } = plug({ StackPacketFilter: 0xb });
    const before = setsSeen(open());
    const nic = open();
    assert.deepEqual(nic.requestSync({ oid: FILTER }).data, words(0xb));
    for (const command of ['PAUSE', 'RESTART', 'UNBIND', 'REBIND']) machine.command(command);
    nic.close();
    assert.deepEqual(setsSeen(open()), before);
  });

  it("keeps another protocol's packet filter when a handle's own is undone", async () => {
    const { open } = plug({ StackPacketFilter: 0xb });
    const [nic, watcher] = [open(), open()];
    const filter = () => watcher.requestSync({ oid: FILTER }).data[0];
    nic.requestSync({ type: 'set', oid: FILTER, input: words(0x20) });
    assert.equal(filter(), 0x2b);
    nic.close();
    await until(() => filter() === 0xb);
  });

  it('has a flood of indications counted, and a long one cut', async () => {
    const nic = openCard({ Flood: 3000, FloodBytes: 8 });
    nic.requestSync({ oid: FOREIGN.flood });
    const [seen, dropped] = ['indication', 'dropped'].map((event) => record(nic, event));
    await until(() => seen.length === 1024);
    assert.deepEqual([dropped, seen[0].data.readUInt32LE(), seen[1023].data.readUInt32LE()], [[1976], 1976, 2999]);

    const wordy = openCard({ Flood: 1, FloodBytes: 70_000 });
    const long = record(wordy, 'indication');
    wordy.requestSync({ oid: FOREIGN.flood });
    await until(() => long.length === 1);
    assert.deepEqual([long[0].data.length, long[0].originalLength], [65_536, 70_000]);
  });
}

if (fixture.foreign) contract('a foreign card', foreignCard);
