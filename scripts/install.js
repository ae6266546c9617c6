// npm's install step. It compiles the addon only where no prebuilt one works.
'use strict';

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const target = `${process.platform}-${process.arch}`;

/** @param {string[]} args @param {'ignore' | 'inherit'} stdio */
const node = (args, stdio) => spawnSync(process.execPath, args, { cwd: root, stdio }).status === 0;

function install() {
  // In a checkout, `npm run build` compiles, and only what has changed.
  if (fs.existsSync(path.join(root, 'lib'))) return true;

  const prebuilt = path.join(root, 'prebuilds', target, 'ndis_oid.node');
  if (fs.existsSync(prebuilt) && node(['-e', 'require(process.argv[1])', prebuilt], 'ignore')) return true;

  if (!node([require.resolve('node-gyp/bin/node-gyp.js'), 'rebuild', '--jobs', 'max'], 'inherit')) return false;
  // One made for another C library would be found first.
  fs.rmSync(prebuilt, { force: true });
  return true;
}

if (install()) {
  // The command starts sooner for this, and works without it.
  node(['dist/cli/start/warm-up.js'], 'ignore');
} else {
  console.error(
    `ndis-oid has no prebuilt addon that works on this ${target} system, and could not compile one. Install Python ` +
      'and a C++ compiler, or install with --ignore-scripts to use only what needs no addon, such as decode.',
  );
  process.exitCode = 1;
}
