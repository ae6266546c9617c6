// What steering RSS costs, and what it asks of the driver.
'use strict';

const assert = require('node:assert/strict');
const { decode, encode, openSimulator } = require('../..');
const wire = require('../../dist/ioctl/wire');
const { loadBaseline } = require('../baseline');
const { preparedQuery, primed, REGISTER, VALUE } = require('../contenders');
const { measure, percentile } = require('../measure');
const { record } = require('../record');
const { duration, ratioRow } = require('../rows');

const MOVE = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';
const ENTRIES = 128;
const CPUS = [0, 1, 2, 3, 4, 5, 6, 7];

/**
 * The processor of each move request in an IOCTL.
 * @param {import('../baseline').Ioctl} ioctl
 */
function processorsOfMoves({ input }) {
  const { NDISOID_BATCH: BATCH, NDISOID_REQUEST: REQUEST } = wire;
  return Array.from({ length: input.readUInt32LE(BATCH.Count) }, (_, index) => BATCH.size + index * REQUEST.size)
    .filter((at) => input[at + REQUEST.Type] === wire.NDISOID_TYPE.method)
    .map((at) => input[at + REQUEST.ProcessorNumber]);
}

/** Every entry goes to the next CPU. */
async function rebalanceRow() {
  const { result: nic, log } = record(() => openSimulator());
  await nic.rss.spread(CPUS);
  const { table } = await nic.rss.get();
  const moves = table.map(({ number }, index) => ({ index, to: { group: 0, number: (number + 1) % CPUS.length } }));

  log.length = 0;
  const before = loadBaseline().affinityChanges();
  await nic.rss.move(moves);
  const changes = loadBaseline().affinityChanges() - before;
  const ioctls = log.map(processorsOfMoves).filter((processors) => processors.length > 0);
  const runs = ioctls.flat().filter((processor, index, all) => processor !== all[index - 1]).length;

  assert.equal(moves.length, ENTRIES);
  assert.deepEqual(
    (await nic.rss.get()).table,
    moves.map(({ to }) => to),
  );
  return {
    work: 'moving 128 RSS entries among 8 CPUs',
    measured: `${ioctls.length} IOCTL, ${runs} runs, ${changes} affinity changes`,
    target: '1 IOCTL, 1 change a run',
    met: ioctls.length === 1 && changes === runs,
  };
}

/** The whole table goes back and forth between two CPUs. */
async function handlerRow() {
  const nic = openSimulator({ via: 'miniport' });
  await nic.rss.configure({ enabled: true, entries: ENTRIES, queues: 2 });
  const requests = [0, 1].map((from) => {
    const targetProcessorNumber = { group: 0, number: 1 - from };
    const entries = Array.from({ length: ENTRIES }, (_, index) => ({
      indirectionTableIndex: index,
      targetProcessorNumber,
    }));
    const input = encode(MOVE, { entries });
    const processor = { group: 0, number: from };
    return nic.prepare({ type: 'method', oid: MOVE, input, outputLength: input.length, processor, timed: true });
  });
  const ns = Array.from({ length: 20_000 }, (_, index) => {
    const request = requests[index % 2];
    assert.equal(request.run(), 0);
    assert(decode(MOVE, request.data).entries.every(({ entryStatus }) => entryStatus === 'NDIS_STATUS_SUCCESS'));
    return request.elapsedNs;
  });
  nic.close();
  return {
    work: 'the handler, 128 moves: p50, p99, maximum',
    measured: [0.5, 0.99, 1].map((share) => duration(percentile(ns, share))).join(', '),
    // The maximum is the host's: it can preempt a simulated DISPATCH_LEVEL.
    target: 'p99 under 100 µs',
    met: percentile(ns, 0.99) < 100_000,
  };
}

/** Whole calls, each with its reading of the adapter. Every call takes every entry that it names to another CPU. */
async function callRows() {
  const [queried, moved, spread] = [primed(openSimulator()), openSimulator(), openSimulator()];
  await moved.rss.spread(CPUS);
  await spread.rss.spread(CPUS.slice(4));
  let [moves, spreads] = [0, 0];
  const ns = await measure({
    prepared: preparedQuery(queried, REGISTER, VALUE),
    async move(count) {
      let right = 0;
      for (let i = 0; i < count; i++) {
        const [{ ok, from, to }] = await moved.rss.move([{ index: 5, to: moves++ % 2 }]);
        if (ok && from.number !== to.number) right++;
      }
      return right;
    },
    async spread(count) {
      let right = 0;
      for (let i = 0; i < count; i++) {
        const results = await spread.rss.spread(spreads++ % 2 ? [4, 5, 6, 7] : [0, 1, 2, 3]);
        if (results.length === ENTRIES && results.every(({ ok, from, to }) => ok && from.number !== to.number)) right++;
      }
      return right;
    },
  });
  for (const nic of [queried, moved, spread]) nic.close();
  return [
    ratioRow('rss.move of one entry / a prepared query', ns.move, ns.prepared, { atMost: 60 }),
    ratioRow('rss.spread of 128 over 4 other CPUs / a prepared query', ns.spread, ns.prepared, { atMost: 300 }),
  ];
}

/** @returns {Promise<import('../rows').Row[]>} */
module.exports = async function rss() {
  return [await rebalanceRow(), await handlerRow(), ...(await callRows())];
};
module.exports.rebalanceRow = rebalanceRow;
