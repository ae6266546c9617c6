// The shipped ndisoidmp.sys in the host of driver binaries, beside the simulator and beside Wine.
'use strict';

const path = require('node:path');
const { openDriver } = require('../..');
const { bin } = require('../../package.json');
const cross = require('../../scripts/cross');
const wine = require('../../scripts/wine');
const { buildAddon } = require('../../scripts/wine/addon');
const { nodeWith } = require('../contenders');
const { measure } = require('../measure');
const { roundTrips } = require('../round-trip');
const { duration, ratioRow } = require('../rows');

/** @typedef {import('../rows').Row} Row */

/** @param {string} image */
async function opening(image) {
  const query = (/** @type {string} */ adapter) =>
    nodeWith([bin['ndis-oid'], 'query', adapter, 'gen_vendor_description'], /virtual adapter/);
  const ns = await measure({
    binary: query(image),
    simulator: query('sim'),
    open(count) {
      for (let i = 0; i < count; i++) openDriver(image).close();
      return count;
    },
  });
  return [
    ratioRow('ndis-oid query ndisoidmp.sys / ndis-oid query sim', ns.binary, ns.simulator, { atMost: 3 }),
    { work: 'openDriver and close', measured: duration(ns.open) },
  ];
}

/** @returns {Awaited<ReturnType<typeof roundTrips>>} */
function roundTripsUnderWine() {
  buildAddon();
  const { stdout, stderr } = wine.runNode(['bench/round-trip.js'], { drivers: true });
  if (stdout === '') throw new Error(`Under Wine: ${stderr}`);
  return JSON.parse(stdout);
}

/**
 * @param {string} image
 * @returns {Promise<Row[]>}
 */
async function requests(image) {
  const nic = openDriver(image);
  const hosted = await roundTrips(nic);
  nic.close();
  const underWine = wine.missingTools().length === 0 ? roundTripsUnderWine() : undefined;
  return /** @type {const} */ (['synchronous', 'regular']).map((name) =>
    underWine
      ? ratioRow(`a ${name} query under Wine / in the host`, underWine[name], hosted[name], { atLeast: 4 })
      : { work: `a ${name} query, with no Wine to compare`, measured: duration(hosted[name]) },
  );
}

/** @returns {Promise<Row[]>} */
module.exports = async function binary() {
  const missing = process.platform === 'linux' && process.arch === 'x64' ? cross.missingTools() : ['Linux x64'];
  if (missing.length > 0) return [{ work: 'not run', measured: `it needs ${missing.join(' ')}` }];
  const image = path.join(cross.buildDrivers({ arch: 'x64' }), 'ndisoidmp.sys');
  return [...(await opening(image)), ...(await requests(image))];
};
