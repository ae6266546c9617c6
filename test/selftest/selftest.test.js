'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { LibraryError, oidInfo, openSimulator } = require('../..');
const { Probe } = require('../../dist/check/probe');
const { runRules } = require('../../dist/check/run');
const { selftest } = require('../../dist/selftest');
const { contractRules } = require('../../dist/selftest/contract');
const { observe } = require('../../dist/selftest/observe');
const { code, edited, idsThat, injected, intercepted, settingsOf, withDefect } = require('../check/support');
const { cli } = require('../cli/run');
const { closeLater, contract, cpu } = require('../contract/support');
const { READINGS, label } = require('../simulator/readings');

const MOVE = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';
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
    assert.equal(json.synchronousMove.ok, true);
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

  // Much of a run is waiting, so they all run at once.
  let reports;
  const runAll = () => READINGS.map((ndis) => selftest({ simulator: true, ndis, onMove() {}, onResult() {} }));
  for (const [index, ndis] of READINGS.entries()) {
    it(`passes on, and tells apart, an NDIS with ${label(ndis)}`, async () => {
      const report = (await (reports ??= Promise.all(runAll())))[index];
      const unset = { empty: /no bytes/, disabled: /is off/, unsupported: /NOT_SUPPORTED/ }[ndis.rssUnset];
      const whose = (view) =>
        view === 'adapter' ? /adapter's/ : ndis.rssStatistics === 'adapter' ? /binding's/ : /^not known/;
      const expected = {
        'rss.unset.query': unset,
        'rss.unsetV2.statistics': unset,
        'rss.record.query': whose(ndis.rssQuery),
        'rss.record.statistics': whose(ndis.rssStatistics),
        'rss.record.moves': ndis.rssMoves === 'recorded' ? /^yes$/ : /^no$/,
        'path.synchronous': ndis.synchronous === 'any' ? /on the synchronous/ : /NOT_SUPPORTED/,
        'path.direct': { any: /on the direct/, regular: /on the regular/, documented: /NOT_SUPPORTED/ }[ndis.direct],
        'answers.OID_GEN_BYTES_RCV': /^NDIS$/,
        'list.statistics': /^query: no, statistics: yes$/,
        'link.unchanged': ndis.linkStates === 'all' ? /^yes$/ : /^not within/,
      };
      for (const [id, answer] of Object.entries(expected)) assert.match(answerTo(report, id), answer, id);
      assert.deepEqual([report.ok, report.routes.map(({ failed }) => failed)], [true, [0, 0]]);
    });
  }

  const LOST_MOVES = {
    'refuses a move': [{ before: () => ({ path: 'regular' }) }, /gave NDIS_STATUS_NOT_SUPPORTED for the request/],
    'only says that it moved': [
      {
        before: () => ({ oid: oidInfo('OID_LAB_ECHO').code }),
        after: ({ output }) => void output.writeUInt32LE(0, 40),
      },
      /reported as done, but the miniport did not make it/,
    ],
  };
  for (const [what, [hooks, detail]] of Object.entries(LOST_MOVES)) {
    it(`says first, and exits with 1, if NDIS ${what}`, async () => {
      const onProtocol = (transport) =>
        transport.via === 'protocol' ? intercepted(MOVE, hooks)(transport) : transport;
      const { status, stdout } = await withDefect(onProtocol, () => cli('selftest sim'));
      const [first, second] = stdout.split('\n');
      assert.deepEqual([status, first.slice(0, 24)], [1, 'NO RSS move went through']);
      assert.match(second, detail);
    });
  }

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
    const observations = await observe({ kind: 'installed', open: () => assert.fail(missing) });
    for (const { id } of observations)
      assert.ok(
        text.includes(`\`${id.replace(/OID_\w+/, 'OID_...').replace(/^(rss\.\w+)\.(query|statistics)$/, '$1.TYPE')}\``),
        id,
      );
  });

  it('takes no adapter but the virtual one', async () => {
    assert.equal((await cli('selftest Ethernet')).status, 2);
  });
});
