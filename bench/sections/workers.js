// Whether threads slow each other down. This file is also each worker's script.
'use strict';

const { once } = require('node:events');
const { parentPort, Worker, workerData } = require('node:worker_threads');
const { openSimulator } = require('../..');
const { preparedQuery, primed, REGISTER, VALUE } = require('../contenders');
const { percentile } = require('../measure');
const { ratioRow } = require('../rows');

const TURN_MS = 60;
const ROUNDS = 21;
const STEP = 1000;

/** @typedef {'own' | 'shared' | 'arithmetic'} Work */

/** @param {string} guid Of an adapter that another thread made. The public API has no call for this. */
function openShared(guid) {
  const { Adapter } = require('../../dist/adapter/adapter');
  const { loadBinding } = require('../../dist/ioctl/addon');
  const { connect } = require('../../dist/routes/driver/connect');
  const transport = connect((name) => loadBinding().openSimulated(name, 0), 'protocol', { guid, name: 'sim' });
  return /** @type {import('../..').Adapter} */ (Reflect.construct(Adapter, [transport]));
}

/** @param {number} count Shares nothing at all, so it shows what this machine's second CPU is worth. */
function arithmetic(count) {
  let right = 0;
  for (let i = 0; i < count; i++) if (`${i * 7}.5`.length >= 3) right++;
  return right;
}

/** @param {import('node:worker_threads').MessagePort} port */
function serve(port) {
  const own = preparedQuery(primed(openSimulator()), REGISTER, VALUE);
  const works = { own, shared: preparedQuery(openShared(workerData), REGISTER, VALUE), arithmetic };
  port.on('message', (/** @type {Work} */ work) => {
    let done = 0;
    const start = performance.now();
    for (; performance.now() - start < TURN_MS; done += STEP) {
      if (works[work](STEP) !== STEP) throw new Error(`${work}: a result was wrong`);
    }
    port.postMessage(done / (performance.now() - start));
  });
}

/**
 * The nanoseconds between two requests of all these workers together.
 * @param {Worker[]} workers
 * @param {Work} work
 */
async function turn(workers, work) {
  for (const worker of workers) worker.postMessage(work);
  const rates = await Promise.all(workers.map((worker) => once(worker, 'message')));
  return 1e6 / rates.reduce((sum, [perMs]) => sum + perMs, 0);
}

/**
 * @param {Worker[]} pair
 * @param {Work} work
 * @returns {Promise<[one: number, two: number]>}
 */
async function compare(pair, work) {
  const [one, two] = /** @type {number[][]} */ ([[], []]);
  await turn(pair, work);
  for (let round = 0; round < ROUNDS; round++) {
    one.push(await turn([pair[round % 2]], work));
    two.push(await turn(pair, work));
  }
  return [percentile(one), percentile(two)];
}

/** @returns {Promise<import('../rows').Row[]>} */
module.exports = async function workers() {
  const nic = primed(openSimulator());
  const pair = [0, 1].map(() => new Worker(__filename, { workerData: nic.info.guid }));
  try {
    return [
      ratioRow('throughput of two workers, an adapter each / of one', ...(await compare(pair, 'own')), {
        atLeast: 1.7,
      }),
      ratioRow('the same, on one shared adapter', ...(await compare(pair, 'shared'))),
      ratioRow('the same, for plain JavaScript', ...(await compare(pair, 'arithmetic'))),
    ];
  } finally {
    await Promise.all(pair.map((worker) => worker.terminate()));
    nic.close();
  }
};

if (parentPort) serve(parentPort);
