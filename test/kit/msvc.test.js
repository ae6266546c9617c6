'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { findTool } = require('../../scripts/cross');
const { runGyp } = require('../../scripts/wine/gyp');

describe("the addon's build with MSVC", () => {
  it("drops the link-time options of Node 26's common.gypi, and no other", function () {
    if (process.platform === 'win32' || !findTool('python3')) this.skip();
    this.timeout(30_000);
    const options = (...more) => ({ AdditionalOptions: ['-flto=thin', '/kept', ...more] });
    const settings = {
      VCCLCompilerTool: options(),
      VCLibrarianTool: options(),
      VCLinkerTool: options('/opt:lldltojobs=2'),
    };
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ndis-oid-gyp-'));
    try {
      const common = path.join(folder, 'common.gypi');
      fs.writeFileSync(
        common,
        JSON.stringify({ target_defaults: { configurations: { Release: { msvs_settings: settings } } } }),
      );
      const targets = Object.values(runGyp('binding.gyp', [common]));
      assert.ok(targets.length > 1);
      for (const { configurations } of targets) {
        for (const tool of Object.keys(settings)) {
          assert.deepEqual(configurations.Release.msvs_settings[tool].AdditionalOptions, ['/kept']);
        }
      }
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });
});
