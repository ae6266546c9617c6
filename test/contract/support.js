'use strict';

const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { openSimulator } = require('../..');
const { setBinding } = require('../../dist/ioctl/addon');

const fixture = require(process.env.NDIS_OID_FIXTURE ? path.resolve(process.env.NDIS_OID_FIXTURE) : './fixture');

const PATHS = ['regular', 'direct', 'synchronous'];
/** A delay that no test waits out. */
const HELD_MS = 10_000;

let opened = [];

/** Closes the handle when the test ends. */
function closeLater(handle) {
  opened.push(handle);
  return handle;
}

/** A suite that runs on the fixture's drivers. */
function contract(title, body) {
  describe(title, () => {
    before(() => setBinding(fixture.binding));
    after(() => setBinding());
    afterEach(() => {
      for (const handle of opened.reverse()) handle.close();
      opened = [];
    });
    body();
  });
}

/** Runs the body for each route, with a function that opens a fresh adapter on it. */
function onBothRoutes(title, body) {
  for (const via of ['protocol', 'miniport']) {
    contract(`${title}, via ${via}`, () => body((options) => closeLater(openSimulator({ via, ...options })), via));
  }
}

/** Runs the body for the promise form and the blocking form. Either way `call(nic, name, ...args)` gives a promise. */
function inBothForms(body) {
  describe('as a promise', () => body((nic, name, ...args) => nic[name](...args)));
  describe('blocking', () => body(async (nic, name, ...args) => nic[`${name}Sync`](...args)));
}

/** Waits for something that has no event. Its timer also keeps the process alive. */
async function until(condition) {
  for (const end = Date.now() + 20_000; !(await condition()); await sleep(2)) {
    if (Date.now() > end) throw new Error(`Still false: ${condition}`);
  }
}

/** The arguments of every such event from now on. */
function record(nic, event) {
  const seen = [];
  nic.on(event, (value) => seen.push(value));
  return seen;
}

const cpu = (number, group = 0) => ({ group, number });

/** Little-endian 32-bit words. */
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** A reply's status without its prefix, and its three byte counts. */
const brief = (reply) => [
  reply.status.replace('NDIS_STATUS_', ''),
  reply.bytesRead,
  reply.bytesWritten,
  reply.bytesNeeded,
];

module.exports = {
  HELD_MS,
  PATHS,
  brief,
  closeLater,
  contract,
  cpu,
  fixture,
  inBothForms,
  onBothRoutes,
  record,
  sleep,
  until,
  words,
};
