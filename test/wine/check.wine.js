// `check` and `selftest` as a user runs them: through discovery, on the installed drivers and on the system route.
'use strict';

const assert = require('node:assert/strict');
const { listAdapters, open } = require('../..');
const { idsThat, settingsOf } = require('../check/support');
const { cli } = require('../cli/run');
const { closeLater, contract } = require('../contract/support');

contract('the test bench under Wine', () => {
  it('selftest passes on both .sys files, and leaves the adapter as it was', async function () {
    this.timeout(120_000);
    const nic = closeLater(open(listAdapters().find(({ virtual }) => virtual).guid));
    const before = await settingsOf(nic);
    const { status, json } = await cli('selftest --json');
    assert.deepEqual(
      json.routes.map((route) => [route.via, route.error ?? idsThat('failed', route), route.passed > 50]),
      [
        ['miniport', [], true],
        ['protocol', [], true],
      ],
    );
    assert.deepEqual([status, json.subject, typeof json.environment.elevated], [0, 'installed', 'boolean']);
    assert.ok(json.observations.some(({ id }) => id === 'system.short'));
    assert.deepEqual(await settingsOf(nic), before);
  });

  it('check on the system route runs what it can, and says why it skips the rest', async () => {
    const { guid } = listAdapters().find(({ routes }) => routes.join() === 'system');
    const { status, json } = await cli(['check', guid, '--write', '--json']);
    const noteOf = (wanted) => json.results.find(({ id }) => id === wanted).note;
    assert.deepEqual([status, json.adapter.via, json.failed], [1, 'system', 0]);
    // Wine serves few of the mandatory queries.
    assert.equal(json.inconclusive, 1);
    assert.ok(idsThat('passed', json).includes('value.list'));
    assert.match(noteOf('oid.mandatory'), /could not be judged/);
    for (const id of ['buffer.short', 'oid.unknown', 'sync.time']) assert.match(noteOf(id), /^the system route cannot/);
  });
});
