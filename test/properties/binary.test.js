'use strict';
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { dump, openDriver } = require('../..');
const { buildDrivers } = require('../../scripts/cross');
const { needsCrossTools } = require('../kit/toolchain');
const { scratchFiles } = require('../snapshot/support');

describe('properties of a driver binary', function () {
  needsCrossTools(this);
  const file = scratchFiles();
  const handles = [];
  const kept = (nic) => (handles.push(nic), nic);
  let inf;
  beforeEach(function () {
    if (process.platform !== 'linux' || process.arch !== 'x64') this.skip();
    const read = (name) => fs.readFileSync(path.join(buildDrivers({ arch: 'x64' }), name));
    file('ndisoidmp.sys', read('ndisoidmp.sys'));
    const optional = String.raw`[Keywords]
      HKR, , Mask, 0x10001, 16
      HKR, Ndi\Params\Mask, Type, 0, "dword"
      HKR, Ndi\Params\Mask, Base, 0, "16"
      HKR, Ndi\Params\Mask, Optional, 0, "1"`;
    inf = file('ndisoidmp.inf', read('ndisoidmp.inf').toString().replace('[Keywords]', optional));
  });
  afterEach(() => handles.splice(0).forEach((nic) => nic.close()));
  const valuesOf = async (nic) => (await nic.properties()).map(({ value }) => value);

  it('come from its INF and its settings, and reach it in a new process', async () => {
    const old = kept(openDriver(inf, { settings: { '*rss': 0 } }));
    assert.deepEqual(await valuesOf(old), ['0', '10']);
    assert.equal((await dump(old)).device.hardwareId, 'root\\ndisoidmp');
    await assert.rejects(old.rss.get(), { code: 'ERR_RSS_UNSUPPORTED' });

    const nic = kept(await old.reconfigure({ '*RSS': 1, Mask: '100' }));
    assert.deepEqual([await valuesOf(nic), nic.info.guid], [['1', '100'], old.info.guid]);
    assert.deepEqual(nic.binary.settings, { '*RSS': 1, Mask: 0x100 });
    assert.throws(() => process.kill(old.pid, 0), { code: 'ESRCH' });
    await nic.rss.spread([0, 1]);
    assert.deepEqual(await valuesOf(kept(await nic.reconfigure({ Mask: null }))), ['1', null]);
  });
});
