// The tests that run under Wine. `npm test` includes them. Alone: node scripts/wine/suite.js [--node 22] [--drivers FOLDER]
'use strict';

const { parseArgs } = require('node:util');
const { root } = require('../cross');
const { runMocha } = require('../test/mocha');
const { startWine, windowsPath } = require('.');
const { buildAddon } = require('./addon');

/**
 * @typedef {import('../test/reporter').Summary} Summary
 * @typedef {ReturnType<typeof startWine>} Wine
 */

const WITH_DRIVERS = [
  'test/contract/*.test.js',
  'test/simulator/cards.test.js',
  'test/library/process.test.js',
  'test/library/workers.test.js',
  'test/wine/drivers.wine.js',
  'test/wine/check.wine.js',
];
const RUN = { cwd: root, env: { NDIS_OID_FIXTURE: 'test/wine/fixture.js' }, timeoutMs: 300_000 };

/**
 * Runs node.exe and shows its output.
 * @param {Wine} wine
 * @param {string[]} args
 */
function show(wine, args) {
  const { status, stdout, stderr } = wine.node(args, RUN);
  process.stdout.write(stdout + stderr);
  return status;
}

/**
 * Counts an action as one test.
 * @param {() => void} action
 * @returns {Summary}
 */
function check(action) {
  try {
    action();
    return { passed: 1, failed: 0, skipped: [] };
  } catch (error) {
    console.log(/** @type {Error} */ (error).message);
    return { passed: 0, failed: 1, skipped: [] };
  }
}

/** @param {Wine} wine */
function showTour(wine) {
  const status = show(wine, ['--require', './test/wine/preload.js', 'examples/tour.js']);
  if (status !== 0) throw new Error(`The tour ended with exit status ${status}.`);
}

/**
 * @param {{ node?: number, drivers?: string, mochaArgs?: string[] }} [options] `drivers` is a folder of another build.
 * @returns {Summary}
 */
function runSuite({ node, drivers, mochaArgs = [] } = {}) {
  buildAddon();
  const wine = startWine({ node });
  /** @param {string[]} files */
  const mocha = (...files) => runMocha((args) => show(wine, args), [...files, ...mochaArgs], windowsPath);
  const summaries = [];
  try {
    console.log('\nUnder Wine: node.exe, with no driver of ours loaded');
    summaries.push(mocha('test/wine/stock.wine.js'));

    wine.loadDrivers(drivers);
    console.log(
      '\nUnder Wine: node.exe -> DeviceIoControl -> ndisoid.sys -> NdisSynchronousOidRequest -> ndisoidmp.sys\n',
    );
    summaries.push(check(() => showTour(wine)));
    console.log('\nUnder Wine: the contract of both routes, on the same two .sys files');
    summaries.push(mocha(...WITH_DRIVERS), check(wine.unloadDrivers));
  } finally {
    wine.stop();
  }
  return summaries.reduce((sum, { passed, failed, skipped }) => ({
    passed: sum.passed + passed,
    failed: sum.failed + failed,
    skipped: [...sum.skipped, ...skipped],
  }));
}

module.exports = { runSuite };

if (require.main === module) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { node: { type: 'string', default: '20' }, drivers: { type: 'string' } },
  });
  const { passed, failed } = runSuite({ node: Number(values.node), drivers: values.drivers, mochaArgs: positionals });
  console.log(`${passed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}
