// Builds the programs of test/stress over the drivers and the simulator, doing only what is out of date.
'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { root, filesIn, make } = require('../cross/tools');
const { readTarget } = require('../wine/gyp');

/**
 * @typedef {keyof typeof VARIANTS} Variant
 * @typedef {{ file: string, flags: string[] }} Source
 * @typedef {{ file: string, copy: string }} Edit A copy that stands in for one source. What is built goes beside it.
 */

const OUT = 'out/stress';
const COMMON = ['-O2', '-gline-tables-only', '-fno-omit-frame-pointer', '-fno-optimize-sibling-calls'];
const FEEDBACK = ['-fsanitize=fuzzer-no-link', '-fno-sanitize-coverage=stack-depth'];
/** Their comparisons are many, and would tell a fuzzer nothing that its seeds do not. */
const LOOPS_ONLY = /^driver\/.*\/(oid_table|system)\.c$/;

/** The flags for everything, and those for the drivers alone: only their branches should guide a fuzzer. */
const VARIANTS = {
  address: { all: ['-fsanitize=address,undefined', '-fno-sanitize-recover=all'], drivers: FEEDBACK },
  thread: { all: ['-fsanitize=thread'], drivers: [] },
  memory: { all: ['-fsanitize=memory'], drivers: FEEDBACK },
  coverage: { all: ['-fPIC'], drivers: ['-fprofile-instr-generate', '-fcoverage-mapping', '-fprofile-update=atomic'] },
};

/** @type {Map<string, Source[]>} */
const sourceLists = new Map();

/**
 * The gyp files are read as for Windows, so the host that they name is left out. Two libraries can share a source.
 * @param {string} program
 */
function sourcesOf(program) {
  const sources =
    sourceLists.get(program) ??
    readTarget('test/stress/stress.gyp', program)
      .flatMap(({ sources, flags }) => sources.map((file) => ({ file, flags })))
      .filter(({ file }) => !file.endsWith('host/win32.c'))
      .filter(({ file }, index, all) => all.findIndex((other) => other.file === file) === index);
  sourceLists.set(program, sources);
  return sources;
}

/**
 * @param {Source} source
 * @param {Variant} variant
 * @param {string} [standIn] An edited copy to compile in the source's place.
 */
function compile({ file, flags }, variant, standIn) {
  const { all, drivers } = VARIANTS[variant];
  const input = standIn ?? file;
  const object = standIn ? `${standIn}.${variant}.o` : `${OUT}/${variant}/${file}.o`;
  const options = [...flags, ...COMMON, ...all, ...(file.startsWith('driver/') ? drivers : [])];
  if (drivers === FEEDBACK && LOOPS_ONLY.test(file)) options.push('-fno-sanitize-coverage=trace-cmp');
  if (standIn) options.push(`-I${path.dirname(file)}`, '-w');
  return make(object, [input], 'clang', [...options, '-MD', '-MF', `${object}.d`, '-c', input, '-o', object]);
}

/**
 * The linker's flags for each INTERCEPT of test/stress/support/check.h.
 * @param {Source[]} sources
 */
function interceptions(sources) {
  return sources
    .flatMap(({ file }) => [...fs.readFileSync(path.join(root, file), 'utf8').matchAll(/^INTERCEPT\(.+?, (\w+)\)/gm)])
    .map(([, name]) => `-Wl,--wrap=${name}`);
}

/**
 * @param {string} target
 * @param {string} name
 * @param {Variant} variant
 * @param {{ edit?: Edit, flags: string[], more?: string[] }} options
 */
function link(target, name, variant, { edit, flags, more = [] }) {
  const sources = sourcesOf(target);
  const objects = sources.map((source) => compile(source, variant, source.file === edit?.file ? edit.copy : undefined));
  const inputs = [...more, ...objects];
  const output = `${edit ? path.dirname(edit.copy) : OUT}/${name}`;
  const runtime = variant === 'coverage' ? ['-fprofile-instr-generate'] : VARIANTS[variant].all;
  const options = [...runtime, ...interceptions(sources), '-fuse-ld=lld', '-pthread'];
  return path.join(root, make(output, inputs, 'clang', [...options, ...inputs, ...flags, '-o', output]));
}

/**
 * @param {string} program A target of test/stress/stress.gyp.
 * @param {Variant} variant
 * @param {Edit} [edit]
 * @returns {string} its path
 */
function buildProgram(program, variant, edit) {
  const flags = program.startsWith('fuzz-') ? ['-fsanitize=fuzzer'] : [];
  return link(program, `${program}-${variant}`, variant, { edit, flags });
}

/**
 * The tests' addon, which must have been built, linked again with drivers that count their coverage.
 * @param {Edit} [edit]
 * @returns {string} its path
 */
function buildAddon(edit) {
  const more = filesIn('build/Release/obj.target/ndis_oid_test/native', '.o');
  return link('threads', 'ndis_oid_test.node', 'coverage', { edit, more, flags: ['-shared', '-lstdc++'] });
}

module.exports = { OUT, buildAddon, buildProgram, sourcesOf };
