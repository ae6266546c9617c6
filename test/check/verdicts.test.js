// No pass for what was not judged, and no blame for what is not the driver's doing.
'use strict';

const assert = require('node:assert/strict');
const { check, dump, encode, openSimulator, openSnapshot, toJUnit } = require('../..');
const { cli } = require('../cli/run');
const { HELD_MS, closeLater, contract, cpu } = require('../contract/support');
const { refusesSet } = require('./defects');
const { all, answersWith, code, edited, idsThat, injected, intercepted, withDefect } = require('./support');

const ID = 'OID_GEN_VENDOR_ID';
const QUICK = { skip: ['counter.monotonic'], retryMs: 0 };

const resultOf = ({ results }, id) => results.find((result) => result.id === id);
const checkWith = (defect, options, simulator) =>
  withDefect(defect, () => check(closeLater(openSimulator(simulator)), { ...QUICK, ...options }));

/** A recording of a card with these entries in the place of its own. Bytes are a successful answer. */
async function checkRecorded(changes) {
  const snapshot = await dump(closeLater(openSimulator({ card: 'rssv2' })));
  const oids = snapshot.oids.map((entry) => {
    const { name, code } = entry;
    const change = changes[name];
    if (!change) return entry;
    return { name, code, ...(Buffer.isBuffer(change) ? { statusCode: 0, data: change.toString('hex') } : change) };
  });
  return check(closeLater(openSnapshot({ ...snapshot, oids })));
}

function assertInconclusive(report, id = 'oid.mandatory') {
  assert.deepEqual([report.ok, report.failed, report.stopped], [false, 0, undefined]);
  assert.equal(resultOf(report, id).doubts[0].evidence[0].request.oid, ID);
}

contract('check is inconclusive', () => {
  it('on a snapshot in which a mandatory query timed out, or was never reached', async () => {
    assertInconclusive(await checkRecorded({ [ID]: { error: { code: 'ERR_TIMEOUT', message: 'late' } } }));
    assertInconclusive(await checkRecorded({ [ID]: { skipped: 'stopped' } }));
    assertInconclusive(await checkRecorded({ [ID]: { statusCode: code('resources'), data: '' } }));
  });

  it('on an adapter that never answers one, under a short timeout', async () => {
    const silent = injected({ oid: ID, delayMs: HELD_MS });
    assertInconclusive(await checkWith(silent, {}, { via: 'miniport', timeoutMs: 200 }));
  });

  it('on one that stays busy, whichever rules were chosen, and says so in every report', async () => {
    const busy = injected({ oid: ID, status: 'resources' });
    const report = await checkWith(busy, { rules: ['reply'] });
    assertInconclusive(report, 'reply.header-type');
    assert.match(toJUnit(report), /failures="0" errors="1"[^]*<error type="inconclusive"/);
    const { status, stdout } = await withDefect(busy, () => cli('check sim --rule oid --retry 0'));
    assert.equal(status, 1);
    assert.match(stdout, /^OPEN {2}oid\.mandatory[^]*keeps giving NDIS_STATUS_RESOURCES[^]*is inconclusive: 1 rule/m);
  });

  it('but not on one that is busy only for a while', async () => {
    assert.ok((await checkWith(injected({ oid: ID, status: 'resources', times: 4 }), { retryMs: 2000 })).ok);
  });

  it('when a rule lacks a mandatory answer, or the adapter refuses what it has to do first', async () => {
    const noStatistics = await checkWith(injected({ oid: 'OID_GEN_STATISTICS', status: 'failure' }), {
      rules: ['counter'],
    });
    const noRss = refusesSet('OID_GEN_RECEIVE_SCALE_PARAMETERS_V2', 'failure');
    const noMoves = await checkWith(noRss, { rules: ['move.effect', 'oid.unknown'], write: true });
    for (const report of [noStatistics, noMoves]) assert.ok(report.passed > 0 && report.inconclusive > 0 && !report.ok);
  });
});

contract("check keeps to the driver's own answers", () => {
  it("in a card's attributes, which NDIS relays", async () => {
    const report = await checkRecorded({
      OID_802_3_CURRENT_ADDRESS: Buffer.alloc(6),
      OID_GEN_HARDWARE_STATUS: Buffer.from([99, 0, 0, 0]),
      OID_GEN_MAXIMUM_FRAME_SIZE: Buffer.alloc(4),
      OID_GEN_SUPPORTED_LIST: Buffer.alloc(0),
    });
    assert.deepEqual(idsThat('failed', report), ['value.range', 'value.address', 'value.size', 'value.list']);
    assert.deepEqual(
      [resultOf(report, 'value.size').judged, resultOf(report, 'oid.mandatory').judged],
      [['attributes'], ['driver']],
    );
  });

  it('and neither fails nor passes a card on what TCP/IP set, or NDIS worked out', async () => {
    const parameters = { flags: [], hashInformation: ['toeplitz', 'udpIpv6Ex'], hashSecretKey: Buffer.alloc(16) };
    const oid = 'OID_GEN_RECEIVE_SCALE_PARAMETERS';
    for (const record of [Buffer.alloc(0), encode(oid, { ...parameters, indirectionTable: Array(3).fill(cpu(63)) })]) {
      const report = await checkRecorded({
        [oid]: record,
        OID_GEN_CURRENT_LOOKAHEAD: encode('OID_GEN_CURRENT_LOOKAHEAD', 65_000),
        OID_GEN_RCV_ERROR: Buffer.alloc(4),
        OID_GEN_RCV_NO_BUFFER: Buffer.alloc(4),
        OID_GEN_ALIAS: Buffer.alloc(1),
      });
      assert.deepEqual([idsThat('failed', report), report.ok], [[], true]);
      for (const id of ['rss.table-size', 'rss.key', 'rss.hash-types', 'rss.processors', 'agree.lookahead']) {
        assert.match(resultOf(report, id).note, /^NDIS answers .* from what protocols have set/);
      }
    }
  });

  it('and tries no short buffer on what NDIS answers', async () => {
    const short = new Set();
    const spy = intercepted(undefined, {
      before: ({ oid, outputLength }) => void (outputLength < 4 && short.add(oid)),
    });
    await checkWith(spy, { rules: ['buffer'] });
    assert.deepEqual([short.has(0x0001010c), short.has(0x00010105)], [true, false]);
  });

  const TOLERATED = {
    'lists statistics that it leaves to NDIS': all(
      answersWith('OID_GEN_SUPPORTED_LIST', (list) => [...list, 'OID_802_3_RCV_OVERRUN', 'OID_GEN_RCV_NO_BUFFER']),
      injected({ oid: 'OID_GEN_RCV_NO_BUFFER', status: 'not_supported' }),
    ),
    'keeps 32 bits for a counter that it is never asked for': injected({
      oid: 'OID_GEN_RCV_ERROR',
      data: Buffer.alloc(4),
    }),
    'has no isolation to report': injected({ oid: 'OID_GEN_ISOLATION_PARAMETERS', status: 'success' }),
    'neither lists nor serves the link parameters': all(
      answersWith('OID_GEN_SUPPORTED_LIST', (list) => list.filter((oid) => oid !== 'OID_GEN_LINK_PARAMETERS')),
      refusesSet('OID_GEN_LINK_PARAMETERS', 'not_supported'),
    ),
  };
  for (const [habit, variation] of Object.entries(TOLERATED)) {
    it(`and passes an adapter that ${habit}`, async () => {
      const report = await checkWith(
        variation,
        { write: true, skip: ['counter.monotonic', 'move', 'sync'] },
        { via: 'miniport' },
      );
      assert.deepEqual([idsThat('failed', report), report.ok], [[], true]);
    });
  }

  it('and passes counters that are cleared once', async () => {
    let readings = 0;
    const cleared = edited('OID_GEN_RCV_OK', ({ output }) => void output.writeUInt32LE(++readings <= 2 ? 500 : 0));
    assert.ok((await checkWith(cleared, { rules: ['counter.monotonic'], skip: [] })).ok);
    assert.equal(readings, 5);
  });

  it('and takes no refusal by NDIS for one by the driver', async () => {
    const nic = closeLater(openSimulator({ ndis: { synchronous: 'documented' } }));
    const [{ outcome, note }] = (await check(nic, { write: true, rules: ['sync.unknown'] })).results;
    assert.deepEqual([outcome, note], ['skipped', "NDIS answers 0x00017F7F in the driver's place"]);
  });
});
