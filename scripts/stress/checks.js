// The checks of `npm run test:stress`, which the mutants must fail and the coverage report counts.
'use strict';

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../cross/tools');
const { OUT, buildAddon, buildProgram } = require('./build');
const { fuzz } = require('./fuzzer');
const { run, summarize } = require('./run');

/**
 * @typedef {import('./build').Variant} Variant
 * @typedef {import('./run').Outcome} Outcome
 * @typedef {{ edit?: import('./build').Edit } & import('./run').RunOptions} Options
 * @typedef {(variant: Variant, options: Options) => Outcome} Check
 */

const SPIN_SECONDS = 8;
const CONTRACT_TESTS = ['test/contract/*.test.js', 'test/model/*.test.js'];

/** @type {(name: string, ...args: string[]) => Check} */
const program =
  (name, ...args) =>
  (variant, options) =>
    run(buildProgram(name, variant, options.edit), args, options);

/**
 * Starts from the seeds alone. The coverage build has no feedback to go by, so it runs nothing else.
 * @type {(name: string, runs: number) => Check}
 */
const fuzzer = (name, runs) => (variant, options) => {
  const file = buildProgram(name, variant, options.edit);
  const corpus = path.join(options.edit ? path.dirname(file) : path.join(root, OUT), 'corpus');
  const share = { address: 1, memory: 0.25, thread: 0, coverage: 0 }[variant];
  fs.rmSync(corpus, { recursive: true, force: true });
  return fuzz(file, { ...options, corpus, runs: runs * share, seed: 1 });
};

/**
 * The quickest first, with the sanitizers that each runs under.
 * @type {Record<string, { variants: Variant[], run: Check }>}
 */
const CHECKS = {
  cases: { variants: ['address', 'memory'], run: program('cases') },
  faults: { variants: ['address', 'memory'], run: program('faults') },
  'fuzz-rss': { variants: ['address', 'memory'], run: fuzzer('fuzz-rss', 300_000) },
  'fuzz-rss-memory': { variants: ['address', 'memory'], run: fuzzer('fuzz-rss-memory', 30_000) },
  'fuzz-miniport': { variants: ['address', 'memory'], run: fuzzer('fuzz-miniport', 60_000) },
  'fuzz-protocol': { variants: ['address', 'memory'], run: fuzzer('fuzz-protocol', 60_000) },
  races: { variants: ['address'], run: program('races') },
  spin: { variants: ['thread', 'address'], run: program('spin', String(SPIN_SECONDS)) },
};

/**
 * The part of `npm test` that is about the drivers. The library and the tests' addon must have been built.
 * @param {Options} options
 */
function runContract({ edit, env, timeoutMs }) {
  const fixture = { NDIS_OID_FIXTURE: 'test/stress/fixture.js', NDIS_OID_STRESS_ADDON: buildAddon(edit) };
  const mocha = [require.resolve('mocha/bin/mocha.js'), '--bail', '--exit', '--reporter=dot', ...CONTRACT_TESTS];
  return summarize(
    spawnSync(process.execPath, mocha, {
      cwd: root,
      encoding: 'utf8',
      timeout: timeoutMs,
      killSignal: 'SIGKILL',
      env: { ...process.env, ...fixture, ...env },
    }),
  );
}

module.exports = { CHECKS, runContract };
