'use strict';
// What must work with any miniport that is in scope. What `check` thinks of the driver is no part of it.

const assert = require('node:assert/strict');
const { check, diff, dump, openDriver, openSnapshot } = require('../..');
const { readPackage } = require('../../dist/binary/inf');
const { isRunning } = require('./support');

const DESCRIPTION = 'OID_GEN_VENDOR_DESCRIPTION';

/** Adds the tests to the current suite. `onReport` gets what `check` found. */
function driverContract(getImage, onReport = () => {}) {
  let nic;
  beforeEach(() => (nic = openDriver(getImage())));
  afterEach(() => nic?.close());

  it('answers a query itself, in every form of call', async () => {
    const { ndisAnswers } = nic;
    const request = { oid: DESCRIPTION };
    const { ok, data } = await nic.request(request);
    assert.ok(ok && data.length > 1);
    const prepared = nic.prepare(request);
    assert.equal(prepared.run(), 0);
    assert.deepEqual(prepared.data.subarray(0, prepared.bytesWritten), data);
    for (const reply of [nic.requestSync(request), ...(await nic.batch([request, request]))]) {
      assert.deepEqual(reply.data, data);
    }
    assert.equal(nic.querySync(DESCRIPTION), await nic.query(DESCRIPTION));
    assert.equal(nic.ndisAnswers, ndisAnswers);
  });

  it('is the same driver when it is opened by its INF', () => {
    const other = openDriver(readPackage(getImage()).inf ?? getImage());
    try {
      assert.notEqual(other.pid, nic.pid);
      assert.deepEqual([other.info.name, other.querySync(DESCRIPTION)], [nic.info.name, nic.querySync(DESCRIPTION)]);
    } finally {
      other.close();
    }
  });

  it('can be recorded, and differs from its record in nothing', async () => {
    const snapshot = await dump(nic);
    assert.equal(openSnapshot(snapshot).querySync(DESCRIPTION), nic.querySync(DESCRIPTION));
    const { compared, differences } = await diff(snapshot, nic);
    assert.ok(compared > 0);
    assert.deepEqual(differences, []);
  });

  it('goes through its life cycle, and answers in between', () => {
    const description = nic.querySync(DESCRIPTION);
    const steps = { pause: 'paused', restart: 'running', sleep: 'asleep', wake: 'running' };
    for (const [step, state] of Object.entries(steps)) {
      nic[step]();
      assert.equal(nic.state, state);
      if (state !== 'asleep') assert.equal(nic.querySync(DESCRIPTION), description);
    }
    nic.surpriseRemove();
    nic.halt();
    assert.throws(() => nic.querySync(DESCRIPTION), { code: 'ERR_ADAPTER_GONE' });
  });

  it('unloads without a stop, and leaves no process', () => {
    nic.unload();
    assert.deepEqual([nic.stop, isRunning(nic.pid)], [undefined, false]);
  });

  it('is checked to the end, whatever it does on the way', async () => {
    const report = await check(nic);
    assert.equal(report.stopped, undefined);
    assert.ok(report.passed > 0);
    onReport(report);
  });
}

module.exports = { driverContract };
