// Runs before `npm pack` and `npm publish`, and with --clean after them. It builds every binary of a release from the
// sources, so that none is missing or stale, and refuses to go on if it cannot.
'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { build } = require('./build');
const cross = require('./cross');
const wine = require('./wine');
const { buildAddon } = require('./wine/addon');
const { findZig } = require('./wine/tools');

const linuxFolder = path.join(cross.root, 'prebuilds', 'linux-x64');

function prepare() {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('It can only be made on linux-x64. To install from this clone instead, see docs/install.md.');
  }
  const missing = [...cross.missingTools(), ...wine.missingTools().filter((name) => !name.startsWith('wine'))];
  if (missing.length > 0) throw new Error(`These tools are missing: ${missing.join(', ')}. See docs/building.md.`);

  // The compiler never deletes the output of a source that is gone.
  fs.rmSync(path.join(cross.root, 'dist'), { recursive: true, force: true });
  build();
  for (const arch of cross.architectures) cross.buildDrivers({ arch });
  buildAddon();
  fs.rmSync(path.join(cross.root, 'prebuilds', 'win32-arm64'), { recursive: true, force: true });
  if (findZig()) buildAddon({ arch: 'arm64' });
  else console.error('Without zig, this release has no arm64 addon: arm64 Windows will have to compile one.');
  fs.mkdirSync(linuxFolder, { recursive: true });
  for (const file of ['ndis_oid.node', 'ndis_oid_host']) {
    cross.runTool('strip', ['-o', path.join(linuxFolder, file), `build/Release/${file}`]);
  }
}

try {
  // Left in a checkout, it would be loaded in place of every later build.
  fs.rmSync(linuxFolder, { recursive: true, force: true });
  if (!process.argv.includes('--clean')) prepare();
} catch (error) {
  console.error(`A release needs both addons and the drivers. ${/** @type {Error} */ (error).message}`);
  process.exitCode = 1;
}
