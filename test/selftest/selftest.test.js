'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { LibraryError, openSimulator } = require('../..');
const { Probe } = require('../../dist/check/probe');
const { runRules } = require('../../dist/check/run');
const { contractRules } = require('../../dist/selftest/contract');
const { observe } = require('../../dist/selftest/observe');
const { code, edited, idsThat, injected, intercepted, settingsOf, withDefect } = require('../check/support');
const { cli } = require('../cli/run');
const { closeLater, contract, cpu } = require('../contract/support');

const REGISTER = 'OID_LAB_REGISTER';

const run = (rules, nic) => runRules(rules, new Probe(nic, true), { commandFor: () => '' });
const answerTo = ({ observations }, wanted) => observations.find(({ id }) => id === wanted).answer;

const DEFECTS = {
  'lab.statuses': edited(REGISTER, ({ statusCode }) => statusCode !== 0 && { statusCode: code('failure') }),
  'lab.echo': edited('OID_LAB_ECHO', ({ output }) => void output.fill(0, Math.min(0x10000, output.length))),
  'lab.processors': intercepted('OID_LAB_STATE', { before: () => ({ processor: cpu(0) }) }),
  'lab.batch': intercepted(REGISTER, { before: ({ type, path }) => type === 'set' && path === 'direct' && { oid: 1 } }),
  'lab.pending': edited(REGISTER, ({ output }, { path }) => void (path === 'direct' && output.fill(0))),
  'lab.cancel': intercepted('OID_LAB_INJECT', {
    before: ({ input }) => ({ input: Buffer.from(input).fill(0, 12, 16) }),
  }),
  'lab.deferred': intercepted('OID_LAB_DEFERRED_ECHO', { before: ({ input }) => ({ input: input.subarray(1) }) }),
  'lab.broadcast': injected({ oid: 'OID_GEN_LINK_PARAMETERS', status: 'failure' }),
  'lab.forbidden': intercepted('OID_PNP_QUERY_POWER', { before: () => ({ oid: 1 }) }),
};

const isNdis = ({ results }, id) => /\bNDIS /.test(results.find((result) => result.id === id).note);

contract('ndis-oid selftest', () => {
  it('passes on the simulator over both routes, and says that it was the simulator', async () => {
    const { status, json } = await cli('selftest sim --json');
    assert.deepEqual([status, json.ok, json.subject], [0, true, 'simulator']);
    assert.deepEqual(
      json.routes.map((route) => [
        route.via,
        route.failed,
        idsThat('skipped', route).filter((id) => !isNdis(route, id)),
      ]),
      [
        ['miniport', 0, ['agree.offload']],
        ['protocol', 0, ['agree.offload']],
      ],
    );
    assert.equal(json.environment.node, process.version);
    assert.match(answerTo(json, 'path.direct'), /^on the direct path/);
    assert.equal(answerTo(json, 'answers.OID_802_3_CURRENT_ADDRESS'), 'NDIS');
    assert.equal(answerTo(json, 'answers.OID_GEN_RECEIVE_SCALE_PARAMETERS'), 'the miniport');
  });

  it('records, and does not fail, an NDIS that carries no vendor OID on the other paths', async () => {
    const strict = intercepted(undefined, {
      before: ({ path }) => path === 'direct' && { path: 'regular' },
      after: (_, { path, oid }) => path === 'synchronous' && oid >= 0xff000000 && { statusCode: code('not_supported') },
    });
    const onProtocol = (transport) => (transport.via === 'protocol' ? strict(transport) : transport);
    const { status, stdout } = await withDefect(onProtocol, () => cli('selftest sim'));
    assert.equal(status, 0);
    assert.match(stdout, /sent as direct\? +on the regular path/);
    assert.match(stdout, /sent as synchronous\? +NDIS_STATUS_NOT_SUPPORTED/);
    assert.match(stdout, /skip {2}lab\.statuses +Windows does not carry/);
  });

  it('exits with 1 and shows the evidence when the adapter is wrong', async () => {
    const { status, stdout } = await withDefect(DEFECTS['lab.processors'], () => cli('selftest sim'));
    assert.equal(status, 1);
    assert.match(stdout, /A request for CPU 0:1 gives 0:0\.\n(.*\n)+? +repeat: ndis-oid selftest sim\n/);
  });

  it('leaves the adapter as it found it', async () => {
    const nic = closeLater(openSimulator());
    await nic.set(REGISTER, 77n);
    const before = await settingsOf(nic);
    assert.equal((await run(contractRules, nic)).passed, contractRules.length);
    assert.deepEqual([await settingsOf(nic), nic.listenerCount('indication')], [before, 0]);
  });

  for (const rule of contractRules) {
    it(`${rule.id} can fail`, async () => {
      const report = await withDefect(DEFECTS[rule.id], () => run([rule], closeLater(openSimulator())));
      assert.deepEqual([idsThat('failed', report), report.stopped], [[rule.id], undefined]);
    });
  }

  it('has each rule and observation in its document', async () => {
    const text = fs.readFileSync(path.join(__dirname, '..', '..', 'docs', 'selftest.md'), 'utf8').replace(/ +/g, ' ');
    for (const { id, title } of contractRules) assert.ok(text.includes(`| \`${id}\` | ${title} |`), id);
    const missing = new LibraryError('ERR_ADAPTER_NOT_FOUND', 'none');
    const observations = await observe(['protocol', 'system'], () => assert.fail(missing));
    for (const { id } of observations) assert.ok(text.includes(`\`${id.replace(/OID_\w+/, 'OID_...')}\``), id);
  });

  it('takes no adapter but the virtual one', async () => {
    assert.equal((await cli('selftest Ethernet')).status, 2);
  });
});
