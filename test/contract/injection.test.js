'use strict';

const assert = require('node:assert/strict');
const { defineOid, layout } = require('../..');
const { HELD_MS, PATHS, brief, inBothForms, onBothRoutes, words } = require('./support');

const oid = 'OID_LAB_REGISTER';
const failure = 'NDIS_STATUS_FAILURE';
const statuses = (nic, count) => nic.batchSync(Array(count).fill({ oid })).map((reply) => brief(reply)[0]);

onBothRoutes('fault injection', (open) => {
  it('fails once, a number of times, or until removed', () => {
    const nic = open();
    nic.inject({ oid, status: failure });
    assert.deepEqual(statuses(nic, 2), ['FAILURE', 'SUCCESS']);
    nic.inject({ oid, status: failure, times: 2 });
    assert.deepEqual(statuses(nic, 3), ['FAILURE', 'FAILURE', 'SUCCESS']);
    nic.inject({ oid, status: failure, times: Infinity });
    assert.deepEqual(statuses(nic, 50), Array(50).fill('FAILURE'));
    assert.ok(nic.requestSync({ oid: 'OID_LAB_STATE' }).ok);
    nic.inject({ oid, times: 0 });
    assert.deepEqual(statuses(nic, 1), ['SUCCESS']);
  });

  it('answers with given data and counts on every path', () => {
    const nic = open();
    for (const path of PATHS) {
      nic.inject({ oid, data: words(9, 0) });
      assert.equal(nic.querySync(oid, { path }), 9n);
      nic.inject({ oid, status: 'BUFFER_TOO_SHORT', bytesNeeded: 77 });
      assert.deepEqual(brief(nic.requestSync({ oid, path })), ['BUFFER_TOO_SHORT', 0, 0, 77]);
    }
  });

  it('passes any status on unchanged, named if it has a name', () => {
    const nic = open();
    nic.inject({ oid, status: 0xc00000bb | 0 });
    assert.equal(nic.requestSync({ oid }).status, 'NDIS_STATUS_NOT_SUPPORTED');
    nic.inject({ oid, status: '0xC0FF1234', times: 2 });
    const { status, statusCode } = nic.requestSync({ oid });
    assert.deepEqual([status, statusCode], ['0xC0FF1234', 0xc0ff1234]);
    assert.throws(() => nic.querySync(oid), { code: '0xC0FF1234', message: /failed with 0xC0FF1234\.$/ });
  });

  it('never makes the synchronous path pend, abort or wait', () => {
    const nic = open({ unsafe: true, timeoutMs: HELD_MS / 2 });
    assert.throws(() => nic.inject({ oid, status: 'NDIS_STATUS_PENDING' }), { name: 'RangeError', message: /PENDING/ });
    nic.inject({ oid, status: 'NDIS_STATUS_REQUEST_ABORTED' });
    assert.deepEqual(statuses(nic, 1), ['SUCCESS']);
    assert.equal(nic.requestSync({ oid, path: 'regular' }).status, 'NDIS_STATUS_REQUEST_ABORTED');
    nic.inject({ oid, status: failure, delayMs: HELD_MS });
    assert.deepEqual(statuses(nic, 1), ['FAILURE']);
  });

  it('needs an unsafe handle to break a rule of NDIS', () => {
    const nic = open();
    for (const fault of [
      { data: words(1), bytesWritten: 16 },
      { status: 'INDICATION_REQUIRED' },
      { delayMs: 10_001 },
    ]) {
      assert.throws(() => nic.inject({ oid, ...fault }), { code: 'ERR_OID_UNSAFE', message: /unsafe: true/ });
    }
    assert.deepEqual(statuses(nic, 1), ['SUCCESS']);
  });

  it('shows an overstated BytesWritten, and returns only the buffer', () => {
    const nic = open({ unsafe: true });
    nic.inject({ oid, data: words(5), bytesWritten: 16 });
    const { ok, data, bytesWritten, overrun } = nic.requestSync({ oid, outputLength: 4 });
    assert.deepEqual([ok, data, bytesWritten, overrun], [true, words(5), 16, false]);
  });

  it('holds 16 faults and no more', () => {
    const nic = open();
    for (let i = 0; i < 16; i++) nic.inject({ oid: 0xff100000 + i, status: failure });
    assert.throws(() => nic.inject({ oid, status: failure }), {
      code: 'NDIS_STATUS_NOT_ACCEPTED',
      message: /^The virtual adapter holds 16 faults, which is its limit/,
    });
    nic.inject({ oid: 0, times: 0 });
    nic.inject({ oid, status: failure });
    assert.deepEqual(statuses(nic, 1), ['FAILURE']);
    nic.surpriseRemove();
    assert.throws(
      () => nic.inject({ oid, status: failure }),
      (error) => !/limit/.test(error.message),
    );
  });
});

onBothRoutes('typed calls', (open) => {
  /** How many synchronous requests reach the adapter during an action. */
  async function countRequests(nic, action) {
    const count = () => nic.querySync('OID_LAB_STATE', { path: 'direct' }).synchronousRequests;
    const before = count();
    await action();
    return Number(count() - before);
  }

  inBothForms((call) => {
    it("sizes a query's buffer, here for a vendor's OID", async () => {
      const nic = open();
      const vendor = defineOid({
        name: 'OID_ACME',
        code: 0xff123456,
        path: 'synchronous',
        query: layout.bytes(),
        bufferSize: 4,
      });
      const data = Buffer.alloc(3000, 'acme');
      nic.inject({ oid: vendor, data });
      assert.equal(await countRequests(nic, async () => assert.deepEqual(await call(nic, 'query', vendor), data)), 2);
    });

    for (const bytesNeeded of [0, 1, 9, 0xffffffff]) {
      it(`gives up on an adapter that always needs ${bytesNeeded} bytes`, async () => {
        const nic = open();
        nic.inject({ oid, status: 'INVALID_LENGTH', bytesNeeded, times: Infinity });
        const refusal = { code: 'NDIS_STATUS_INVALID_LENGTH', bytesNeeded };
        assert.equal(await countRequests(nic, () => assert.rejects(call(nic, 'query', oid), refusal)), 5);
      });
    }

    it('never sends a set or a method twice', async () => {
      const nic = open();
      for (const args of [
        ['set', oid, 1n],
        ['method', 'OID_LAB_ECHO', words(1)],
      ]) {
        nic.inject({ oid: args[1], status: 'BUFFER_TOO_SHORT', bytesNeeded: 100_000 });
        const refusal = { code: 'NDIS_STATUS_BUFFER_TOO_SHORT', message: /100000 bytes/ };
        assert.equal(await countRequests(nic, () => assert.rejects(call(nic, ...args), refusal)), 1);
      }
    });

    it('does not pad a reply that is too short for its type', async () => {
      const nic = open();
      nic.inject({ oid, data: Buffer.from([1, 2, 3]) });
      await assert.rejects(call(nic, 'query', oid), { code: 'ERR_DECODE', data: Buffer.from([1, 2, 3]) });
    });

    it('reads the verdicts on RSS moves from a card that leaves BytesWritten at zero', async () => {
      const nic = open();
      const move = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';
      const processor = { group: 0, number: 0 };
      nic.inject({ oid: move, bytesWritten: 0 });
      const value = { entries: [{ indirectionTableIndex: 0, targetProcessorNumber: processor }] };
      const { entries } = await call(nic, 'method', move, value, { processor });
      assert.equal(entries[0].entryStatus, 'NDIS_STATUS_SUCCESS');
    });
  });
});
