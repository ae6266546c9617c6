'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { openDriver } = require('../..');
const { buildDriver, buildDrivers, filesIn, missingTools } = require('../../scripts/cross');

const RUNS_BINARIES = process.platform === 'linux' && process.arch === 'x64';
const OID_UNRULY = 0xff00bad0;

let unrulyImage, shippedFolder, folder;
let opened = [];

/** A suite that runs drivers, which it has to build. Each test has a folder of its own. */
function withDrivers(title, body) {
  describe(title, function () {
    this.timeout(180_000);
    before(function () {
      if (!RUNS_BINARIES || missingTools().length > 0) this.skip();
    });
    beforeEach(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ndis-oid-binary-'))));
    afterEach(() => {
      for (const handle of opened.reverse()) handle.close();
      opened = [];
      fs.rmSync(folder, { recursive: true });
    });
    body();
  });
}

/** A path in the test's folder. */
const scratch = (name) => path.join(folder, name);

function closeLater(handle) {
  opened.push(handle);
  return handle;
}

/** The bytes of the driver in ./unruly. */
function unrulyBytes() {
  const driver = {
    name: 'unruly',
    sources: [...filesIn('test/binary/unruly', '.c'), 'native/simulator/cards/basics.c'],
    defines: ['NDIS_MINIPORT_DRIVER', 'NDIS680_MINIPORT'],
    imports: ['test/binary/unruly/imports.def'],
  };
  return Buffer.from((unrulyImage ??= fs.readFileSync(buildDriver(driver, { arch: 'x64', folder: 'out/test' }))));
}

/** The path of a driver that does this deed. unruly/unruly.h says how its name tells it. */
function unrulyFile(deed) {
  fs.writeFileSync(scratch(`${deed}.sys`), unrulyBytes());
  return scratch(`${deed}.sys`);
}

const openUnruly = (deed, options) => closeLater(openDriver(unrulyFile(deed), { unsafe: true, ...options }));

/** The request that has the deed done. */
const deedRequest = (more) => ({ oid: OID_UNRULY, outputLength: more?.input?.length ?? 64, ...more });

/** The path of a file that the package ships for x64. */
const shipped = (name) => path.join((shippedFolder ??= buildDrivers({ arch: 'x64' })), name);

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  assert.fail('It did not throw.');
}

/** A process that has ended and that nobody has yet waited for does not count. */
function isRunning(pid) {
  try {
    return !/\) [ZX] /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

module.exports = {
  RUNS_BINARIES,
  closeLater,
  deedRequest,
  isRunning,
  openUnruly,
  scratch,
  shipped,
  thrownBy,
  unrulyBytes,
  unrulyFile,
  withDrivers,
};
