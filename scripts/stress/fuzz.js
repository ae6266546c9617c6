// npm run fuzz [-- --runs N --seed N TARGET...]: the long run. Each corpus stays in out/, and grows from run to run.
'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { root } = require('../cross/tools');
const { OUT, buildProgram } = require('./build');
const { FUZZERS, fuzz } = require('./fuzzer');

const FOLDER = path.join(root, OUT, 'long');
/** MemorySanitizer starts from all that the first run kept, and makes this share as many inputs. */
const MEMORY_SHARE = 0.05;

/**
 * A copy, so that a build during the run changes nothing.
 * @param {string} name
 * @param {import('./build').Variant} variant
 */
function copyOfProgram(name, variant) {
  const copy = path.join(FOLDER, `${name}-${variant}`);
  fs.mkdirSync(FOLDER, { recursive: true });
  fs.copyFileSync(buildProgram(name, variant), copy);
  return copy;
}

function main() {
  const { values, positionals } = parseArgs({
    options: { runs: { type: 'string', default: '10000000' }, seed: { type: 'string', default: '1' } },
    allowPositionals: true,
  });
  const [runs, seed] = [Number(values.runs), Number(values.seed)];
  const names = positionals.length > 0 ? positionals : FUZZERS;
  if (![runs, seed].every((n) => Number.isInteger(n) && n > 0) || names.some((name) => !FUZZERS.includes(name))) {
    console.error(`Usage: npm run fuzz -- [--runs N] [--seed N] [${FUZZERS.join(' ')}], with each N above zero`);
    return 2;
  }

  const jobs = names.flatMap((name) => [
    { name, program: copyOfProgram(name, 'address'), runs },
    { name, program: copyOfProgram(name, 'memory'), runs: Math.ceil(runs * MEMORY_SHARE) },
  ]);
  for (const { name, program, runs } of jobs) {
    const { ok, output } = fuzz(program, { corpus: path.join(FOLDER, `${name}-corpus`), runs, seed, timeoutMs: 0 });
    process.stdout.write(`${path.basename(program)}: ${output}`);
    if (!ok) return 1;
  }
  return 0;
}

process.exitCode = main();
