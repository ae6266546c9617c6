// `check` on a driver binary.
'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { check, openDriver } = require('../..');
const { buildDriver } = require('../../scripts/cross');
const { closeLater, scratch, shipped, withDrivers } = require('../binary/support');
const { cli } = require('../cli/run');
const { idsThat } = require('./support');

// In the order of flawed.c.
const FLAWS = [
  ...['none', 'overruns a short buffer', 'crashes on a short buffer', 'crashes on a query', 'crashes on a set'],
  ...['never completes a query', 'fails a pause', 'refuses to sleep', 'is deaf after a reset', 'has no reset'],
  ...['crashes on removal', 'crashes on halt', 'leaks at halt', 'leaks when starved', 'trusts an allocation'],
  ...['fails a restart', 'crashes on restart'],
];

let image;

function fileWith(flaw) {
  const driver = {
    name: 'flawed',
    sources: ['test/check/flawed.c', 'native/simulator/cards/basics.c'],
    defines: ['NDIS_MINIPORT_DRIVER', 'NDIS680_MINIPORT'],
    includes: ['native/simulator/cards'],
  };
  const file = scratch(`flawed-${String.fromCharCode(97 + FLAWS.indexOf(flaw))}.sys`);
  fs.copyFileSync((image ??= buildDriver(driver, { arch: 'x64', folder: 'out/test' })), file);
  return file;
}

const checkWith = (flaw, options, openOptions) =>
  check(closeLater(openDriver(fileWith(flaw), openOptions)), { write: true, skip: ['counter.monotonic'], ...options });

const resultOf = ({ results }, id) => results.find((result) => result.id === id);

withDrivers('check on a driver binary', () => {
  it('passes a sound one, provoked and through its life cycle, and leaves the given adapter alone', async () => {
    const nic = closeLater(openDriver(fileWith('none')));
    const groups = await nic.query('OID_802_3_MULTICAST_LIST');
    const report = await check(nic, { write: true });
    assert.deepEqual([idsThat('failed', report), report.ok], [[], true]);
    const passed = idsThat('passed', report);
    assert.equal(passed.filter((id) => /^(life|buffer)\./.test(id)).length, 13);
    assert.deepEqual([nic.state, await nic.query('OID_802_3_MULTICAST_LIST')], ['running', groups]);
    // The driver has no handler for the first, and never sees the others.
    for (const id of ['sync.unknown', 'agree.link-state', 'agree.medium', 'counter.same'])
      assert.ok(!passed.includes(id), id);
  });

  it('passes the shipped miniport', async () => {
    const report = await check(closeLater(openDriver(shipped('ndisoidmp.sys'))), {
      write: true,
      skip: ['sync.concurrent'],
    });
    const remarks = report.results.flatMap(({ failures, doubts }) => [...failures, ...doubts]);
    assert.deepEqual([remarks.map(({ message }) => message), report.findings, report.ok], [[], [], true]);
  });

  // With the rules that may take the blame, and one after them, which must still run.
  const CASES = {
    'overruns a short buffer': [
      'buffer',
      'buffer.overrun',
      /VENDOR_ID with a buffer of 3 bytes (goes|writes) past its end/,
    ],
    'crashes on a short buffer': ['buffer', 'buffer.short', /VENDOR_ID with a buffer of 3 bytes stops the driver/],
    'crashes on a query': ['oid', 'oid.mandatory', /\.sys\+0x.* during a query of OID_GEN_VENDOR_DRIVER_VERSION/],
    'crashes on a set': ['set', 'set.moderation', /during a set of OID_GEN_INTERRUPT_MODERATION/],
    'fails a restart': ['life.start,life.pause', 'life.start', /MiniportRestart failed/],
    'fails a pause': ['life.pause', 'life.pause', /MiniportPause failed/],
    'refuses to sleep': ['life.sleep', 'life.sleep', /OID_PNP_SET_POWER failed/],
    'is deaf after a reset': ['life.reset', 'life.reset', /After a reset, .* gives NDIS_STATUS_FAILURE/],
    'crashes on removal': ['life.remove', 'life.remove', /The driver stopped/],
    'crashes on halt': ['life.halt', 'life.halt', /The driver stopped .*MiniportHaltEx/],
    'leaks at halt': ['life.leak,life.allocations', 'life.leak', /32 bytes/],
    'leaks when starved': ['life.leak,life.allocations', 'life.allocations', /^When allocation \d+ .*16 bytes/],
    'trusts an allocation': ['life.allocations', 'life.allocations', /^When allocation \d+ .*AccessViolation/],
  };
  const afterwards = {
    id: 'test.alive',
    title: 'It answers.',
    run: (probe) => probe.value('OID_GEN_VENDOR_DESCRIPTION'),
  };

  for (const [flaw, [rules, id, pattern]] of Object.entries(CASES)) {
    it(`${id} alone fails one that ${flaw}, and the run goes on`, async () => {
      const report = await checkWith(flaw, { rules: [...rules.split(','), 'test'], extraRules: [afterwards] });
      assert.deepEqual(
        [idsThat('failed', report), report.stopped, report.results.at(-1).outcome],
        [[id], undefined, 'passed'],
      );
      assert.match(resultOf(report, id).failures[0].message, pattern);
    });
  }

  it('reports on one that stops before it has an adapter', async () => {
    const { status, json } = await cli(['check', fileWith('crashes on restart'), '--rule', 'oid', '--json']);
    assert.deepEqual([status, json.ok, idsThat('failed', json), json.passed], [1, false, ['life.start'], 0]);
    assert.match(json.results[0].failures[0].message, /\.sys\+0x/);
  });

  it('does not let a known leak excuse a new stop of the same rule', async () => {
    const rules = ['life.allocations'];
    const baseline = await checkWith('leaks when starved', { rules });
    assert.equal((await checkWith('leaks when starved', { rules, baseline })).ok, true);
    const report = await checkWith('trusts an allocation', { rules, baseline });
    assert.deepEqual([report.ok, report.baseline.known, report.baseline.gone.length], [false, 0, 1]);
  });

  for (const flaw of ['crashes on a short buffer', 'crashes on a set']) {
    it(`gives the request that stopped one that ${flaw}, and a command that stops it again`, async () => {
      const report = await checkWith(flaw, { rules: ['buffer.short', 'set.moderation'] }, { settings: { '*RSS': 0 } });
      const [{ evidence, command }] = report.results.flatMap(({ failures }) => failures);
      assert.equal(evidence[0].error.code, 'ERR_DRIVER_STOPPED');
      assert.ok(command.includes('--setting "*RSS=0"'));
      assert.match((await cli(`${command.replace('ndis-oid ', '')} --json`)).stdout, /ERR_DRIVER_STOPPED/);
    });
  }

  it('does not lose a stop when the rule that would report it is left out', async () => {
    assert.deepEqual(idsThat('failed', await checkWith('crashes on a short buffer', { rules: ['buffer.written'] })), [
      'buffer.written',
    ]);
  });

  it('judges the other queries of one that never completes a query', async () => {
    const report = await checkWith(
      'never completes a query',
      { rules: ['oid.mandatory', 'reply'] },
      { timeoutMs: 500 },
    );
    assert.deepEqual([report.ok, report.inconclusive, report.failed, report.stopped], [false, 1, 0, undefined]);
    assert.ok(idsThat('passed', report).includes('reply.moderation'));
  });

  it('does not pass a reset that the driver has no handler for', async () => {
    assert.equal((await checkWith('has no reset', { rules: ['life.reset'] })).results[0].outcome, 'skipped');
  });
});
