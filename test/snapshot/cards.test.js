'use strict';
const assert = require('node:assert/strict');
const { dump, openSimulator, openSnapshot } = require('../..');
const { READINGS, label, readCard } = require('../simulator/readings');

describe("dump on somebody else's card, however NDIS behaves", function () {
  this.timeout(60_000);

  for (const card of ['rssv1', 'rssv2']) {
    for (const stack of [true, false]) {
      it(`${card}, ${stack ? 'with' : 'without'} TCP/IP: it stops nothing, changes nothing, and replays what is there`, async () => {
        for (const ndis of READINGS) {
          const nic = openSimulator({ card, stack, ndis });
          try {
            const before = readCard(nic);
            const snapshot = await dump(nic, { all: true });
            // Where NDIS has no record of RSS, it may succeed with no bytes.
            const failed = snapshot.oids.filter(
              (entry) => entry.error || entry.overrun || (entry.decodeError && entry.data),
            );
            assert.deepEqual([nic.stop, snapshot.stopped, failed], [undefined, undefined, []], label(ndis));
            assert.deepEqual(readCard(nic), before, label(ndis));

            const stateOf = (adapter) => adapter.rss.get().catch(({ code }) => code);
            assert.deepEqual(await stateOf(openSnapshot(snapshot)), await stateOf(nic), label(ndis));
            if (!stack || ndis.rssStatistics !== 'adapter') continue;
            assert.deepEqual((await stateOf(openSnapshot(snapshot))).table, before.table, label(ndis));
          } finally {
            nic.close();
          }
        }
      });
    }
  }
});
