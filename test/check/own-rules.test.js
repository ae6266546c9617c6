// A user's own rules and OIDs.
'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { check, defineOid, defineRule, encode, layout, listRules, openSimulator, toJUnit } = require('../..');
const { cli } = require('../cli/run');
const { closeLater, contract } = require('../contract/support');
const { code, edited, idsThat, injected, scratchFolder, withDefect } = require('./support');

const REGISTER = 'OID_LAB_REGISTER';
const VENDOR_CODE = 0xff123456;

const runOwn = async (run, { options, nic = closeLater(openSimulator()), ...declaration } = {}) => {
  const rule = defineRule({ id: 'acme.test', title: 'It works.', run, ...declaration });
  const report = await check(nic, { extraRules: [rule], rules: ['acme'], ...options });
  return { ...report.results[0], report };
};

contract("a rule of the user's own", () => {
  const folder = scratchFolder();

  it('is left behind, and its changes undone, if it goes on waiting after the signal', async () => {
    const controller = new AbortController();
    let undone = false;
    const run = (probe) => {
      probe.onRestore(() => void (undone = true));
      setImmediate(() => controller.abort());
      return new Promise(() => {});
    };
    const { report } = await runOwn(run, { options: { signal: controller.signal } });
    assert.deepEqual([report.stopped.code, undone], ['ABORT_ERR', true]);
  });

  it('fails with evidence, a repeat line and a JUnit case', async () => {
    const { failures, judged, page, report } = await runOwn(async (probe, verdict) => {
      const [size, reading] = await probe.value('OID_GEN_MAXIMUM_FRAME_SIZE');
      if (size < 9000) verdict.fail(`The frame size is ${size}.`, reading);
    });
    const [{ message, evidence, command }] = failures;
    assert.deepEqual([message, judged, page, report.ok], ['The frame size is 1500.', ['attributes'], '', false]);
    assert.equal(evidence[0].reply.data.readUInt32LE(), 1500);
    assert.equal(command, 'ndis-oid request sim OID_GEN_MAXIMUM_FRAME_SIZE --output-length 4096 --via protocol');
    assert.match(toJUnit(report), /name="acme.test".*<failure type="error" message="The frame size is 1500.">/);
  });

  it('is put back after an assertion, which is its failure', async () => {
    const nic = closeLater(openSimulator());
    const before = await nic.query(REGISTER);
    const run = async (probe) => {
      probe.onRestore(() => probe.nic.set(REGISTER, before));
      await probe.send({ type: 'set', oid: REGISTER, input: Buffer.alloc(encode(REGISTER, before).length, 7) });
      assert.deepEqual(await probe.nic.query(REGISTER), before, 'it changed');
    };
    const { failures } = await runOwn(run, { nic, writes: true, options: { write: true } });
    assert.match(failures[0].message, /^it changed/);
    assert.equal(failures[0].command, 'ndis-oid check sim --rule acme.test --write --require MODULE --via protocol');
    assert.deepEqual(await nic.query(REGISTER), before);
  });

  it('sends no set without write, even if it did not say that it writes', async () => {
    const { outcome, note } = await runOwn((probe) =>
      probe.send({ type: 'set', oid: REGISTER, input: Buffer.alloc(8) }),
    );
    assert.deepEqual([outcome, /--write/.test(note)], ['skipped', true]);
  });

  it('that provokes runs on a card only when asked to', async () => {
    const nic = closeLater(openSimulator({ card: 'rssv1' }));
    const outcomeWith = async (provoke) =>
      (await runOwn(() => {}, { nic, provokes: true, options: { provoke } })).outcome;
    assert.deepEqual([await outcomeWith(undefined), await outcomeWith(true)], ['skipped', 'passed']);
  });

  it('can skip, and neither a mistake in it nor a skip without words is a pass', async () => {
    assert.equal((await runOwn((_, verdict) => verdict.skip('no such feature'))).note, 'no such feature');
    assert.equal((await runOwn((_, verdict) => verdict.skip(''))).outcome, 'skipped');
    for (const run of [
      (probe) => probe.nope(),
      (_, verdict) => verdict.fail('wrong', 42),
      () => Promise.reject(null),
    ]) {
      const { outcome, note, report } = await runOwn(run);
      assert.deepEqual([outcome, report.inconclusive, report.ok], ['skipped', 1, false]);
      assert.match(note, /^the rule threw/);
    }
  });

  it('is refused if it is malformed, or takes an id that is in use', async () => {
    const good = { id: 'acme.test', title: 'It works.', run() {} };
    const flaws = [
      { id: 'a b' },
      { id: '--write' },
      { id: 'warning' },
      { title: '' },
      { run: 1 },
      { severity: 'fatal' },
    ];
    for (const flaw of [...flaws, { write: true }]) assert.throws(() => defineRule({ ...good, ...flaw }), TypeError);
    const nic = closeLater(openSimulator());
    await assert.rejects(check(nic, { extraRules: [{ ...good, id: 'oid.listed' }] }), /two rules have the id/);
    await assert.rejects(check(nic, { extraRules: good }), /must be an array/);
    await assert.rejects(check(nic, { oids: ['OID_GEN_VENDOR_ID'] }), /defineOid/);
    assert.equal(listRules([good]).at(-1).id, good.id);
  });

  it('has the buffer and header rules judge a declared OID, and sends no other of the vendor', async () => {
    const header = { type: 0x80, sizes: [8] };
    const oid = defineOid({ name: 'OID_ACME', code: VENDOR_CODE, query: layout.struct({ n: layout.u32 }, { header }) });
    const careless = (transport, nic) => {
      injected({ oid, data: Buffer.from([0x81, 1, 8, 0, 1, 0, 0, 0]) })(transport, nic);
      return edited(
        VENDOR_CODE,
        ({ statusCode }) => statusCode === code('buffer_too_short') && { overrun: true },
      )(transport);
    };
    const run = (oids) =>
      withDefect(careless, () => check(closeLater(openSimulator()), { oids, rules: ['buffer', 'reply'] }));
    const report = await run([oid]);
    assert.deepEqual(idsThat('failed', report), ['buffer.overrun', 'reply.header-type']);
    const [{ message, command }] = report.results.find(({ id }) => id === 'buffer.overrun').failures;
    assert.equal(message, 'OID_ACME with a buffer of 7 bytes writes past its end.');
    assert.match(command, /^ndis-oid request sim 0xFF123456 --output-length 7 /i);
    assert.ok((await run([])).ok);
  });

  it('that never ends is no success of the command', () => {
    const file = path.join(folder.path, 'stuck.js');
    fs.writeFileSync(file, "exports.rule = { id: 'acme.stuck', title: 'It ends.', run: () => new Promise(() => {}) };");
    const words = [require.resolve('../../dist/cli/bin'), 'check', 'sim', '--rule', 'acme', '--require', file];
    const { status, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8' });
    assert.deepEqual([status, /never ended/.test(stderr)], [1, true]);
  });

  it('comes with its OIDs from --require, which its repeat line names', async () => {
    const file = path.join(folder.path, 'acme.js');
    fs.writeFileSync(
      file,
      `const { defineOid, defineRule, layout } = require(${JSON.stringify(path.join(__dirname, '..', '..'))});
       exports.oid = defineOid({ name: 'OID_ACME', code: ${VENDOR_CODE}, query: layout.u32 });
       exports.rules = [defineRule({ id: 'acme.never', title: 'It \\x1b[2Jfails.', run: (_, verdict) => verdict.fail('No.') })];`,
    );
    const half = injected({ oid: VENDOR_CODE, data: Buffer.alloc(2) });
    const run = (...words) => withDefect(half, () => cli([...words, '--require', file]));
    const { json } = await run('check', 'sim', '--rule', 'reply,acme', '--json');
    assert.deepEqual(idsThat('failed', json), ['reply.complete', 'acme.never']);
    for (const { failures } of json.results.filter(({ outcome }) => outcome === 'failed')) {
      assert.ok(failures[0].command.includes(path.basename(file)));
    }
    for (const words of [['sim', '--rule', 'acme'], ['--list']]) {
      const { stdout } = await run('check', ...words);
      assert.ok(stdout.includes('acme.never') && !stdout.includes('\x1b'));
    }
  });
});
