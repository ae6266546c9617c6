// Runs one libFuzzer target.
'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { run } = require('./run');

const FUZZERS = ['fuzz-rss', 'fuzz-rss-memory', 'fuzz-miniport', 'fuzz-protocol'];
const MAX_INPUT_BYTES = 256;
/** A report then lacks where its block was allocated. Running the saved input again gives that. */
const FAST = 'malloc_context_size=0:max_malloc_fill_size=0:detect_stack_use_after_return=0:quarantine_size_mb=1';

/**
 * Starts from the seeds that the target writes, and from whatever else is in the corpus. An input that fails is saved
 * beside the corpus.
 * @param {string} program
 * @param {{ corpus: string, runs: number, seed: number } & import('./run').RunOptions} options
 */
function fuzz(program, { corpus, runs, seed, env, timeoutMs }) {
  fs.mkdirSync(corpus, { recursive: true });
  const flags = {
    runs,
    seed,
    max_len: MAX_INPUT_BYTES,
    timeout: 60,
    reload: 0,
    entropic: 0,
    detect_leaks: 0,
    artifact_prefix: `${path.dirname(corpus)}/${path.basename(program)}-`,
  };
  const args = Object.entries(flags).map(([name, value]) => `-${name}=${value}`);
  const outcome = run(program, [...args, corpus], {
    env: { ...env, WRITE_SEEDS_TO: corpus },
    asanOptions: FAST,
    timeoutMs,
  });
  const [, inputs, edges, kept] = /^#(\d+)\s+DONE\s+(?:cov: (\d+) .*)?corp: (\d+)/m.exec(outcome.output) ?? [];
  const output = outcome.output.replace(/^(#\d+\s.*|INFO: .*|\s*NEW_FUNC.*)\n/gm, '');
  return {
    ...outcome,
    output: outcome.ok ? `${inputs} inputs, ${edges ?? 'no'} edges, ${kept} inputs kept\n` : output,
  };
}

module.exports = { FUZZERS, fuzz };
