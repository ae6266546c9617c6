// What the protocol driver remembers of RSS, and how it leaves it.
'use strict';

const assert = require('node:assert/strict');
const { openSimulator } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');
const { OID_NDISOID_RSS, readMemory } = require('../../dist/rss/memory');
const { Machine } = require('../../dist/simulator/machine');
const { intercepted } = require('../check/support');
const { closeLater, contract, cpu } = require('./support');
const { readCard } = require('../simulator/readings');
const { assertAllOk, assertReadsTrue, dealt, numbers, openCard } = require('../rss/support');

const MOVES = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';
const PARAMETERS = 'OID_GEN_RECEIVE_SCALE_PARAMETERS';
const LAGGING = { rssQuery: 'binding', rssStatistics: 'adapter', rssMoves: 'ignored' };
const STACK_TABLE = dealt(128, [0, 1, 2, 3, 4, 5, 6, 7]);

const memoryOf = (nic) => readMemory(nic.requestSync({ oid: OID_NDISOID_RSS.MEMORY, outputLength: 2048 }).data);

function moveRaw(nic, index, from, to) {
  const entries = [{ indirectionTableIndex: index, targetProcessorNumber: cpu(to) }];
  return nic.method(MOVES, { entries }, { processor: cpu(from) });
}

/** Runs `use` on one binding, and gives a handle on the next. */
async function afterRebind(hardware, use) {
  const machine = closeLater(new Machine({ processorGroups: [8], ndis: LAGGING, ...hardware }));
  const open = () => closeLater(new Adapter(machine.connect('protocol', true)));
  const first = open();
  await first.rss.stackWarning();
  await use(first, machine);
  machine.command('UNBIND');
  assert.equal(machine.stop, undefined);
  if (machine.command('STATE') === 'asleep') machine.command('WAKE');
  machine.command('REBIND');
  const next = open();
  await next.rss.stackWarning();
  return next;
}

contract("the protocol's memory of RSS", () => {
  it('follows raw moves that NDIS does not record, even before anyone has read the table', async () => {
    const nic = await openCard('rssv2', { ndis: LAGGING });
    await moveRaw(nic, 1, 1, 6);
    assert.equal((await nic.query(PARAMETERS)).indirectionTable[1].number, 1);
    await assertReadsTrue(nic, STACK_TABLE.with(1, 6));

    const unread = closeLater(openSimulator({ card: 'rssv2', unsafe: true, ndis: LAGGING }));
    await moveRaw(unread, 2, 2, 7);
    await assertReadsTrue(unread, STACK_TABLE.with(2, 7));
  });

  it('is not misled by a record that follows the size of the table, and not its moves', async () => {
    for (const looksBetween of [true, false]) {
      const nic = await openCard('rssv2', { ndis: LAGGING });
      const { key: hashSecretKey } = await nic.rss.get();
      const resize = (numberOfIndirectionTableEntries, ...flags) =>
        nic.set(`${PARAMETERS}_V2`, {
          flags: ['numberOfEntriesChanged', ...flags],
          hashInformation: [],
          hashSecretKey,
          numberOfIndirectionTableEntries,
        });
      await nic.rss.spread([1], { method: 'moves' });
      await resize(1);
      if (looksBetween) await nic.rss.get();
      await resize(128, 'enableRss');
      await assertReadsTrue(nic, dealt(128, [1]));
      assertAllOk(await nic.rss.move([{ index: 2, to: 3 }], { method: 'moves' }));
    }
  });

  it('keeps nothing apart once NDIS has shown a move', async () => {
    for (const rssMoves of ['recorded', 'ignored']) {
      const nic = await openCard('rssv2', { ndis: { rssMoves } });
      await nic.rss.move([{ index: 1, to: 6 }]);
      const { actual, recorded } = memoryOf(nic);
      assert.deepEqual([actual.table[1], recorded.table[1]], [cpu(6), cpu(rssMoves === 'recorded' ? 6 : 1)]);
    }
  });

  it('lets the library take its moves back before a table that NDIS would convert from a stale record', async () => {
    const machine = closeLater(new Machine({ processorGroups: [8], driver: 'rssv2', stack: true, ndis: LAGGING }));
    const witness = closeLater(new Adapter(machine.connect('protocol', false)));
    const tables = [];
    const before = ({ type }) => void (type === 'set' && tables.push(numbers(readCard(witness))));
    const nic = closeLater(new Adapter(intercepted(PARAMETERS, { before })(machine.connect('protocol', true))));
    await nic.rss.stackWarning();
    await nic.rss.spread([1, 2], { method: 'moves' });
    const [{ from }] = await nic.rss.spread([3]);
    assert.deepEqual([tables, from], [[STACK_TABLE], cpu(1)]);
  });

  for (const [event, happen] of Object.entries({
    reset: (nic) => nic.reset(),
    sleep: (nic) => (nic.sleep(), nic.wake()),
  })) {
    it(`doubts unrecorded moves after a ${event}, until a table is set`, async () => {
      const nic = await openCard('rssv2', { ndis: LAGGING });
      happen(nic);
      assertAllOk(await nic.rss.move([{ index: 1, to: 6 }], { method: 'moves' }));
      happen(nic);
      const refusal = { code: 'ERR_INVALID_STATE', message: /not certain which CPU/ };
      await assert.rejects(nic.rss.move([{ index: 1, to: 7 }], { method: 'moves' }), refusal);
      assertAllOk(await nic.rss.move([{ index: 1, to: 7 }]));
      assertAllOk(await nic.rss.move([{ index: 1, to: 5 }], { method: 'moves' }));
      await assertReadsTrue(nic, STACK_TABLE.with(1, 5));
    });
  }

  it('is not mistaken for the answer of a card behind an older driver, which then gets only tables', async () => {
    const machine = closeLater(new Machine({ processorGroups: [8], driver: 'rssv2', ndis: LAGGING }));
    const after = ({ output }) => ({ output: Buffer.alloc(output.length, 1) });
    const nic = closeLater(
      new Adapter(intercepted(OID_NDISOID_RSS.MEMORY, { after })(machine.connect('protocol', true))),
    );
    assertAllOk(await nic.rss.spread([0, 1]));
    await assert.rejects(nic.rss.move([{ index: 0, to: 2 }], { method: 'moves' }), { message: /ndis-oid install/ });
    assertAllOk(await nic.rss.move([{ index: 0, to: 2 }]));
    assert.deepEqual(numbers(readCard(nic)).slice(0, 3), [2, 1, 0]);
  });

  it('answers only a query, and says how much room that needs', async () => {
    const nic = await openCard('rssv2');
    const oid = OID_NDISOID_RSS.MEMORY;
    const { status, bytesNeeded } = nic.requestSync({ oid, outputLength: 8 });
    assert.deepEqual([status, bytesNeeded], ['NDIS_STATUS_BUFFER_TOO_SHORT', 1672]);
    assert.equal(nic.requestSync({ type: 'set', oid }).status, 'NDIS_STATUS_NOT_SUPPORTED');
  });
});

contract('unbinding', () => {
  for (const driver of ['rssv1', 'rssv2']) {
    it(`clears the RSS that was set on ${driver}, and leaves alone what was only read`, async () => {
      const steered = await afterRebind({ driver }, (nic) => nic.rss.spread([1, 2]));
      assert.deepEqual([readCard(steered).enabled, (await steered.rss.get()).enabled], [false, false]);
      assertAllOk(await steered.rss.spread([3]));

      let before;
      const read = await afterRebind({ driver, stack: true }, (nic) => (before = readCard(nic)));
      assert.deepEqual(readCard(read), before);
    });
  }

  const allOf = (from, to) => Array.from({ length: 32 }, (_, i) => ({ index: i * 4 + from, to }));
  const FOUR_QUEUES = { driver: 'rssv2', stack: true, settings: { '*NumRssQueues': 4 } };

  it("puts moves straight back where the stack's record has them, with every queue in use", async () => {
    let moves;
    const next = await afterRebind(FOUR_QUEUES, async (nic) => {
      assertAllOk(await nic.rss.move([...allOf(1, 5), ...allOf(2, 6), { index: 3, to: 0 }]));
      moves = readCard(nic).synchronousMoves;
    });
    const card = readCard(next);
    assert.deepEqual([card.enabled, numbers(card), card.synchronousMoves - moves], [true, dealt(128, [0, 1, 2, 3]), 3]);
    assertAllOk(await next.rss.move([{ index: 1, to: 2 }], { method: 'moves' }));
  });

  it('sends no move that NetAdapterCx would not survive, and neither does the library before a table', async () => {
    for (const setsTable of [false, true]) {
      const next = await afterRebind(FOUR_QUEUES, async (nic) => {
        assertAllOk(await nic.rss.move([...allOf(1, 5), ...allOf(2, 6)]));
        assertAllOk(await nic.rss.move([...allOf(1, 0), ...allOf(2, 0)]));
        if (setsTable) assertAllOk(await nic.rss.spread([0, 0, 0, 3]));
      });
      assert.deepEqual(numbers(readCard(next)), dealt(128, [0, 0, 0, 3]));
    }
  });

  it('leaves moves that NDIS has recorded', async () => {
    const hardware = { driver: 'rssv2', stack: true, ndis: { ...LAGGING, rssMoves: 'recorded' } };
    const next = await afterRebind(hardware, (nic) => moveRaw(nic, 1, 1, 6));
    assert.deepEqual(numbers(readCard(next)), STACK_TABLE.with(1, 6));
  });

  it('turns off what RSSv2 sets turned on, and puts the entries back', async () => {
    const next = await afterRebind({ driver: 'rssv2', stack: true }, async (nic) => {
      await nic.rss.spread([0, 1], { method: 'moves' });
      await nic.rss.configure({ entries: 4, queues: 2 }, { method: 'moves' });
    });
    assert.deepEqual([readCard(next).enabled, numbers(readCard(next))], [false, [0, 1, 2, 3]]);
  });

  it('clears the virtual adapter too', async () => {
    const next = await afterRebind({}, (nic) => nic.rss.spread([1, 2]));
    assert.equal((await next.rss.get()).enabled, false);
  });

  it('sends nothing to a card that sleeps', async () => {
    const next = await afterRebind({ driver: 'rssv1' }, async (nic, machine) => {
      await nic.rss.spread([1, 2]);
      machine.command('SLEEP');
    });
    assert.equal(readCard(next).enabled, true);
  });
});
