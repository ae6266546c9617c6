'use strict';

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { findTool, root } = require('../cross');

const OUT = path.join(root, 'out/wine');
const MINGW = { c: 'x86_64-w64-mingw32-gcc-posix', cxx: 'x86_64-w64-mingw32-g++-posix' };

/** The Debian package of each program that the rig runs. */
const PACKAGES = {
  [MINGW.cxx]: 'g++-mingw-w64-x86-64',
  wine: 'wine wine64',
  make: 'make',
  python3: 'python3',
};

/** Debian's MinGW has no runtime for arm64, and zig brings one. `.ci/run` puts it in out/tools. */
function findZig() {
  const own = path.join(root, 'out/tools/zig/bin/zig');
  return fs.existsSync(own) ? own : findTool('zig');
}

/**
 * The Debian packages that this machine lacks to build the Windows addon and run it under Wine.
 * @returns {string[]}
 */
function missingTools() {
  return Object.entries(PACKAGES)
    .filter(([program]) => !findTool(program))
    .flatMap(([, packages]) => packages.split(' '));
}

/**
 * Runs a program of the host and returns its output. If it fails, so does this, with all that it said.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
function runOnHost(program, args, options) {
  const result = spawnSync(program, args, { cwd: root, timeout: 600_000, ...options, encoding: 'utf8' });
  if (result.status !== 0) {
    const reason = result.error?.message ?? `exit status ${result.status ?? result.signal}`;
    throw new Error(`${[program, ...args].join(' ')} failed (${reason})\n${result.stdout ?? ''}${result.stderr ?? ''}`);
  }
  return result.stdout;
}

/**
 * A folder of out/wine that is filled once. It appears whole or not at all, even when two runs race.
 * @param {string} name
 * @param {(folder: string) => void} fill
 */
function cachedFolder(name, fill) {
  const folder = path.join(OUT, name);
  if (fs.existsSync(folder)) return folder;
  const draft = temporaryFolder(`${name}.draft`);
  try {
    fill(draft);
    fs.renameSync(draft, folder);
  } catch (error) {
    fs.rmSync(draft, { recursive: true, force: true });
    if (!fs.existsSync(folder)) throw error;
  }
  return folder;
}

/** @param {string} name */
function temporaryFolder(name) {
  fs.mkdirSync(OUT, { recursive: true });
  return fs.mkdtempSync(path.join(OUT, `${name}-`));
}

module.exports = { MINGW, OUT, cachedFolder, findZig, missingTools, runOnHost, temporaryFolder };
