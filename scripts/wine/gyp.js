// Reads a gyp file as node-gyp would for Windows.
'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../cross');
const { runOnHost, temporaryFolder } = require('./tools');

/**
 * @typedef {object} Target Paths are relative to the root of the package, and flags are GCC's.
 * @property {string[]} sources
 * @property {string[]} flags
 * @property {string[]} cFlags
 * @property {string[]} cxxFlags
 * @property {string[]} libraries
 *
 * @typedef {Partial<Record<string, string[]>>} Lists
 * @typedef {Lists & { configurations: { Release: Lists } }} GypTarget
 */

const GYP = path.join(root, 'node_modules/node-gyp/gyp/gyp_main.py');

/**
 * @param {string} gypFile
 * @param {string[]} [includes]
 * @returns {Record<string, GypTarget>} By gyp's qualified name, FILE:TARGET#TOOLSET.
 */
function runGyp(gypFile, includes = []) {
  const folder = temporaryFolder('gyp');
  try {
    const output = path.join(folder, 'targets.json');
    // gyp splits this at a hyphen, which the checkout's own path may have.
    const generator = path.relative(root, path.join(__dirname, 'gyp_targets.py'));
    const options = [
      '--depth=.',
      '--no-parallel',
      ...[path.join(__dirname, 'mingw.gypi'), ...includes].flatMap((file) => ['-I', file]),
    ];
    runOnHost('python3', ['-B', GYP, ...options, '-f', generator, `-Goutput=${output}`, gypFile]);
    return JSON.parse(fs.readFileSync(output, 'utf8'));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/**
 * The named target, then all that it depends on.
 * @param {string} gypFile
 * @param {string} name
 * @returns {Target[]}
 */
function readTarget(gypFile, name) {
  const targets = runGyp(gypFile);
  const names = new Set(Object.keys(targets).filter((qualified) => qualified.includes(`:${name}#`)));
  if (names.size === 0) throw new Error(`${gypFile} has no target ${name}`);
  for (const qualified of names) for (const dependency of targets[qualified].dependencies ?? []) names.add(dependency);

  /** @param {string} file */
  const fromRoot = (file) => path.relative(root, path.resolve(root, path.dirname(gypFile), file));
  return [...names].map((qualified) => {
    const { sources = [], libraries = [], configurations } = targets[qualified];
    const { defines = [], include_dirs = [], cflags = [], cflags_c = [], cflags_cc = [] } = configurations.Release;
    return {
      sources: sources.filter((source) => /\.cc?$/.test(source)).map(fromRoot),
      flags: [...cflags, ...defines.map((define) => `-D${define}`), ...include_dirs.map((dir) => `-I${fromRoot(dir)}`)],
      cFlags: cflags_c,
      cxxFlags: cflags_cc,
      libraries: libraries.map((library) => `-l${library.replace(/^-l|\.lib$/g, '')}`),
    };
  });
}

module.exports = { readTarget, runGyp };
