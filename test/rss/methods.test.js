// Both ways of steering, judged by what the stand-in cards truly hold.
'use strict';

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { decode, encode, openSimulator } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');
const { Machine } = require('../../dist/simulator/machine');
const { intercepted } = require('../check/support');
const { closeLater, contract, cpu } = require('../contract/support');
const { label, readCard, RSS_READINGS } = require('../simulator/readings');
const { assertAllOk, assertReadsTrue, dealt, numbers, openCard } = require('./support');

const RUNS = 3 * Number(process.env.NDIS_OID_RUNS ?? 25);
const MOVES = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';
const PARAMETERS = 'OID_GEN_RECEIVE_SCALE_PARAMETERS';
const KEY = Buffer.alloc(40, 0xa5);

/** The rssv2 card without a stack, behind a transport that `intercepted` has changed. */
function openBehind(oid, changes, settings = {}) {
  const machine = closeLater(new Machine({ processorGroups: [8], driver: 'rssv2', settings, ndis: RSS_READINGS[0] }));
  const nic = closeLater(new Adapter(intercepted(oid, changes)(machine.connect('protocol', true))));
  return { machine, nic };
}

const method = fc.constantFrom(undefined, 'table', 'moves');
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const step = fc.oneof(
  fc.tuple(fc.constant('spread'), optional(fc.array(fc.nat(7), { minLength: 1, maxLength: 5 })), method),
  fc.tuple(
    fc.constant('move'),
    fc.uniqueArray(fc.record({ index: fc.nat(9), to: fc.nat(7) }), { maxLength: 6, selector: ({ index }) => index }),
    method,
  ),
  fc.tuple(
    fc.constant('configure'),
    fc.record({
      enabled: optional(fc.boolean()),
      entries: optional(fc.constantFrom(1, 4, 16, 128)),
      queues: fc.constantFrom(undefined, undefined, undefined, 2, 4),
      key: fc.constantFrom(undefined, undefined, KEY),
    }),
    method,
  ),
  fc.tuple(fc.constant('configure'), fc.record({ queues: fc.integer({ min: 1, max: 8 }) }), method),
);

contract('steering a card', () => {
  it('never stops it, and always knows its table, whatever the calls and whatever NDIS records', async function () {
    this.timeout(RUNS * 200);
    const outcomes = { done: 0, refused: 0 };
    const scenario = fc.record({
      card: fc.constantFrom('rssv1', 'rssv2', 'rssv2'),
      stack: fc.boolean(),
      queues: fc.constantFrom(1, 2, 4, 8),
      ndis: fc.constantFrom(...RSS_READINGS),
    });
    const property = fc.asyncProperty(
      scenario,
      fc.array(step, { minLength: 6 }),
      async ({ card, ...options }, steps) => {
        const nic = await openCard(card, options);
        for (const [name, argument, wanted] of steps) {
          // With more CPUs than queues, moves that were insisted on can stop this card.
          const method = wanted === 'moves' && options.queues < 8 ? undefined : wanted;
          const [before, stateBefore] = [readCard(nic), await nic.rss.get()];
          const [{ value, reason }] = await Promise.allSettled([nic.rss[name](argument, { method })]);
          assert.equal(nic.stop, undefined);
          const truth = readCard(nic);
          outcomes[reason ? 'refused' : 'done']++;
          if (reason) {
            if (!(reason instanceof RangeError) && !/^ERR_(INVALID_STATE|RSS_UNSUPPORTED)$/.test(reason.code))
              throw reason;
            assert.deepEqual(truth, before);
            continue;
          }
          const state = await nic.rss.get();
          if (name === 'configure') {
            const { enabled = state.enabled, entries = state.table.length, key = state.key } = argument;
            assert.deepEqual([state.enabled, state.key], [enabled, key]);
            if (enabled) assert.equal(state.table.length, entries);
            assert.equal(state.queues, argument.queues ?? state.queues);
          } else {
            for (const { index, to, ok } of value) assert.deepEqual([ok, truth.table[index]], [true, to]);
          }
          if (state.enabled) assert.deepEqual([truth.enabled, truth.table, truth.key], [true, state.table, state.key]);
          if (stateBefore.key.length > 0 && !argument?.key) assert.deepEqual(state.key, stateBefore.key);
        }
        nic.close();
        assert.equal(nic.stop, undefined);
      },
    );
    await fc.assert(property, { seed: 680, numRuns: RUNS });
    assert.ok(outcomes.done > RUNS && outcomes.refused > RUNS, JSON.stringify(outcomes));
  });

  for (const card of ['rssv1', 'rssv2']) {
    it(`brings back the key and hash types of ${card} when RSS comes on again`, async () => {
      const nic = await openCard(card, { stack: false });
      await nic.rss.configure({ enabled: true, key: KEY, hashTypes: ['ipv4', 'tcpIpv4'], entries: 16 });
      await assertReadsTrue(nic, dealt(16, [0, 1, 2, 3, 4, 5, 6, 7]));
      const off = await nic.rss.configure({ enabled: false });
      assert.deepEqual([off.enabled, off.table, readCard(nic).enabled], [false, [], false]);
      await assert.rejects(nic.rss.move([{ index: 0, to: 1 }]), { code: 'ERR_INVALID_STATE', message: /spread/ });
      assertAllOk(await nic.rss.spread([2, 3]));
      const { key, hashTypes } = await assertReadsTrue(nic, dealt(128, [2, 3]));
      assert.deepEqual([key, hashTypes, readCard(nic).hashInformation], [KEY, ['ipv4', 'tcpIpv4'], 0x301]);
    });

    it(`leaves a move of the default processor of ${card} to NDIS`, async () => {
      const nic = await openCard(card);
      const [{ ok, from }] = await nic.rss.move([{ index: 'default', to: 3 }]);
      // The RSSv1 card, like the drivers that it stands for, has no use for one.
      const { defaultProcessor } = card === 'rssv2' ? readCard(nic) : await nic.rss.get();
      assert.deepEqual([ok, from, nic.stop, defaultProcessor], [true, cpu(0), undefined, cpu(3)]);
    });

    it(`spreads ${card} away from the default processor with every queue in use`, async () => {
      const nic = await openCard(card, { queues: 4, processorGroups: [48, 16] });
      assertAllOk(await nic.rss.spread([46, 47, 48, 49]));
      assert.deepEqual((await assertReadsTrue(nic)).table.slice(0, 4), [cpu(46), cpu(47), cpu(0, 1), cpu(1, 1)]);
      await assert.rejects(nic.rss.spread([1, 2, 3, 4, 5]), /would use 5 processors/);
    });

    it(`needs an unsafe handle for ${card}`, async () => {
      const nic = await openCard(card, { unsafe: false });
      const before = readCard(nic);
      await assert.rejects(nic.rss.spread([1]), { code: 'ERR_OID_UNSAFE' });
      await assert.rejects(nic.rss.move([{ index: 0, to: 1 }]), { code: 'ERR_OID_UNSAFE' });
      assert.deepEqual(readCard(nic), before);
    });
  }

  it('refuses what RSSv1 lacks', async () => {
    const nic = await openCard('rssv1');
    await assert.rejects(nic.rss.spread([1], { method: 'moves' }), { code: 'ERR_RSS_UNSUPPORTED', message: /'table'/ });
    await assert.rejects(nic.rss.configure({ queues: 2, entries: 1 }), /no setting for the number of queues/);
  });

  it('sends the default processor natively only when told to, and never with a full table', async () => {
    const single = await openCard('rssv2', { queues: 1 });
    await assert.rejects(single.rss.spread([1], { method: 'moves' }), /would use 2 processors/);
    const all = [...Array(128).keys(), 'default'].map((index) => ({ index, to: 1 }));
    await assert.rejects(single.rss.move(all, { method: 'moves' }), /129 entries would have to move in one request/);
    assertAllOk(await single.rss.move(all));

    const nic = await openCard('rssv2');
    await assert.rejects(nic.rss.move([{ index: 'default', to: 1 }], { method: 'moves' }), {
      code: 'ERR_DRIVER_STOPPED',
    });
  });

  it('leaves to NDIS a move that could take the queue of a CPU that still needs it', async () => {
    const allOfCpu1 = (to) => Array.from({ length: 64 }, (_, i) => ({ index: i * 2 + 1, to }));
    const cases = [
      [{ queues: 4 }, [{ index: 0, to: 4 }], 'table'],
      [{ queues: 4, ndis: { rssStatistics: 'binding' } }, [{ index: 0, to: 4 }], 'table'],
      [{ queues: 4 }, allOfCpu1(4).with(0, { index: 1, to: 5 }), 'table'],
      [{ queues: 4 }, allOfCpu1(4), 'moves'],
      [{ queues: 4 }, [{ index: 0, to: 3 }], 'moves'],
      [{ queues: 4, stack: false }, [{ index: 0, to: 4 }], 'moves'],
      [{ queues: 8 }, [{ index: 0, to: 4 }], 'moves'],
    ];
    for (const [options, moves, method] of cases) {
      const nic = await openCard('rssv2', options);
      await nic.rss.spread([0, 1]);
      const { sets } = readCard(nic);
      assertAllOk(await nic.rss.move(moves));
      assert.equal(readCard(nic).sets > sets ? 'table' : 'moves', method, JSON.stringify([options, moves[0]]));
    }
  });

  it('keeps a queue for a default processor that no table has named yet', async () => {
    const nic = await openCard('rssv2', { stack: false });
    await nic.rss.configure({ queues: 1 });
    await assert.rejects(nic.rss.spread([1]), /use 2 processors, so queues cannot be 1/);
    assertAllOk(await nic.rss.spread());
  });

  it('gives each entry the refusal of the table', async () => {
    const { nic } = openBehind(PARAMETERS, { before: ({ type }) => type === 'set' && { input: Buffer.alloc(1) } });
    const results = await nic.rss.spread([1, 2]);
    assert.deepEqual(
      [results.length, new Set(results.map(({ status }) => status))],
      [128, new Set(['NDIS_STATUS_INVALID_LENGTH'])],
    );
    await assert.rejects(nic.rss.configure({ enabled: true }), { name: 'OidError' });
  });

  it('drops the second hop of an entry whose first was refused', async () => {
    let refusals = 0;
    const spoilOnce = ({ input }) => (refusals-- > 0 ? { input: input.subarray(0, 4), outputLength: 4 } : {});
    const { machine, nic } = openBehind(MOVES, { before: spoilOnce });
    await nic.rss.configure({ enabled: true, entries: 4, queues: 3 });
    assertAllOk(await nic.rss.move([1, 1, 2, 2].map((to, index) => ({ index, to }))));
    // CPU 1 can give its queue to only one of the two targets, so entry 1 goes by way of CPU 2.
    refusals = 1;
    const results = await nic.rss.move([3, 4, 3, 4].map((to, index) => ({ index, to })));
    assert.deepEqual([machine.stop, results[0].ok, results[1].ok], [undefined, false, false]);
    assert.deepEqual(numbers(await nic.rss.get()), numbers(readCard(nic)));
  });

  it('uses only the processors in the table where NDIS names no RSS set', async () => {
    const blank = openBehind(undefined, { info: { rssProcessors: [] } }).nic;
    await assert.rejects(blank.rss.spread(), { code: 'ERR_INVALID_STATE', message: /names no processors/ });
    const { nic } = openBehind(undefined, { info: { rssProcessors: [] } }, { '*NumRssQueues': 2, StackRss: 1 });
    await nic.rss.stackWarning();
    await assert.rejects(nic.rss.move([{ index: 0, to: 2 }]), /only those in use are safe \(0:0-1\), and not 0:2/);
    assertAllOk(await nic.rss.move([{ index: 0, to: 1 }]));
  });

  it('names no processor outside the RSS set in a table, though the old one did', async () => {
    const sets = [];
    const before = ({ type, input }) => void (type === 'set' && sets.push(decode(PARAMETERS, input)));
    const { nic } = openBehind(PARAMETERS, { before, info: { rssProcessors: [cpu(2), cpu(4)] } }, { StackRss: 1 });
    await nic.rss.stackWarning();
    await assert.rejects(nic.rss.configure({ key: KEY }), /entry 0 would stay on 0:0/);
    assertAllOk(await nic.rss.spread());
    const sent = sets.map((set) => [numbers({ table: set.indirectionTable }), set.defaultProcessorNumber]);
    assert.deepEqual(sent, [[dealt(128, [2, 4]), undefined]]);
  });

  it('writes moves as the catalogue does, and names the processors of a table in its masks', async () => {
    const sent = [];
    const { nic } = openBehind(undefined, { before: (message) => void sent.push(message) });
    await nic.rss.spread([0, 5]);
    const table = decode(PARAMETERS, sent.find(({ type }) => type === 'set').input);
    assert.deepEqual(table.processorMasks, [{ mask: 0b100001n, group: 0 }]);
    await nic.rss.move([{ index: 127, to: 6 }]);
    const entries = [{ indirectionTableIndex: 127, targetProcessorNumber: cpu(6) }];
    assert.deepEqual(Buffer.from(sent.find(({ type }) => type === 'method').input), encode(MOVES, { entries }));
  });

  it('lets two handles take turns', async () => {
    const nic = await openCard('rssv2', { stack: false, ndis: { rssMoves: 'ignored' } });
    const other = closeLater(nic.open({ unsafe: true }));
    await nic.rss.spread([0]);
    const moves = await Promise.all([1, 2, 3, 4].map((to) => [nic, other][to % 2].rss.move([{ index: 0, to }])));
    assert.deepEqual([nic.stop, moves.map(([{ from }]) => from.number)], [undefined, [0, 1, 2, 3]]);
  });
});

contract('steering the virtual adapter', () => {
  for (const ndis of RSS_READINGS) {
    it(`reads the true table through NDIS: ${label(ndis)}`, async () => {
      const nic = closeLater(openSimulator({ ndis }));
      const direct = closeLater(nic.open({ via: 'miniport' }));
      assert.deepEqual(await nic.rss.get(), await direct.rss.get());
      assertAllOk(await nic.rss.spread([1, 2]));
      assertAllOk(await direct.rss.move([{ index: 0, to: 3 }]));
      assertAllOk(await nic.rss.move([{ index: 0, to: 4 }]));
      assert.deepEqual(numbers(await direct.rss.get()).slice(0, 3), [4, 2, 1]);
      assert.deepEqual(await nic.rss.get(), await direct.rss.get());
    });
  }

  it('takes a whole table through NDIS, and keeps its limit of queues', async () => {
    const nic = closeLater(openSimulator({ unsafe: true }));
    await nic.rss.configure({ queues: 3 });
    assertAllOk(await nic.rss.spread([1, 2], { method: 'table' }));
    const state = await nic.rss.get();
    assert.deepEqual([numbers(state), state.queues], [dealt(128, [1, 2]), 3]);
    const direct = closeLater(nic.open({ via: 'miniport' }));
    await assert.rejects(direct.rss.spread([1], { method: 'table' }), { code: 'ERR_UNSUPPORTED', message: /protocol/ });
  });

  it('gathers the table on the primary processor, not the default one, to turn RSS off', async () => {
    const nic = closeLater(openSimulator());
    await nic.rss.spread([1, 2]);
    const entries = [{ indirectionTableIndex: 0xfffe, flags: ['primaryProcessor'], targetProcessorNumber: cpu(5) }];
    await nic.method(MOVES, { entries }, { processor: cpu(0) });
    const state = await nic.rss.configure({ enabled: false });
    assert.deepEqual([new Set(numbers(state)), state.defaultProcessor], [new Set([5]), cpu(0)]);
  });
});
