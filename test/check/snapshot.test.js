'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { check, dump, openSimulator, openSnapshot, writeSnapshot } = require('../..');
const { cli } = require('../cli/run');
const { closeLater, contract } = require('../contract/support');
const { DEFECTS } = require('./defects');
const { edited, idsThat, scratchFolder, withDefect } = require('./support');

const record = (defect, options) =>
  withDefect(defect ?? (() => {}), () => dump(closeLater(openSimulator({ via: 'miniport' })), options));
const replay = (snapshot, options) => check(closeLater(openSnapshot(snapshot)), options);
const lacksVendorVersion = DEFECTS['oid.mandatory']['refuses one'];

contract('check on a snapshot', () => {
  const folder = scratchFolder();

  async function save(name, defect) {
    const file = path.join(folder.path, name);
    writeSnapshot(file, await record(defect));
    return file;
  }

  for (const redact of [false, true]) {
    it(`passes what ${redact ? 'a redacted' : 'a whole'} recording can show, and says why it skips the rest`, async () => {
      const report = await replay(await record(undefined, { redact }), { write: true });
      assert.deepEqual([report.ok, report.failed, report.passed], [true, 0, 25]);
      const unexplained = report.results.filter(
        ({ outcome, note }) => outcome === 'skipped' && !/^a snapshot|driver binary/.test(note),
      );
      assert.deepEqual(
        unexplained.map(({ id }) => id),
        ['agree.offload', 'rss.processors', 'rss.queues'],
      );
    });
  }

  it('either finds a defect of the recorded adapter or skips its rule, and never passes it', async () => {
    const found = new Set();
    for (const [id, defects] of Object.entries(DEFECTS).filter(([id]) => !/^(set|move|sync)\./.test(id))) {
      const [result] = (await replay(await record(Object.values(defects)[0]), { rules: [id] })).results;
      assert.notEqual(result.outcome, 'passed', id);
      if (result.outcome === 'failed') found.add(id);
    }
    assert.equal(found.size, 28);
  });

  it('fails on a recorded overrun', async () => {
    const report = await replay(await record(edited('OID_GEN_VENDOR_ID', () => ({ overrun: true }))));
    assert.deepEqual(idsThat('failed', report), ['buffer.overrun']);
  });

  it('does not judge statuses that the system route lost', async () => {
    const report = await replay({ ...(await record()), via: 'system' }, { rules: ['oid.listed', 'oid.indication'] });
    assert.equal(report.skipped, 2);
  });

  it('goes on past recorded timeouts', async () => {
    const snapshot = await record();
    const error = { code: 'ERR_TIMEOUT', message: 'late' };
    const oids = snapshot.oids.map((entry, i) => (i < 12 ? { name: entry.name, code: entry.code, error } : entry));
    const report = await replay({ ...snapshot, oids });
    assert.deepEqual([report.stopped, report.failed, report.results[0].outcome], [undefined, 0, 'skipped']);
    assert.ok(idsThat('passed', report).includes('reply.complete'));
  });

  for (const name of ['card.json', 'my card.json']) {
    it(`names ${name} in a command that repeats the failure`, async () => {
      const { json } = await cli(['check', await save(name, lacksVendorVersion), '--json']);
      const again = await cli(`${json.results[0].failures[0].command.replace('ndis-oid ', '')} --json`);
      assert.deepEqual([again.status, again.json.status], [1, 'NDIS_STATUS_NOT_SUPPORTED']);
    });
  }

  it('keeps a name that a shell would expand out of the command', async () => {
    for (const name of ['$HOME.json', '%PATH%.json', '`a`.json', 'a;b.json', "it's.json", 'a!b.json']) {
      const { json } = await cli(['check', await save(name, lacksVendorVersion), '--rule', 'oid.mandatory', '--json']);
      assert.match(json.results[0].failures[0].command, /^ndis-oid request SNAPSHOT-FILE [\w -]+$/);
    }
  });

  it('does not write its report over the snapshot', async () => {
    const file = await save('kept.json');
    const before = fs.readFileSync(file);
    assert.equal((await cli(['check', file, '--junit', file])).status, 2);
    assert.deepEqual(fs.readFileSync(file), before);
  });
});
