// Loads the real .sys files under Wine, on the stand-in of test/wine/standin.
'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { buildDriver, buildDrivers } = require('../cross');
const { readTarget } = require('./gyp');
const { redirectImports } = require('./imports');
const { buildDll, importLibrary } = require('./mingw');

const SOURCES = 'test/wine/standin';
const GYP_FILE = `${SOURCES}/standin.gyp`;
const BUILD = /** @type {const} */ ({ arch: 'x64', folder: 'out/wine/drivers' });
/** No longer than HAL.dll, whose name it overwrites. */
const STAND_IN = 'sim.dll';
const SERVICE = 'ndisoidsim';
const FOLDER = 'ndisoid';

/** The rig's own binaries. */
function buildRig() {
  return {
    standIn: buildDll({
      gypFile: GYP_FILE,
      target: 'standin',
      output: `${BUILD.folder}/${STAND_IN}`,
      sources: [`${SOURCES}/thread_locals.c`],
      inputs: [`${SOURCES}/exports.def`, importLibrary(`${SOURCES}/imports.def`)],
      flags: ['-Wl,--export-all-symbols'],
    }),
    service: buildDriver(
      { name: SERVICE, sources: [`${SOURCES}/service.c`], defines: [], imports: [`${SOURCES}/service.def`] },
      BUILD,
    ),
  };
}

/** The two cards of test/drivers that stand for somebody else's hardware. */
function buildForeignCards() {
  const [card] = readTarget(GYP_FILE, 'foreign_card');
  // They borrow the virtual adapter's RSS.
  const sources = [
    ...card.sources,
    'driver/miniport/rss_moves.c',
    'driver/miniport/rss_parameters.c',
    'driver/control/system.c',
  ];
  return Object.entries({ foreign: 'ForeignEntry', foreign630: 'Foreign630Entry' }).map(([name, entry]) =>
    buildDriver({ name, sources, defines: [`${entry}=DriverEntry`], includes: ['driver/miniport'] }, BUILD),
  );
}

/**
 * Makes a service of each driver, and starts the rig's, which loads the others.
 * @param {import('./prefix').Prefix} prefix
 * @param {string} [folder] Has the two drivers. By default they are built.
 */
function loadDrivers(prefix, folder = buildDrivers({ arch: BUILD.arch })) {
  const drivers = ['ndisoidmp.sys', 'ndisoid.sys'].map((name) => path.join(folder, name));
  const { standIn, service } = buildRig();
  const installed = path.join(prefix.folder, 'drive_c', FOLDER);
  fs.mkdirSync(installed);
  fs.copyFileSync(standIn, path.join(installed, STAND_IN));
  for (const file of [...drivers, ...buildForeignCards(), service]) {
    const { name, base } = path.parse(file);
    fs.writeFileSync(path.join(installed, base), redirectImports(fs.readFileSync(file), STAND_IN));
    prefix.require('sc', ['create', name, 'type=', 'kernel', 'binPath=', `C:\\${FOLDER}\\${base}`]);
  }
  if (prefix.run('sc', ['start', SERVICE]).status !== 0) {
    throw new Error(`The drivers did not start under Wine.\n${kernelLog(prefix)}`);
  }
}

/**
 * Throws unless the drivers were still running, and unload without breaking a rule or leaking.
 * @param {import('./prefix').Prefix} prefix
 */
function unloadDrivers(prefix) {
  prefix.run('sc', ['stop', SERVICE], { timeoutMs: 30_000 });
  const log = kernelLog(prefix);
  if (!log.includes('left nothing behind')) throw new Error(`The drivers did not unload cleanly under Wine.\n${log}`);
}

/**
 * What the stand-in and Wine's services have said: a broken rule, or a crash.
 * @param {import('./prefix').Prefix} prefix
 */
function kernelLog(prefix) {
  const file = path.join(prefix.folder, 'drive_c', FOLDER, 'kernel.log');
  return prefix.serviceErrors() + (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '');
}

module.exports = { loadDrivers, unloadDrivers };
