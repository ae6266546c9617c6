// Builds the library and the addon, doing only what is out of date. Needs nothing but Node before its first step.
'use strict';

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const TEST_TARGETS = ['ndis_oid_test', 'simulator_shell', 'wrong_drivers_shell', 'baseline'];
if (process.platform === 'linux' && process.arch === 'x64') TEST_TARGETS.push('import_cases');

/**
 * Runs a step quietly. If it fails, shows its output and exits.
 * @param {string} command
 * @param {string[]} args
 * @param {{ shell?: boolean }} [options]
 */
function step(command, args, options) {
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    cwd: root,
    encoding: 'utf8',
    maxBuffer: Infinity,
    ...options,
  });
  if (status === 0) return;
  console.error(error?.message ?? stdout + stderr);
  console.error(`Failed: ${[command, ...args].join(' ')}`);
  process.exit(1);
}

/** @param {string} file */
function modified(file) {
  return fs.statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function install() {
  const { dependencies, devDependencies } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => modified(`node_modules/${name}/package.json`))) return;
  console.log('Installing dependencies...');
  // On Windows npm is a batch file, which only a shell can run.
  step('npm ci --include=dev --ignore-scripts', [], { shell: true });
}

/** Most installations of Node carry their own headers, which saves node-gyp a download. */
function localHeaders() {
  const prefix = path.join(process.execPath, '..', '..');
  return fs.existsSync(path.join(prefix, 'include', 'node', 'common.gypi')) ? [`--nodedir=${prefix}`] : [];
}

/** @param {string[]} targets */
function buildAddon(targets) {
  const gyp = require.resolve('node-gyp/bin/node-gyp.js');
  const stamp = 'build/configured';
  const gypFiles = ['native', 'test', 'bench'].flatMap((folder) =>
    fs
      .readdirSync(path.join(root, folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.gypi'))
      .map((file) => path.join(folder, file)),
  );
  // Anyone else's configure rewrites config.gypi, and leaves the test addon out.
  if (['binding.gyp', 'build/config.gypi', ...gypFiles].some((file) => modified(file) > modified(stamp))) {
    console.log('Compiling the addon and the simulator...');
    const includes = ['test/addon.gypi', 'bench/baseline/baseline.gypi'].flatMap((file) => [
      '-I',
      path.normalize(file),
    ]);
    step(process.execPath, [gyp, 'configure', ...localHeaders(), '--', ...includes]);
    fs.writeFileSync(path.join(root, stamp), '');
  }
  step(process.execPath, [gyp, 'build', '--jobs', 'max', ...targets]);
}

/** @param {{ forTests?: boolean }} [options] */
function build({ forTests = false } = {}) {
  install();
  buildAddon(['ndis_oid', ...(forTests ? TEST_TARGETS : [])]);
  step(process.execPath, [require.resolve('typescript/bin/tsc')]);
  step(process.execPath, ['dist/cli/start/warm-up.js']);
}

if (require.main === module) build({ forTests: process.argv.includes('--tests') });

module.exports = { build };
