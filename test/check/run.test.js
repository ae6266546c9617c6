// What a run sends, what it leaves behind, and how it ends.
'use strict';

const assert = require('node:assert/strict');
const { check, decode, listRules, openSimulator } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');
const { Machine } = require('../../dist/simulator/machine');
const { HELD_MS, closeLater, contract, cpu } = require('../contract/support');
const { readRecord } = require('../drivers/foreign');
const { code, edited, idsThat, intercepted, settingsOf, withDefect } = require('./support');

const MOVE = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';
const WRITING = listRules()
  .filter(({ writes }) => writes)
  .map(({ id }) => id);

const resultOf = ({ results }, id) => results.find((result) => result.id === id);
const openWith = (defect, options) => withDefect(defect, () => closeLater(openSimulator(options)));

function openForeign(settings, unsafe = false) {
  const machine = closeLater(new Machine({ processorGroups: [4], driver: 'foreign', settings }));
  return closeLater(new Adapter(machine.connect('protocol', unsafe)));
}

contract('a run of check', () => {
  it('sends only queries, none of them synchronous, to a card unless it may write', async () => {
    const seen = [];
    const spy = intercepted(undefined, { info: { virtual: false }, before: (message) => void seen.push(message) });
    const report = await check(await openWith(spy));
    assert.ok(seen.length > 100);
    assert.deepEqual(
      seen.filter(
        ({ type, path, oid }) => type === 'set' || type === 'method' || path === 'synchronous' || oid >= 0xff000000,
      ),
      [],
    );
    // The one buffer that is not roomy is that of the unknown OID.
    assert.deepEqual(
      [...new Set(seen.map(({ outputLength }) => outputLength).filter((length) => length < 4096))],
      [64],
    );
    assert.match(resultOf(report, 'buffer.short').note, /--provoke/);
    for (const id of WRITING) assert.match(resultOf(report, id).note, /--write/);
    assert.match(resultOf(report, 'rss.processors').note, /NDIS answers/);
  });

  it('skips the moves on real hardware that was not opened unsafe', async () => {
    const nic = openForeign({ RssVersion: 2 });
    const report = await check(nic, { write: true, rules: ['move'] });
    assert.deepEqual([report.passed, report.failed, report.ok], [0, 0, false]);
    assert.match(resultOf(report, 'move.effect').note, /--unsafe/);
    assert.ok(readRecord(nic, 'regular').every(({ type }) => type === 'query' || type === 'statistics'));
  });

  it('skips the moves on a card with RSSv1 or no RSS', async () => {
    const noteFor = async (RssVersion) =>
      (await check(openForeign({ RssVersion }, true), { write: true, rules: ['move.effect'] })).results[0].note;
    assert.match(await noteFor(1), /RSSv2/);
    assert.match(await noteFor(0), /no RSS/);
  });

  it('sees a real overrun in the guard bytes, and names the card by its GUID', async () => {
    const nic = openForeign({ Overrun: 3 });
    const [{ outcome, failures }] = (await check(nic, { rules: ['buffer.overrun'] })).results;
    assert.equal(outcome, 'failed');
    assert.ok(failures[0].command.includes(` ${nic.info.guid.slice(1, -1)} `));
  });

  it('tries no smaller buffer on an OID that has written past one', async () => {
    const sizes = [];
    const careless = edited('OID_GEN_STATISTICS', (_, { outputLength }) => {
      sizes.push(outputLength);
      return { overrun: outputLength < 152 };
    });
    await check(await openWith(careless), { rules: ['buffer'] });
    assert.equal(Math.min(...sizes), 151);
  });

  const STARTS = {
    'a fresh adapter': () => {},
    'a table that is spread out': (nic) => nic.rss.spread(),
    'a full set of queues': async (nic) => {
      await nic.rss.configure({ enabled: true, entries: 2, queues: 2 });
      await nic.rss.move([{ index: 1, to: cpu(5) }]);
    },
    'a table that waits for RSS': async (nic) => {
      await nic.rss.configure({ entries: 8 });
      await nic.rss.move([{ index: 6, to: cpu(3) }]);
    },
  };
  for (const [start, prepare] of Object.entries(STARTS)) {
    it(`puts back ${start}`, async () => {
      const nic = closeLater(openSimulator());
      await prepare(nic);
      const before = await settingsOf(nic);
      const report = await check(nic, { write: true, rules: ['rss', 'set', 'move', 'sync'] });
      assert.deepEqual([idsThat('failed', report), report.ok], [[], true]);
      assert.deepEqual(await settingsOf(nic), before);
    });
  }

  it('puts the adapter back whichever write it is interrupted at', async () => {
    const rules = ['set.moderation', 'move.effect', 'move.queues'];
    for (let stopAt = 1; ; stopAt++) {
      const controller = new AbortController();
      let writes = 0;
      const interrupter = edited(undefined, (_, { type }) => {
        if (type !== 'query' && ++writes === stopAt) controller.abort();
      });
      const nic = await openWith(interrupter);
      const before = await settingsOf(nic);
      const report = await check(nic, { write: true, rules: [...rules, 'move.group'], signal: controller.signal });
      assert.deepEqual(await settingsOf(nic), before);
      if (!report.stopped) return assert.ok(stopAt > 10);
      assert.deepEqual([report.ok, report.failed, report.stopped.code], [false, 0, 'ABORT_ERR']);
    }
  });

  it('fails and stops when it cannot put the adapter back', async () => {
    let sets = 0;
    const stuck = intercepted('OID_GEN_INTERRUPT_MODERATION', {
      before: ({ type }) => type === 'set' && ++sets > 1 && { input: Buffer.alloc(12) },
    });
    const report = await check(await openWith(stuck), { write: true, rules: ['set', 'move'] });
    assert.deepEqual([idsThat('failed', report), report.passed], [['set.moderation'], 0]);
    assert.match(report.stopped.message, /could not put the adapter back/);
  });

  it('notices an adapter that agrees to turn RSS off again, but does not', async () => {
    const deaf = intercepted('OID_GEN_RECEIVE_SCALE_PARAMETERS_V2', {
      before: ({ type, oid, input }) =>
        type === 'set' && !decode(oid, input).flags.includes('enableRss') && { type: 'query', outputLength: 256 },
    });
    const report = await check(await openWith(deaf), { write: true, rules: ['move'] });
    assert.deepEqual(idsThat('failed', report), ['move.entry-status']);
    assert.match(report.stopped.message, /RSS state differs from before/);
  });

  it('skips what one processor cannot show', async () => {
    const report = await check(closeLater(openSimulator({ processorGroups: [1] })), { write: true, rules: ['move'] });
    assert.deepEqual(idsThat('skipped', report), ['move.effect', 'move.wrong-cpu', 'move.queues', 'move.group']);
    assert.equal(report.failed, 0);
  });

  it('does not take a fast refusal for a fast handler', async () => {
    const nic = await openWith(edited(MOVE, () => ({ statusCode: code('not_supported') })));
    assert.deepEqual(idsThat('passed', await check(nic, { write: true, rules: ['sync'] })), ['sync.unknown']);
  });

  it('reports a query that hangs, asks it only once, and goes on', async () => {
    const nic = closeLater(openSimulator({ via: 'miniport', timeoutMs: 1100 }));
    nic.inject({ oid: 'OID_GEN_VENDOR_ID', delayMs: HELD_MS });
    const report = await check(nic, { rules: ['oid', 'buffer'] });
    assert.deepEqual([idsThat('failed', report), idsThat('skipped', report)], [['oid.prompt'], ['oid.mandatory']]);
    assert.equal(resultOf(report, 'oid.prompt').failures[0].evidence[0].error.code, 'ERR_TIMEOUT');
  });

  it('gives up on a card that answers nothing', async () => {
    const machine = closeLater(new Machine({ processorGroups: [1], driver: 'foreign', settings: { PendMs: HELD_MS } }));
    const report = await check(closeLater(new Adapter(machine.connect('protocol', false), 20)));
    assert.deepEqual([report.stopped.code, report.passed, report.ok], ['ERR_TIMEOUT', 0, false]);
  });

  it('keeps the results so far when the adapter goes away', async () => {
    const nic = closeLater(openSimulator());
    const report = await check(nic, { onResult: ({ id }) => id === 'oid.listed' && nic.halt() });
    assert.deepEqual(idsThat('passed', report), ['oid.mandatory', 'oid.listed']);
    assert.deepEqual([report.ok, report.stopped.code], [false, 'ERR_ADAPTER_GONE']);
  });

  it('selects rules by id, group and severity', async () => {
    const report = await check(closeLater(openSimulator()), {
      rules: ['oid', 'rss.key'],
      skip: ['warning', 'oid.listed'],
    });
    assert.deepEqual(idsThat('passed', report), ['oid.mandatory', 'oid.unknown', 'oid.indication', 'rss.key']);
  });

  it('refuses misuse', async () => {
    const nic = closeLater(openSimulator());
    await assert.rejects(check('sim'), /must be an open adapter/);
    await assert.rejects(check(nic, { writes: true }), /unknown option.*write/);
    await assert.rejects(check(nic, { write: 'no' }), /write must be true or false/);
    await assert.rejects(check(nic, { rules: 'oid' }), /must be an array/);
    await assert.rejects(check(nic, { skip: ['buffer.overun'] }), /buffer\.overrun/);
    await assert.rejects(check(nic, { rules: [] }), RangeError);
    await assert.rejects(check(nic, { signal: true }), /AbortSignal/);
    await assert.rejects(check(nic, { onResult: 1 }), /function/);
  });
});
