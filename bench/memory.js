// npm run bench:memory [-- CASE...]. Each case runs in a Node of its own. The exit status is 1 if a target is missed.
'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { setImmediate: turn, setTimeout: sleep } = require('node:timers/promises');
const { openSimulator, statusInfo } = require('..');

/** @typedef {{ name: string, value: number, unit: string, limit?: number }} Figure */

const MIB = 1 << 20;
const VIAS = /** @type {const} */ (['protocol', 'miniport']);
const oid = 'OID_LAB_REGISTER';

const collect = () => /** @type {() => void} */ (globalThis.gc)();

/** `held` is what script can reach. `resident` also has the addon and the drivers, and the allocators' slack. */
function usage() {
  const { heapUsed, external, rss } = process.memoryUsage();
  return { held: heapUsed + external, resident: rss };
}

async function measure() {
  // Finalizers run on a later turn of the event loop, and what they release needs another collection.
  for (let round = 0; round < 3; round++) {
    collect();
    await sleep(20);
  }
  return usage();
}

/**
 * Does a tenth of the rounds to warm up, and gives how far memory grew over the rest.
 * @param {number} rounds
 * @param {() => unknown} round
 * @returns {Promise<Figure[]>}
 */
async function growth(rounds, round) {
  let done = 0;
  for (; done < rounds / 10; done++) await round();
  const before = await measure();
  for (; done < rounds; done++) await round();
  const after = await measure();
  return [
    { name: 'growth of the heap and buffers', value: (after.held - before.held) / MIB, unit: 'MiB', limit: 1 },
    { name: 'growth of the process', value: (after.resident - before.resident) / MIB, unit: 'MiB', limit: 16 },
  ];
}

/** Every way of calling, on every path and both routes. A tenth of the requests pend. */
async function requests() {
  const nics = VIAS.map((via) => openSimulator({ via }));
  const prepared = nics.map((nic) => nic.prepare({ oid, outputLength: 8 }));
  const batch = Array(200).fill({ oid, outputLength: 8, path: 'regular' });
  const { signal } = new AbortController();
  let value = 0n;
  const figures = await growth(5000, async () => {
    const [nic, poll] = [nics[Number(value % 2n)], prepared[Number(value % 2n)]];
    const expected = ++value;
    nic.setSync(oid, expected);
    nic.inject({ oid, delayMs: 1, times: 200 });
    const pended = Array.from({ length: 200 }, () => nic.query(oid, { path: 'direct', signal }));
    let right = (await Promise.all(pended)).filter((answer) => answer === expected).length;
    right += nic.batchSync(batch).filter(({ data }) => data.readBigUInt64LE() === expected).length;
    for (let i = 0; i < 400; i++) {
      right += Number(nic.querySync(oid) === expected);
      right += Number((await nic.query(oid, { path: 'direct' })) === expected);
      right += Number((await nic.request({ oid, outputLength: 4 })).bytesNeeded === 8);
      right += Number(poll.run() === 0 && poll.data.readBigUInt64LE() === expected);
    }
    assert.equal(right, 2000);
  });
  for (const nic of nics) nic.close();
  return figures;
}

/** Half a million indications of 1 KiB, which all arrive before anyone listens. */
async function flood() {
  const nic = openSimulator();
  const total = 500_000;
  const echo = nic.prepare({ type: 'method', oid: 'OID_LAB_DEFERRED_ECHO', input: Buffer.alloc(1024, 7) });
  const figures = await growth(total / 100, async () => {
    // The adapter refuses while it is behind with its indications.
    for (let accepted = 0; accepted < 100;) {
      const status = statusInfo(echo.run())?.name;
      if (status === 'NDIS_STATUS_INDICATION_REQUIRED') accepted++;
      else assert.equal(await turn(status), 'NDIS_STATUS_NOT_ACCEPTED');
    }
  });
  let counted = 0;
  nic.on('dropped', (count) => (counted += count));
  nic.on('indication', ({ data }) => (counted += Number(data.length === 1024)));
  for (let waits = 0; counted < total && waits < 500; waits++) await sleep(10);
  assert.equal(counted, total, 'each indication is delivered or counted as dropped');
  nic.close();
  return figures;
}

/** Adapters that are closed, and adapters that are left to the collector. */
function adapters() {
  let opened = 0;
  return growth(100, async () => {
    for (let i = 0; i < 100; i++) {
      const nic = openSimulator({ via: VIAS[opened++ % 2] });
      assert.equal(nic.prepare({ oid }).run(), 0);
      assert.equal((await nic.method('OID_LAB_DEFERRED_ECHO', Buffer.of(i)))[0], i);
      if (i % 4 < 2) nic.close();
    }
    collect();
    await turn();
  });
}

/**
 * Queues queries behind 1,024 that pend, and lets them all through. Gives the cost of one.
 * @param {number} count
 */
async function queueCost(count) {
  const nic = openSimulator({ timeoutMs: Infinity });
  const hold = () => {
    nic.inject({ oid, delayMs: 100, times: 1024 });
    return Promise.all(Array.from({ length: 1024 }, () => nic.query(oid, { path: 'direct' })));
  };
  await hold();
  const before = await measure();

  // Nothing leaves the queue before the event loop turns, however long it takes to fill.
  hold();
  let start = process.cpuUsage();
  const cpuUs = () => Object.values(process.cpuUsage(start)).reduce((sum, part) => sum + part);
  const queued = Array.from({ length: count }, () => nic.query(oid));
  let us = cpuUs();
  collect();
  const bytes = usage().held - before.held;
  assert.equal(await Promise.race([queued[0], 'waiting']), 'waiting');

  start = process.cpuUsage();
  for (const answer of queued) assert.equal(await answer, 0n);
  us += cpuUs();
  queued.length = 0;
  const left = (await measure()).held - before.held;
  nic.close();
  return { us: us / count, bytes: bytes / count, left };
}

/** @returns {Promise<Figure[]>} */
async function queue() {
  await queueCost(20_000);
  const [few, many] = [await queueCost(100_000), await queueCost(1_000_000)];
  return [
    { name: 'CPU time of one in a million', value: many.us, unit: 'µs' },
    { name: '  against one in 100,000', value: many.us / few.us, unit: 'times', limit: 2 },
    { name: 'memory of one in a million', value: many.bytes, unit: 'bytes', limit: 600 },
    { name: '  against one in 100,000', value: many.bytes / few.bytes, unit: 'times', limit: 1.1 },
    { name: 'left when all have settled', value: many.left / MIB, unit: 'MiB', limit: 1 },
  ];
}

/** @type {Record<string, [title: string, run: () => Promise<Figure[]>]>} */
const CASES = {
  requests: ['10 million requests', requests],
  flood: ['500,000 indications that nobody reads', flood],
  adapters: ['10,000 adapters, half of them never closed', adapters],
  queue: ['A million queued promises', queue],
};

/** @param {string} name */
async function runHere(name) {
  const [title, run] = CASES[name];
  console.log(title);
  // Should a case wait for ever, Node ends when it runs out of work.
  process.exitCode = 1;
  const figures = await run();
  const missed = figures.filter(({ value, limit = Infinity }) => !(value <= limit));
  for (const figure of figures) {
    const verdict =
      figure.limit === undefined ? '' : `at most ${figure.limit}${missed.includes(figure) ? '  MISSED' : ''}`;
    console.log(
      `  ${figure.name.padEnd(32)}${figure.value.toFixed(2).padStart(9)} ${figure.unit.padEnd(7)}${verdict}`.trimEnd(),
    );
  }
  process.exitCode = missed.length > 0 ? 1 : 0;
}

/** @param {string[]} names */
function runEach(names) {
  for (const name of names.length > 0 ? names : Object.keys(CASES)) {
    // A young generation that grows to suit the load would pass for a leak.
    const flags = ['--expose-gc', '--min-semi-space-size=16', '--max-semi-space-size=16', '--max-old-space-size=4096'];
    if (spawnSync(process.execPath, [...flags, __filename, name], { stdio: 'inherit' }).status !== 0)
      process.exitCode = 1;
  }
}

const names = process.argv.slice(2);
const unknown = names.find((name) => !Object.hasOwn(CASES, name));
if (unknown !== undefined) {
  console.error(`There is no case ${JSON.stringify(unknown)}. The cases are ${Object.keys(CASES).join(', ')}.`);
  process.exitCode = 2;
} else if (globalThis.gc && names.length === 1) runHere(names[0]);
else runEach(names);
