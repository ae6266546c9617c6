// What the scripts of child.js, and their workers, can use. Until they use it, nothing of the package is loaded.
'use strict';

const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { Worker, isMainThread, parentPort } = require('node:worker_threads');

async function collect() {
  await sleep(1);
  globalThis.gc();
  await sleep(4);
}

/** Drivers outside the process may have adapters already. */
let adaptersAtStart = 0;

/** How many of the script's virtual adapters there are, whichever thread made them. */
function adapterCount() {
  const { loadBinding } = require('../../dist/ioctl/addon');
  const { listDriverAdapters, openDriverDevice } = require('../../dist/routes/driver/connect');
  // The driver is there only while it has an adapter.
  const probe = globalThis.openSimulator();
  const device = openDriverDevice((name) => loadBinding().openSimulated(name, 0), 'miniport');
  const { length } = listDriverAdapters(device);
  device.close();
  probe.close();
  return length - 1 - adaptersAtStart;
}

Object.assign(globalThis, {
  oid: 'OID_LAB_REGISTER',
  openSimulator: (options) => require('../..').openSimulator(options),
  adapterCount,
  collect,
  sleep,
  until: async (condition) => {
    while (!condition()) await collect();
  },
  inWorker: (script, argument) => new Worker(`(${script})(${JSON.stringify(argument)})`, { eval: true }),
  tell: (message) => parentPort.postMessage(message),
  heard: (worker) => new Promise((resolve) => worker.once('message', resolve)),
});

if (process.env.NDIS_OID_FIXTURE) {
  require('../../dist/ioctl/addon').setBinding(require(path.resolve(process.env.NDIS_OID_FIXTURE)).binding);
  if (isMainThread) adaptersAtStart = adapterCount();
}
