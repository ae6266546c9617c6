'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { diff, openSimulator, openSnapshot, readSnapshot } = require('../..');
const { missingTools, startWine, windowsPath } = require('../../scripts/wine');
const { buildAddon } = require('../../scripts/wine/addon');
const { BIN } = require('../cli/run');
const { scratchFiles } = require('./support');

describe('a dump by node.exe under Wine, replayed here', function () {
  this.timeout(600_000);
  const file = scratchFiles();
  let wine, adapters;

  function run(...args) {
    const { status, stdout, stderr } = wine.node([windowsPath(BIN), ...args]);
    assert.equal(status, 0, stdout + stderr);
    return stdout;
  }

  before(function () {
    if (missingTools().length > 0) this.skip();
    buildAddon();
    wine = startWine({ drivers: true });
    adapters = JSON.parse(run('list', '--json'));
  });
  after(() => wine?.stop());

  it('of the real ndisoidmp.sys differs in nothing from the simulator', async () => {
    const { guid, mac } = adapters.find(({ virtual }) => virtual);
    run('dump', guid, '--via', 'protocol', '-o', windowsPath(file('virtual.json', 'an older file')));
    const snapshot = readSnapshot(file('virtual.json'));
    assert.deepEqual([snapshot.via, snapshot.os.platform], ['protocol', 'win32']);
    assert.equal(await openSnapshot(snapshot).query('OID_802_3_CURRENT_ADDRESS'), mac);

    const sim = openSimulator();
    const { differences, compared } = await diff(snapshot, sim, { redact: true }).finally(() => sim.close());
    assert.deepEqual(differences, []);
    assert.ok(compared > 100);
  });

  it("on the system route has the address of the host's interface", async function () {
    const host = adapters.find(
      ({ name, mac, routes }) => mac && routes.includes('system') && fs.existsSync(`/sys/class/net/${name}`),
    );
    if (!host) this.skip();
    const nic = openSnapshot(file('host.json', run('dump', host.guid, '--via', 'system')));
    const address = fs.readFileSync(`/sys/class/net/${host.name}/address`, 'utf8').trim();
    assert.equal(await nic.query('OID_802_3_CURRENT_ADDRESS'), address);
    await assert.rejects(nic.query('OID_GEN_LINK_STATE'), { code: 'ERR_QUERY_FAILED', win32Error: 87 });
  });
});
