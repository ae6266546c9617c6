// Runs the library over the baseline, to learn the very IOCTLs that it sends. This file is also a worker's script.
'use strict';

const { once } = require('node:events');
const { parentPort, Worker, workerData } = require('node:worker_threads');
const { open, openSimulator } = require('..');
const { loadBinding, setBinding } = require('../dist/ioctl/addon');
const { loadBaseline } = require('./baseline');
const { primed } = require('./contenders');

/** @typedef {import('./baseline').Ioctl} Ioctl */

const HEADER_BYTES = 32;

/**
 * A device for the library whose IOCTLs go through the baseline, and are written down.
 * @param {number} handle
 * @param {Ioctl[]} log
 * @returns {import('../dist/ioctl/addon').NativeDevice | number}
 */
function recordingDevice(handle, log) {
  if (handle < 0) return -handle;
  /** @param {number} size */
  const createSlot = (size) => {
    const memory = new ArrayBuffer(HEADER_BYTES + size);
    const header = new Uint32Array(memory, 0, HEADER_BYTES / 4);
    const start = () => {
      const [code, inputLength, outputOffset, outputLength] = header;
      const input = Buffer.from(memory, HEADER_BYTES, inputLength);
      log.push({ handle, code, input: Buffer.from(input), output: Buffer.alloc(outputLength) });
      const result = loadBaseline().send(
        handle,
        code,
        input,
        Buffer.from(memory, HEADER_BYTES + outputOffset, outputLength),
      );
      header.set(result < 0 ? [-result, 0] : [0, result], 4);
    };
    return { memory, id: 0, choice: new Uint32Array(1), start, wait: () => true, notify() {}, cancel() {} };
  };
  return { createSlot, close() {} };
}

/**
 * Runs `action` with the baseline in the addon's place. What it opens stays on the baseline, and in the log.
 * @template T
 * @param {() => T} action
 */
function record(action) {
  const baseline = loadBaseline();
  const { openWindows } = baseline;
  /** @type {Ioctl[]} */
  const log = [];
  setBinding({
    listInterfaces: loadBinding().listInterfaces,
    openSimulated: (name, machine) => recordingDevice(baseline.openSimulated(name, machine), log),
    openWindows: openWindows && ((name, writable) => recordingDevice(openWindows(name, Number(writable)), log)),
  });
  try {
    return { result: action(), log };
  } finally {
    setBinding();
  }
}

/**
 * The IOCTL of a query, on a handle that stays open. It is recorded in a worker, because V8 would remember the
 * recording device in the code that is about to be timed.
 * @param {import('..').Request & { outputLength: number }} request
 * @param {string} [adapter] The default is a simulated one.
 * @returns {Promise<import('./baseline').Query>}
 */
async function recordQuery(request, adapter) {
  loadBaseline(); // or Node would unload it, and its handles, with the worker
  const [ioctl] = await once(new Worker(__filename, { workerData: { request, adapter } }), 'message');
  const output = Buffer.from(ioctl.output);
  return { ...ioctl, input: Buffer.from(ioctl.input), output, offset: output.length - request.outputLength };
}

if (require.main === module) {
  const { request, adapter } = workerData;
  const { log } = record(() => (adapter === undefined ? primed(openSimulator()) : open(adapter)).requestSync(request));
  parentPort?.postMessage(log.at(-1));
}

module.exports = { record, recordQuery };
