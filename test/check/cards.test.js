// `check` on somebody else's hardware, under every reading of NDIS.
'use strict';

const assert = require('node:assert/strict');
const { check, openSimulator } = require('../..');
const { cli } = require('../cli/run');
const { closeLater, contract } = require('../contract/support');
const { READINGS, label, readCard } = require('../simulator/readings');
const { idsThat } = require('./support');

// These only repeat the moves of move.effect, or wait. One run without a reading has them.
const SLOW = ['counter.monotonic', 'sync.concurrent', 'sync.time'];

const openCard = (options) => closeLater(openSimulator({ unsafe: true, ...options }));
const resultOf = ({ results }, id) => results.find((result) => result.id === id);

/** What steers packets. A card that is off keeps leftovers, which nothing uses. */
function steering(nic) {
  const { enabled, hashInformation, key, table, queues, defaultProcessor } = readCard(nic);
  return enabled && { hashInformation, key, table, queues, defaultProcessor };
}

async function assertHarmless(options, skip) {
  const nic = openCard(options);
  await nic.rss.stackWarning();
  const before = steering(nic);
  const report = await check(nic, { write: true, skip });
  const remarks = report.results.flatMap(({ failures, doubts }) => [...failures, ...doubts]);
  assert.deepEqual([nic.stop, remarks.map(({ message }) => message), report.ok], [undefined, [], true]);
  assert.deepEqual(steering(nic), before);
  return { nic, report };
}

contract('check without provoke', () => {
  for (const card of ['rssv1', 'rssv2']) {
    for (const stack of [true, false]) {
      const subject = `${card} ${stack ? 'with' : 'without'} TCP/IP`;
      it(`passes ${subject}, and moves entries on RSSv2`, async () => {
        const { nic, report } = await assertHarmless({ card, stack }, []);
        const moves = ['move.entry-status', 'move.same-cpu', 'move.effect', 'sync.time'];
        // On a busy machine the callers of sync.concurrent may not overlap, and it is then skipped.
        const passed = idsThat('passed', report).filter((id) => /^(move\.|sync\.time)/.test(id));
        assert.deepEqual(
          [passed, readCard(nic).synchronousMoves > 1000],
          card === 'rssv2' ? [moves, true] : [[], false],
        );
      });

      it(`neither stops, fails nor changes ${subject} under any reading`, async () => {
        // No rule sets RSS on an RSSv1 card, so there a few readings that differ in every point will do.
        for (const ndis of READINGS.filter((_, i) => card === 'rssv2' || i % 4 === 0)) {
          await assertHarmless({ card, stack, ndis }, SLOW).catch((error) => {
            throw Object.assign(error, { message: `${label(ndis)}: ${error.message}` });
          });
        }
      });
    }
  }

  it('leaves RSS alone on a card that reads as off while TCP/IP is bound', async () => {
    const ndis = { rssQuery: 'binding', rssStatistics: 'binding' };
    const { report } = await assertHarmless({ card: 'rssv2', ndis }, SLOW);
    assert.match(resultOf(report, 'move.effect').note, /TCP\/IP is bound/);
  });

  it('asks for an unsafe handle before it turns RSS on', async () => {
    const report = await check(openCard({ card: 'rssv2', stack: false, unsafe: false }), { write: true, skip: SLOW });
    assert.deepEqual([report.ok, /--unsafe/.test(resultOf(report, 'move.effect').note)], [true, true]);
  });

  it('can be asked of the virtual adapter too', async () => {
    const report = await check(closeLater(openSimulator()), { provoke: false, rules: ['buffer'] });
    assert.deepEqual(idsThat('passed', report), ['buffer.uncounted']);
  });
});

contract('check with provoke', () => {
  for (const id of ['buffer.short', 'move.wrong-cpu', 'move.index']) {
    it(`fails ${id} on the card that it stops, ends the run, and can repeat that`, async () => {
      const nic = openCard({ card: 'rssv2', stack: false });
      const report = await check(nic, { write: true, provoke: true, rules: [id, 'sync.time'] });
      assert.deepEqual([idsThat('failed', report), report.stopped.code], [[id], 'ERR_DRIVER_STOPPED']);
      const [{ evidence, command }] = report.results[0].failures;
      assert.equal(evidence[0].error.rule, nic.stop.rule);
      const { json } = await cli(`${command.replace('ndis-oid ', '')} --json`);
      assert.equal((json.error ?? json.stopped).code, 'ERR_DRIVER_STOPPED');
    });
  }

  it('says which short buffer a safe handle does not send', async () => {
    const nic = openCard({ card: 'rssv2', unsafe: false });
    const [{ outcome, note }] = (await check(nic, { provoke: true, rules: ['buffer.short'] })).results;
    assert.deepEqual([outcome, nic.stop], ['passed', undefined]);
    assert.match(note, /OID_GEN_INTERRUPT_MODERATION needs --unsafe/);
  });
});
