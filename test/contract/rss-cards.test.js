// The main job, on both stand-in cards. Under Wine it runs through the real ndisoid.sys.
'use strict';

const assert = require('node:assert/strict');
const { check, dump, openSnapshot } = require('../..');
const { assertAllOk, assertReadsTrue, dealt, openCard } = require('../rss/support');
const { label, readCard, READINGS } = require('../simulator/readings');
const { contract, fixture } = require('./support');

/** Every request under Wine is slow, so there each view of the record comes once with moves and once without. */
const readings = fixture.inProcess ? READINGS : READINGS.filter((_, index) => index % 3 === Math.floor(index / 6));

for (const card of ['rssv1', 'rssv2']) {
  for (const stack of [true, false]) {
    contract(`RSS on the ${card} card, ${stack ? 'with' : 'without'} the stack`, () => {
      for (const ndis of readings) {
        it(`is read, spread and moved: ${label(ndis)}`, async () => {
          const nic = await openCard(card, { stack, ndis });
          const visible = stack && ndis.rssStatistics === 'adapter';
          const first = visible
            ? await assertReadsTrue(nic, dealt(128, [0, 1, 2, 3, 4, 5, 6, 7]))
            : await nic.rss.get();
          if (!visible) assert.deepEqual([first.enabled, first.table], [false, []]);
          assert.equal((await nic.rss.stackWarning()) !== null, stack);

          assertAllOk(await nic.rss.spread([1, 2, 3]));
          const table = dealt(128, [1, 2, 3]);
          const spread = await assertReadsTrue(nic, table);
          if (visible) assert.deepEqual([spread.key, spread.hashTypes], [first.key, first.hashTypes]);

          for (const to of [6, 7]) {
            const before = readCard(nic);
            const [{ ok, from }] = await nic.rss.move([{ index: 5, to }]);
            assert.deepEqual([ok, from.number], [true, table[5]]);
            table[5] = to;
            await assertReadsTrue(nic, table);
            const after = readCard(nic);
            const requests = [after.synchronousMoves - before.synchronousMoves, after.sets - before.sets];
            assert.deepEqual(requests, card === 'rssv2' ? [1, 0] : [0, 1]);
          }

          assertAllOk(await nic.rss.spread([4, 5]));
          const last = await assertReadsTrue(nic, dealt(128, [4, 5]));
          assert.deepEqual([last.key, last.hashTypes], [spread.key, spread.hashTypes]);
        });
      }

      it('survives dump and check --write --unsafe, before and after it is steered', async function () {
        this.timeout(120_000);
        const nic = await openCard(card, { stack, ndis: { rssMoves: 'ignored' } });
        for (const steered of [false, true]) {
          if (steered) {
            assertAllOk(await nic.rss.spread([0, 1, 2, 3]));
            assertAllOk(await nic.rss.move([{ index: 1, to: 6 }]));
          }
          const before = await nic.rss.get();
          const snapshot = await dump(nic, { all: true });
          assert.equal(snapshot.stopped, undefined);
          assert.deepEqual(await openSnapshot(snapshot).rss.get(), before);

          const { passed } = await check(nic, { write: true });
          assert.ok(passed > 10);
          assert.equal(nic.stop, undefined);
          const after = await nic.rss.get();
          assert.deepEqual([after.enabled, after.table], [before.enabled, before.table]);
        }
      });
    });
  }
}
