// Builds the Windows binaries with LLVM, on Linux or Windows: npm run build:windows [-- --wdk FOLDER] [--arch ARCH]
'use strict';

const path = require('node:path');
const { parseArgs } = require('node:util');
const { architectures, buildDrivers } = require('./cross');
const { buildAddon } = require('./wine/addon');
const { findZig } = require('./wine/tools');

/** @param {string} file */
const show = (file) => console.log(path.relative('.', file));

try {
  const options = /** @type {const} */ ({ wdk: { type: 'string', multiple: true }, arch: { type: 'string' } });
  const { wdk, arch: only } = parseArgs({ options }).values;
  const chosen = architectures.filter((arch) => arch === (only ?? arch));
  if (chosen.length === 0) throw new Error(`--arch must be ${architectures.join(' or ')}.`);
  for (const arch of chosen) show(buildDrivers({ arch, wdk }));
  // On Windows the addon is that of `npm run build`.
  for (const arch of process.platform === 'win32' ? [] : chosen) {
    if (arch === 'x64' || findZig()) show(buildAddon({ arch }));
    else console.log('The arm64 addon is left out: it needs zig. See docs/building.md.');
  }
} catch (error) {
  console.error(/** @type {Error} */ (error).message);
  process.exitCode = 1;
}
