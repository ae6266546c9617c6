'use strict';

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { pathToFileURL } = require('node:url');
const { Worker } = require('node:worker_threads');
const { diff, openDriver, openSimulator } = require('../..');
const { cli } = require('../cli/run');
const { cpu, until } = require('../contract/support');
const { driverContract } = require('./contract');
const { closeLater, deedRequest, isRunning, scratch, shipped, unrulyFile, withDrivers } = require('./support');

const ROOT = JSON.stringify(require.resolve('../..'));
const openShipped = (options) => closeLater(openDriver(shipped('ndisoidmp.sys'), options));

withDrivers('the contract of a driver binary, on ndisoidmp.sys', () => driverContract(() => shipped('ndisoidmp.sys')));

withDrivers('ndisoidmp.sys, which is linked with a KMDF entry stub', () => {
  it('answers as its source does in the simulator, and breaks no rule', async () => {
    const nic = closeLater(openDriver(pathToFileURL(shipped('ndisoidmp.inf'))));
    const { compared, differences } = await diff(nic, closeLater(openSimulator()));
    assert.ok(compared > 30);
    assert.deepEqual(
      differences.filter(({ oid }) => !/ADDRESS/.test(oid)),
      [],
    );
    nic.unload();
    assert.deepEqual(nic.findings, []);
  });

  it('takes a synchronous request on the processor that is named, and RSS moves', async () => {
    const nic = openShipped({ processorGroups: [2, 3] });
    const { path, irql, processor } = await nic.query('OID_LAB_STATE', { processor: cpu(2, 1) });
    assert.deepEqual({ path, irql, processor }, { path: 'synchronous', irql: 2, processor: cpu(2, 1) });
    await nic.rss.configure({ enabled: true });
    await nic.rss.move([{ index: 0, to: cpu(1, 1) }]);
    assert.deepEqual((await nic.rss.get()).table[0], cpu(1, 1));
  });

  it('pends, is cancelled and indicates', async () => {
    const nic = openShipped();
    nic.inject({ oid: 'OID_GEN_VENDOR_ID', delayMs: 10_000 });
    await assert.rejects(nic.query('OID_GEN_VENDOR_ID', { timeoutMs: 20 }), { code: 'ERR_TIMEOUT' });
    nic.inject({ oid: 'OID_GEN_VENDOR_DESCRIPTION', delayMs: 30 });
    assert.match(await nic.query('OID_GEN_VENDOR_DESCRIPTION'), /virtual adapter/);
    const indicated = once(nic, 'indication');
    nic.reset();
    const [[{ status }]] = await Promise.all([indicated, until(() => nic.listenerCount('indication') === 0)]);
    assert.equal(status, 'NDIS_STATUS_RESET_START');
  });

  it('carries more than its socket holds, in both directions at once', async () => {
    const nic = openShipped();
    const inputs = Array.from({ length: 6 }, (_, index) => Buffer.alloc(1 << 20, index + 1));
    const send = (input) => nic.request({ oid: 'OID_LAB_ECHO', type: 'method', input, outputLength: input.length });
    const replies = await Promise.all(inputs.map(send));
    assert.ok(replies.every(({ data }, index) => data.equals(inputs[index])));
  });

  it('reads its settings', async () => {
    const hasRss = async (settings) =>
      (await openShipped({ settings }).query('OID_GEN_SUPPORTED_LIST')).some((oid) => /RECEIVE_SCALE/.test(oid));
    assert.deepEqual(
      [await hasRss({}), await hasRss({ '*rss': 0 }), await hasRss({ '*RSS': '0' })],
      [true, false, false],
    );
  });
});

withDrivers('the process of a driver binary', () => {
  it('keeps no script alive, and leaves no file open', () => {
    const script = `const { openDriver } = require(${ROOT});
      const count = () => require('fs').readdirSync('/proc/self/fd').length;
      openDriver(process.argv[1]).close();
      const before = count();
      for (let i = 0; i < 3; i++) openDriver(process.argv[1]).close();
      console.log(count() - before, openDriver(process.argv[1]).pid);`;
    const output = execFileSync(process.execPath, ['-e', script, unrulyFile('nothing')], { encoding: 'utf8' });
    const [leaked, pid] = output.split(' ').map(Number);
    assert.equal(leaked, 0);
    return until(() => !isRunning(pid));
  });

  it('ends with a worker that is terminated while the driver spins', async () => {
    const script = `const { parentPort, workerData } = require('worker_threads');
      const nic = require(${ROOT}).openDriver(workerData, { unsafe: true, timeoutMs: 60_000 });
      parentPort.postMessage(nic.pid);
      nic.requestSync(${JSON.stringify(deedRequest({ path: 'synchronous' }))});`;
    const worker = new Worker(script, { eval: true, workerData: unrulyFile('spin') });
    const [pid] = await once(worker, 'message');
    await worker.terminate();
    await until(() => !isRunning(pid));
  });
});

withDrivers('a driver binary in the command', () => {
  it('is an adapter that ends in .sys or .inf, and takes settings', async () => {
    const { stdout } = await cli(['query', shipped('ndisoidmp.sys'), 'gen_vendor_description']);
    assert.match(stdout, /virtual adapter/);
    const list = (...more) => cli(['query', shipped('ndisoidmp.inf'), 'gen_supported_list', ...more]);
    assert.match((await list()).stdout, /RECEIVE_SCALE/);
    assert.doesNotMatch((await list('--setting', '*RSS=0')).stdout, /RECEIVE_SCALE/);
  });

  it('says where it stopped', async () => {
    const { status, json } = await cli(['query', unrulyFile('initialize-null'), 'gen_vendor_id', '--json']);
    assert.deepEqual([status, json.error.code, json.error.rule], [3, 'ERR_DRIVER_STOPPED', 'AccessViolation']);
  });

  it('is never run under the name of a snapshot', async () => {
    fs.renameSync(unrulyFile('nothing'), scratch('nothing.json'));
    const { json } = await cli(['query', scratch('nothing.json'), 'gen_vendor_description', '--json']);
    assert.equal(json.error.code, 'ERR_SNAPSHOT_INVALID');
  });

  it('refuses what makes no sense', async () => {
    for (const line of ['sim --setting A=1', 'a.sys --setting A', 'a.sys --setting =1', 'a.sys --via system']) {
      assert.equal((await cli(`query ${line} gen_vendor_id`)).status, 2, line);
    }
  });
});

describe('openDriver', () => {
  it('checks its arguments before it looks at any file', () => {
    for (const [path, options, message] of [
      [7, {}, /^path must be/],
      ['a.sys', { setting: {} }, /Did you mean settings/],
      ['a.sys', { settings: new Map() }, /^settings must be an object/],
      ['a.sys', { settings: { MTU: 1.5 } }, /MTU.* must be an integer/],
      ['a.sys', { settings: { MTU: true } }, /MTU.* must be a number, a string/],
      ['a.sys', { settings: { Names: ['a', 'b\0'] } }, /Names.*\[1\] must not have a zero/],
      ['a.sys', { settings: { '': 1 } }, /must not be empty/],
      ['a.sys', { processorGroups: [65] }, /processorGroups/],
    ]) {
      assert.throws(() => openDriver(path, options), { message });
    }
  });

  it('says that other systems cannot run a driver', () => {
    const platform = Object.getOwnPropertyDescriptor(process, 'platform');
    Object.defineProperty(process, 'platform', { value: 'darwin' });
    try {
      assert.throws(() => openDriver('a.sys'), { code: 'ERR_DRIVER_UNSUPPORTED', message: /Linux x64 only/ });
    } finally {
      Object.defineProperty(process, 'platform', platform);
    }
  });
});
