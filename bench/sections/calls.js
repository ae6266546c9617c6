// What one call costs on the simulator.
'use strict';

const v8 = require('node:v8');
const { openSimulator } = require('../..');
const { baselineFile, cLoop, loadBaseline } = require('../baseline');
const { preparedQuery, primed, REGISTER, VALUE } = require('../contenders');
const { measure } = require('../measure');
const { recordQuery } = require('../record');
const { duration, ratioRow } = require('../rows');

/** @typedef {import('../measure').Contender} Contender */

const BIG_VALUE = BigInt(VALUE);

/** @returns {Contender} */
function emptyCall() {
  const { empty } = loadBaseline();
  return (count) => {
    let right = 0;
    for (let i = 0; i < count; i++) if (empty() === undefined) right++;
    return right;
  };
}

/**
 * @param {import('../baseline').Query} query
 * @returns {Promise<Contender>}
 */
async function throughKoffi({ handle, code, input, output, offset }) {
  const { default: koffi } = await import('koffi');
  const send = koffi.load(baselineFile()).func('uint32 BaselineIoctl(uint32, uint32, void *, uint32, void *, uint32)');
  const data = new DataView(output.buffer, output.byteOffset + offset);
  const [inputLength, outputLength] = [input.length, output.length];
  return (count) => {
    let right = 0;
    output.fill(0);
    for (let i = 0; i < count; i++) {
      if (send(handle, code, input, inputLength, output, outputLength) === 0 && data.getUint32(0, true) === VALUE)
        right++;
    }
    return right;
  };
}

/**
 * @param {import('../..').Adapter} nic
 * @returns {Record<'blocking' | 'awaited', Contender>}
 */
function typedQueries(nic) {
  return {
    blocking(count) {
      let right = 0;
      for (let i = 0; i < count; i++) if (nic.querySync('OID_LAB_REGISTER') === BIG_VALUE) right++;
      return right;
    },
    async awaited(count) {
      let right = 0;
      for (let i = 0; i < count; i++) if ((await nic.query('OID_LAB_REGISTER')) === BIG_VALUE) right++;
      return right;
    },
  };
}

/**
 * A million runs that allocated anything would grow the heap by megabytes, or collect it.
 * @param {(count: number) => number} run
 * @returns {import('../rows').Row}
 */
function allocationRow(run) {
  const count = 1e6;
  const profiler = new v8.GCProfiler();
  profiler.start();
  const before = v8.getHeapStatistics().used_heap_size;
  const right = run(count);
  const bytes = (v8.getHeapStatistics().used_heap_size - before) / count;
  const collections = profiler.stop().statistics.length;
  return {
    work: 'prepared query: heap used by each of a million',
    measured: `${bytes.toFixed(2)} bytes, ${collections} collections`,
    target: 'nothing',
    met: right === count && bytes < 0.1 && collections === 0,
  };
}

/** @returns {Promise<import('../rows').Row[]>} */
module.exports = async function calls() {
  const protocol = primed(openSimulator());
  const miniport = primed(openSimulator({ via: 'miniport' }));
  const ioctl = await recordQuery(REGISTER);
  const prepared = preparedQuery(protocol, REGISTER, VALUE);
  const ns = await measure({
    empty: emptyCall(),
    c: cLoop(ioctl, VALUE),
    koffi: await throughKoffi(ioctl),
    prepared,
    ...typedQueries(miniport),
  });
  const rows = [
    { work: 'the same IOCTL from a C loop', measured: duration(ns.c) },
    ratioRow('prepared query minus the C loop / empty N-API call', ns.prepared - ns.c, ns.empty, { atMost: 2.5 }),
    allocationRow(prepared),
    ratioRow('prepared query / koffi', ns.prepared, ns.koffi, { atMost: 1 }),
    ratioRow('typed querySync, miniport route / empty N-API call', ns.blocking, ns.empty, { atMost: 30 }),
    ratioRow('awaited query / querySync', ns.awaited, ns.blocking, { atMost: 3 }),
  ];
  protocol.close();
  miniport.close();
  return rows;
};
