'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { check, openSimulator, toJUnit } = require('../..');
const { cli } = require('../cli/run');
const { closeLater, contract } = require('../contract/support');
const { all, injected, scratchFolder, withDefect } = require('./support');

const rules = ['oid.mandatory', 'reply.description'];
const lacks = (...oids) => all(...oids.map((oid) => injected({ oid, status: 'not_supported' })));
const [ID, VERSION] = ['OID_GEN_VENDOR_ID', 'OID_GEN_VENDOR_DRIVER_VERSION'];

const run = (defect, options) => withDefect(defect, () => check(closeLater(openSimulator()), { rules, ...options }));
const command = (defect, ...words) => withDefect(defect, () => cli(['check', 'sim', '--rule', rules.join(), ...words]));

contract('check with a baseline', () => {
  const folder = scratchFolder();
  const save = (content) => {
    const file = path.join(folder.path, 'known.json');
    fs.writeFileSync(file, content);
    return file;
  };

  it('is ok with the failures that it has, which JUnit does not count', async () => {
    const report = await run(lacks(ID), { baseline: await run(lacks(ID)) });
    assert.deepEqual([report.ok, report.failed, report.baseline], [true, 1, { known: 1, gone: [] }]);
    assert.equal(report.results[0].failures[0].known, true);
    assert.match(toJUnit(report), /<testsuites tests="2" failures="0" errors="0" skipped="1"/);
  });

  it('fails on the same rule for another OID, and on another rule for the same OID', async () => {
    const baseline = await run(lacks(ID));
    const report = await run(lacks(ID, VERSION), { baseline });
    const news = report.results[0].failures.filter(({ known }) => !known);
    assert.deepEqual([report.ok, news.map(({ evidence }) => evidence[0].request.oid)], [false, [VERSION]]);
    assert.equal((await run(injected({ oid: ID, data: Buffer.alloc(2) }), { baseline, rules: ['reply'] })).ok, false);
  });

  it('lists what has gone, but not what was not looked at', async () => {
    const baseline = await run(lacks(ID, VERSION));
    const goneWith = async (...args) => (await run(...args)).baseline.gone.map(({ id, oids }) => `${id} ${oids}`);
    assert.deepEqual(await goneWith(lacks(ID), { baseline }), [`oid.mandatory ${VERSION}`]);
    assert.deepEqual(await goneWith(lacks(), { baseline, rules: ['reply'] }), []);
    assert.deepEqual(await goneWith(injected({ oid: ID, status: 'resources' }), { baseline, retryMs: 0 }), []);
  });

  it('excuses a doubt only if it has that doubt', async () => {
    const busy = injected({ oid: ID, status: 'resources' });
    const okWith = async (earlier) =>
      (await run(busy, { baseline: await run(earlier, { retryMs: 0 }), retryMs: 0 })).ok;
    assert.deepEqual([await okWith(busy), await okWith(lacks(ID))], [true, false]);
  });

  it('opens a report as PowerShell saves it, and one without the newer fields', async () => {
    const { stdout, json } = await command(lacks(ID, VERSION), '--json');
    const text = `\ufeff${stdout.replaceAll('\n', '\r\n')}`;
    const older = JSON.stringify(json, (key, value) => (/^(doubts|judged|answeredBy)$/.test(key) ? undefined : value));
    for (const content of [text, Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16(), older]) {
      const { status, stdout: said } = await command(lacks(ID), '--baseline', save(content));
      assert.equal(status, 0);
      assert.match(said, /^same {2}oid\.mandatory +in the baseline: OID_GEN_VENDOR_ID is/m);
      assert.match(said, /Gone since the baseline:\n {2}oid\.mandatory: OID_GEN_VENDOR_DRIVER_VERSION/);
    }
  });

  it('refuses what is no report before it opens the adapter', async () => {
    const CONTENTS = {
      '': /is empty/,
      '{"results": [': /not JSON/,
      null: /results is not a list/,
      '{"error": {}}': /results is not a list/,
      '{"results": [{"id": "a", "failures": [{"message": "", "evidence": ["@{request=}"]}]}]}':
        /evidence\[0\]\.request/,
    };
    const refusal = async (file, pattern) => {
      const { status, stderr } = await cli(['check', 'no such adapter', '--baseline', file]);
      assert.equal(status, 2);
      assert.match(stderr, pattern);
    };
    for (const [content, pattern] of Object.entries(CONTENTS)) await refusal(save(content), pattern);
    await refusal(folder.path, /is a folder/);
    await assert.rejects(run(lacks(), { baseline: Buffer.alloc(16 * 2 ** 20 + 1) }), /limit of 16 MiB/);
    await assert.rejects(run(lacks(), { baseline: 7 }), TypeError);
  });

  it('does not write JUnit over it', async () => {
    const file = save('{"results": []}');
    assert.equal((await command(lacks(), '--baseline', file, '--junit', file)).status, 2);
    assert.equal(fs.readFileSync(file, 'utf8'), '{"results": []}');
  });
});
