'use strict';

const assert = require('node:assert/strict');
const { check, listRules, openSimulator } = require('../..');
const { cli } = require('../cli/run');
const { closeLater, contract, cpu, onBothRoutes } = require('../contract/support');
const { DEFECTS, verdicts, withOffloads } = require('./defects');
const { all, answersWith, code, edited, idsThat, injected, intercepted, withDefect } = require('./support');

// Each takes longer than all the other rules together, and neither looks at what the others' defects touch.
const SLOW = ['counter.monotonic', 'sync.concurrent', 'sync.time'];

/** NDIS answers many queries itself, so only the miniport route lets the adapter get those wrong. */
const checkWith = (defect, options) =>
  withDefect(defect, () => check(closeLater(openSimulator({ via: 'miniport' })), options));

async function assertRepeats(defect, id, { command, evidence, message }) {
  assert.match(command, /^ndis-oid [\w .-]+$/);
  const { status, json } = await withDefect(defect, () => cli(`${command.replace('ndis-oid ', '')} --json`));
  if (command.startsWith('ndis-oid check')) {
    const withoutFigures = (text) => text.replace(/[\d.]+/g, '');
    assert.deepEqual([status, idsThat('failed', json)], [1, [id]]);
    assert.equal(withoutFigures(json.results[0].failures[0].message), withoutFigures(message));
    return;
  }
  const [{ reply }] = evidence;
  const essence = (r) => [
    r.status,
    r.data.toString('hex'),
    r.bytesWritten,
    r.bytesNeeded,
    r.overrun,
    r.elapsedNs > 1e9,
  ];
  assert.deepEqual(essence(json), essence(reply));
}

contract('the rules of check', () => {
  it('each have a defect to find', () => {
    assert.deepEqual(
      Object.keys(DEFECTS),
      listRules()
        .map(({ id }) => id)
        .filter((id) => !id.startsWith('life.')),
    );
  });

  for (const { id, writes } of listRules()) {
    for (const [flaw, defect] of Object.entries(DEFECTS[id] ?? {})) {
      it(`${id} alone fails an adapter that ${flaw}, and its command repeats that`, async () => {
        // A table that never changes would fail the rules that move entries too.
        const write = writes || !id.startsWith('rss.');
        const report = await checkWith(defect, { write, skip: SLOW.filter((slow) => slow !== id) });
        assert.deepEqual([idsThat('failed', report), report.ok, report.stopped], [[id], false, undefined]);
        const [failure] = report.results.find((result) => result.id === id).failures;
        assert.ok(failure.evidence.length > 0 && failure.evidence.every(({ request, reply }) => request && reply));
        await assertRepeats(defect, id, failure);
      });
    }
  }
});

onBothRoutes('check', (open) => {
  it('passes the virtual adapter, which has no offloads', async () => {
    const report = await check(open({ processorGroups: [3, 2] }), { write: true });
    const unexplained = report.results.filter(
      ({ outcome, note }) => outcome === 'skipped' && !/^NDIS answers|needs a driver binary/.test(note),
    );
    assert.deepEqual(
      [idsThat('failed', report), unexplained.map(({ id }) => id), report.ok],
      [[], ['agree.offload'], true],
    );
    const { requests, p50Ns, p99Ns, maxNs } = report.results.find(({ id }) => id === 'sync.time').timing;
    assert.ok(requests === 1000 && p50Ns <= p99Ns && p99Ns <= maxNs && maxNs > 0);
  });
});

contract('check is no stricter than its pages', () => {
  const swap = (from, to) =>
    edited(undefined, ({ statusCode }) => statusCode === code(from) && { statusCode: code(to) });
  const TABLE = 'OID_GEN_RECEIVE_SCALE_PARAMETERS';

  /** Every directed frame counted, on every OID that shows it, and more with each request. */
  const traffic = (transport) => {
    let frames = 2n ** 32n - 300n;
    return edited(undefined, ({ output, bytesWritten }, { oid }) => {
      frames++;
      const now = Buffer.from(BigUint64Array.of(frames).buffer);
      if (oid === 0x20208) now.copy(output, 0, 0, bytesWritten);
      if (oid === 0x20106 && bytesWritten > 0) now.copy(output, 32);
    })(transport);
  };

  const LIBERTIES = {
    'refuses an unknown OID as not supported': ['oid.unknown', swap('invalid_oid', 'not_supported')],
    'calls a short buffer an invalid length': ['buffer.short', swap('buffer_too_short', 'invalid_length')],
    'insists on the exact size': [
      'oid.mandatory',
      edited(
        'OID_GEN_VENDOR_ID',
        (_, { outputLength }) => outputLength > 4 && { statusCode: code('invalid_length'), bytesNeeded: 4 },
      ),
    ],
    'is being reset at first': [
      'oid.mandatory',
      injected({ oid: 'OID_GEN_VENDOR_ID', status: 'reset_in_progress', times: 2 }),
    ],
    'has no interrupts at all': [
      'rss.capabilities',
      answersWith('OID_GEN_RECEIVE_SCALE_CAPABILITIES', (value) => ({ ...value, numberOfInterruptMessages: 0 })),
    ],
    'has an answer too large for the driver': [
      'buffer.needed',
      injected({ oid: 'OID_GEN_SUPPORTED_GUIDS', status: 'buffer_too_short', bytesNeeded: 2 ** 21 }),
    ],
    'is busy with traffic': ['counter.same', traffic],
    'gives its description in UTF-16': [
      'reply.description',
      injected({ oid: 'OID_GEN_VENDOR_DESCRIPTION', data: Buffer.from('card\0', 'utf16le') }),
    ],
    'has a later revision than is known': [
      'reply.header-size',
      edited('OID_GEN_STATISTICS', ({ output, bytesWritten }) => void (bytesWritten > 0 && output.fill(9, 1, 2))),
    ],
    'enables only some of its offloads': ['agree.offload', withOffloads(0x210, 32_000)],
    'does not know its speed': [
      'agree.link-speed',
      answersWith('OID_GEN_MAX_LINK_SPEED', () => ({ xmitLinkSpeed: null, rcvLinkSpeed: null })),
    ],
    'records a stray processor while RSS is off': [
      'rss.table-size',
      answersWith(TABLE, (value) => ({ ...value, indirectionTable: [cpu(9)] })),
    ],
    'lists an OID that is not known to be a query': [
      'oid.listed',
      all(
        answersWith('OID_GEN_SUPPORTED_LIST', (list) => [...list, 0xff123456]),
        intercepted(0xff123456, { before: () => assert.fail('it was sent') }),
      ),
    ],
  };

  const BUSY = {
    'oid.mandatory': injected({ oid: 'OID_GEN_VENDOR_ID', status: 'resources' }),
    'set.moderation': edited(
      'OID_GEN_INTERRUPT_MODERATION',
      (_, { type }) => type === 'set' && { statusCode: code('reset_in_progress') },
    ),
    'move.index': verdicts(({ entryStatus }) => entryStatus !== 'NDIS_STATUS_SUCCESS' && 'resources'),
    'sync.concurrent': verdicts((_, { inFlight }) => inFlight > 1 && 'resources'),
  };

  for (const [id, variation] of Object.entries(BUSY)) {
    it(`${id} does not fail an adapter that stays busy, but the run is inconclusive`, async () => {
      const report = await checkWith(variation, { write: true, rules: [id, 'reply.description'], retryMs: 10 });
      const { outcome, note, doubts } = report.results.find((result) => result.id === id);
      assert.deepEqual(
        [outcome, doubts.length, report.passed, report.inconclusive, report.ok],
        ['skipped', 1, 1, 1, false],
      );
      assert.match(note, /RESOURCES|RESET_IN_PROGRESS/);
    });
  }

  it('on a table that NDIS reports from records which lag behind the moves', async () => {
    const stale = answersWith(TABLE, (value) => ({ ...value, flags: [], indirectionTable: Array(4).fill(cpu(0)) }));
    const prepared = (transport, nic) => {
      const oid = 'OID_GEN_RECEIVE_SCALE_PARAMETERS_V2';
      nic.setSync(oid, {
        ...nic.querySync(oid),
        flags: ['enableRss', 'numberOfEntriesChanged'],
        numberOfIndirectionTableEntries: 4,
      });
      return stale(transport, nic);
    };
    const rules = ['move.effect', 'move.group', 'sync.concurrent'];
    assert.deepEqual(idsThat('passed', await checkWith(prepared, { write: true, rules })), rules);
  });

  for (const [liberty, [id, variation]] of Object.entries(LIBERTIES)) {
    it(`on an adapter that ${liberty}`, async () => {
      const report = await checkWith(variation);
      assert.deepEqual(idsThat('failed', report), []);
      assert.ok(idsThat('passed', report).includes(id));
    });
  }
});
