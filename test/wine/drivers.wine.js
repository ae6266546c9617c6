// What only real handles, a real completion port and real processes can show.
'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs/promises');
const { once } = require('node:events');
const { Worker } = require('node:worker_threads');
const { listAdapters, open, openSimulator } = require('../..');
const { HELD_MS, closeLater, contract, onBothRoutes } = require('../contract/support');

const oid = 'OID_LAB_REGISTER';
const POOL_THREADS = 4;

/** A script's first lines, which open a second handle on the adapter as `nic`. */
function opening({ info, via }) {
  const library = JSON.stringify(require.resolve('../..'));
  return `const nic = require(${library}).open('${info.guid}', { via: '${via}' }), oid = '${oid}';`;
}

function runInOtherProcess(adapter, script) {
  const options = { encoding: 'utf8', timeout: 25_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, ['-e', opening(adapter) + script], options);
  assert.deepEqual([status, stderr], [0, '']);
  return stdout.trim();
}

contract('Windows with the drivers', () => {
  it("lists the virtual adapter beside the host's, and opens it by the best route", () => {
    const sim = closeLater(openSimulator());
    sim.setSync(oid, 5n);
    const { virtual, mac, routes } = listAdapters().find(({ guid }) => guid === sim.info.guid);
    assert.deepEqual([virtual, mac, routes], [true, sim.info.mac, ['miniport', 'protocol']]);
    const nic = closeLater(open(mac));
    assert.deepEqual([nic.via, nic.querySync(oid)], ['miniport', 5n]);
  });
});

onBothRoutes('overlapped I/O', (openAdapter) => {
  it('holds requests without a pool thread, and delays neither file I/O nor another adapter', async () => {
    const [slow, other] = [openAdapter({ unsafe: true, timeoutMs: Infinity }), openAdapter()];
    slow.inject({ oid, delayMs: 6 * HELD_MS, times: Infinity });
    let settled = 0;
    const held = Array.from({ length: 3 * POOL_THREADS }, () =>
      slow.query(oid, { path: 'direct' }).finally(() => settled++),
    );
    assert.match(await fs.readFile(__filename, 'utf8'), /POOL_THREADS/);
    assert.equal(await other.query(oid, { path: 'regular' }), 0n);
    assert.equal(settled, 0);
    const refusals = held.map((request) => assert.rejects(request, { code: 'ERR_CLOSED' }));
    slow.close();
    await Promise.all(refusals);
  });

  it('lets a process exit while its handle is idle or only listening', () => {
    const script = `nic.on('indication', () => {}); nic.query(oid).then(console.log);`;
    assert.equal(runInOtherProcess(openAdapter(), script), '0n');
  });

  it('keeps a process alive while a request is in flight', () => {
    const nic = openAdapter();
    nic.inject({ oid, delayMs: 300 });
    const script = `nic.set(oid, 9n, { path: 'regular' }).then(() => console.log('answered'));`;
    assert.equal(runInOtherProcess(nic, script), 'answered');
    assert.equal(nic.querySync(oid), 9n);
  });

  // The regular path serves one request at a time, so the last query gets through only if the held one was cancelled.
  const hold = `nic.query(oid, { path: 'regular' });`;
  const afterHold = { path: 'regular', timeoutMs: HELD_MS / 2 };

  it('cancels what a process leaves in flight when it exits', async () => {
    const nic = openAdapter();
    nic.inject({ oid, delayMs: HELD_MS });
    runInOtherProcess(nic, `${hold} process.exit();`);
    assert.equal(await nic.query(oid, afterHold), 0n);
  });

  it('cancels what a worker leaves in flight when it is terminated', async () => {
    const nic = openAdapter();
    nic.inject({ oid, delayMs: HELD_MS });
    const worker = new Worker(`${opening(nic)} ${hold} require('worker_threads').parentPort.postMessage(0);`, {
      eval: true,
    });
    await once(worker, 'message');
    await worker.terminate();
    assert.equal(await nic.query(oid, afterHold), 0n);
  });
});
