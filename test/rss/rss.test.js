'use strict';
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { encode, openSimulator } = require('../..');

const CAPABILITIES = 'OID_GEN_RECEIVE_SCALE_CAPABILITIES';
const PARAMETERS = 'OID_GEN_RECEIVE_SCALE_PARAMETERS';
const MOVES = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';

const cpu = (number, group = 0) => ({ group, number });
const numbers = ({ table }) => table.map(({ number }) => number);
const dealt = (length, cpus) => Array.from({ length }, (_, i) => cpus[i % cpus.length]);
const assertAllOk = (results) =>
  assert.deepEqual(
    results.filter(({ ok }) => !ok),
    [],
  );

for (const via of ['protocol', 'miniport']) {
  describe(`rss, via ${via}`, () => {
    let nic;
    let batches;

    function start(options) {
      nic?.close();
      nic = openSimulator({ via, ...options });
      batches = [];
      const batch = nic.batch.bind(nic);
      nic.batch = (requests) => (batches.push(requests), batch(requests));
    }

    /** Asserts that `call` is refused, and leaves the adapter as it was. */
    async function assertRefused(call, expected) {
      const [before, sent] = [await nic.rss.get(), batches.length];
      await assert.rejects(call, expected);
      assert.deepEqual([await nic.rss.get(), batches.length], [before, sent]);
    }

    beforeEach(() => start());
    afterEach(() => nic.close());

    it('reads a fresh adapter', async () => {
      const { version, enabled, table, defaultProcessor, queues, maxEntries, key } = await nic.rss.get();
      assert.deepEqual(
        [version, enabled, table, defaultProcessor, queues, maxEntries, key.length],
        [2, false, [cpu(0)], cpu(0), 16, 128, 40],
      );
    });

    it('spreads a fresh adapter over all processors, turning RSS on', async () => {
      assertAllOk(await nic.rss.spread());
      const state = await nic.rss.get();
      assert.equal(state.enabled, true);
      assert.deepEqual(numbers(state), dealt(128, [0, 1, 2, 3, 4, 5, 6, 7]));
    });

    it('rebalances in one batch, with one request from each CPU', async () => {
      await nic.rss.spread();
      batches = [];
      assertAllOk(await nic.rss.spread([7, 6, 5, 4, 3, 2, 1, 0]));
      assert.deepEqual(
        batches.map((batch) => batch.map(({ processor }) => processor.number)),
        [[0, 1, 2, 3, 4, 5, 6, 7]],
      );
    });

    it('reports each move, and steers a flow by it', async () => {
      await nic.rss.spread([0, 1]);
      const flow = { source: '192.0.2.9', destination: '192.0.2.1' };
      const { index, processor } = await nic.rss.hash(flow);
      const verdict = { ok: true, status: 'NDIS_STATUS_SUCCESS', statusCode: 0 };
      assert.deepEqual(
        await nic.rss.move([
          { index, to: 5 },
          { index: 'default', to: cpu(6) },
        ]),
        [
          { index, from: processor, to: cpu(5), ...verdict },
          { index: 'default', from: cpu(0), to: cpu(6), ...verdict },
        ],
      );
      assert.deepEqual((await nic.rss.hash(flow)).processor, cpu(5));
      assert.deepEqual((await nic.rss.get()).defaultProcessor, cpu(6));
    });

    it('keeps the key and the hash types when only the table changes', async () => {
      const hash = { key: Buffer.alloc(40, 0xa5), hashTypes: ['ipv4', 'tcpIpv4'] };
      await nic.rss.configure({ enabled: true, ...hash });
      assertAllOk(await nic.rss.spread([1, 2]));
      assertAllOk(await nic.rss.move([{ index: 3, to: 4 }]));
      const { key, hashTypes } = await nic.rss.configure({ entries: 16 });
      assert.deepEqual({ key, hashTypes }, hash);
    });

    it('counts processors through uneven groups', async () => {
      start({ processorGroups: [48, 16] });
      assertAllOk(await nic.rss.spread([47, 50]));
      assert.deepEqual((await nic.rss.get()).table.slice(0, 2), [cpu(47), cpu(2, 1)]);
      assertAllOk(await nic.rss.move([{ index: 1, to: cpu(15, 1) }]));
      await assertRefused(
        () => nic.rss.move([{ index: 0, to: cpu(50) }]),
        /is 0:50, which is not .*\(0:0-47, 1:0-15\)/,
      );
      await assertRefused(() => nic.rss.spread([64]), RangeError);
    });

    it('takes the size of the table from the adapter', async () => {
      const capabilities = { ...(await nic.query(CAPABILITIES)), numberOfIndirectionTableEntries: 64 };
      start({ via: 'miniport' }); // NDIS answers this OID itself
      nic.inject({ oid: CAPABILITIES, data: encode(CAPABILITIES, capabilities), times: Infinity });
      assert.equal((await nic.rss.spread()).length, 64);
      assert.equal((await nic.rss.get()).table.length, 64);
      assertAllOk(await nic.rss.move([{ index: 63, to: 0 }]));
      await assertRefused(() => nic.rss.move([{ index: 64, to: 0 }]), /no entry 64: the table's size is 64/);
      await assertRefused(() => nic.rss.configure({ entries: 128 }), RangeError);
    });

    it('moves the default processor only when the queues demand it', async () => {
      await nic.rss.configure({ queues: 3, entries: 8 });
      assertAllOk(await nic.rss.spread([1, 2]));
      assert.deepEqual((await nic.rss.get()).defaultProcessor, cpu(0));
      await assertRefused(() => nic.rss.move([{ index: 0, to: 3 }]), /would use 4 processors/);
      await assertRefused(() => nic.rss.spread([1, 2, 3, 4]), /would use 4 processors/);
      assertAllOk(await nic.rss.spread([5, 6, 7]));
      const state = await nic.rss.get();
      assert.deepEqual([numbers(state), state.defaultProcessor], [dealt(8, [5, 6, 7]), cpu(5)]);
    });

    it('refuses an impossible spread before it turns RSS on', async () => {
      await nic.rss.configure({ queues: 2 });
      await assertRefused(() => nic.rss.spread([0, 1, 2]), RangeError);
      await nic.rss.move([{ index: 0, to: 1 }]);
      await assertRefused(() => nic.rss.configure({ queues: 1 }), /queues cannot be 1/);
    });

    it('gets every spread within the limit past the driver', async () => {
      const spreads = fc.integer({ min: 1, max: 4 }).chain((queues) => {
        const cpus = fc.uniqueArray(fc.nat(7), { minLength: Math.max(1, queues - 1), maxLength: queues });
        return fc.tuple(fc.constant(queues), fc.array(cpus, { minLength: 3, maxLength: 3 }));
      });
      const property = fc.asyncProperty(spreads, async ([queues, rounds]) => {
        start();
        await nic.rss.configure({ queues });
        for (const cpus of rounds) {
          assertAllOk(await nic.rss.spread(cpus));
          assert.deepEqual(numbers(await nic.rss.get()), dealt(128, cpus));
        }
      });
      await fc.assert(property, { seed: 680, numRuns: 25 });
    }).timeout(20_000);

    it('prepares the table before it shrinks it or turns RSS off', async () => {
      await nic.rss.spread([1, 2, 3]);
      assert.deepEqual(numbers(await nic.rss.configure({ entries: 2, queues: 3 })), [1, 2]);
      const state = await nic.rss.configure({ enabled: false });
      assert.deepEqual([state.enabled, numbers(state)], [false, [0, 0]]);
    });

    it('runs overlapping calls in turn, on the arguments that they were given', async () => {
      const cpus = [1, 2];
      const calls = [nic.rss.spread(cpus), nic.rss.move([{ index: 0, to: 3 }]), nic.rss.get()];
      cpus.fill(7);
      assert.deepEqual(numbers((await Promise.all(calls))[2]).slice(0, 4), [3, 2, 1, 2]);
    });

    it('finds the verdicts when the adapter reports no bytes written', async () => {
      nic.inject({ oid: MOVES, bytesWritten: 0 });
      assertAllOk(await nic.rss.spread([1]));
    });

    it('reports a refused request, and a missing verdict, on their entries alone', async () => {
      await nic.rss.spread([0, 1]);
      const statuses = async () =>
        (await nic.rss.move([0, 1].map((index) => ({ index, to: 4 })))).map(({ status }) => status);
      nic.inject({ oid: MOVES, status: 'NDIS_STATUS_INVALID_PARAMETER' });
      assert.deepEqual(await statuses(), ['NDIS_STATUS_INVALID_PARAMETER', 'NDIS_STATUS_SUCCESS']);
      const reckless = nic.open({ unsafe: true });
      reckless.inject({ oid: MOVES, status: 'NDIS_STATUS_SUCCESS' });
      reckless.close();
      assert.deepEqual(await statuses(), ['NDIS_STATUS_PENDING', 'NDIS_STATUS_SUCCESS']);
      nic.inject({ oid: MOVES, status: 'NDIS_STATUS_FAILURE' });
      await assert.rejects(nic.rss.configure({ enabled: false }), { code: 'ERR_INVALID_STATE' });
      assert.equal((await nic.rss.get()).enabled, true);
    });

    it('refuses misuse', async () => {
      await assertRefused(() => nic.rss.configure({ key: Buffer.alloc(40) }), /while RSS is off/);
      await nic.rss.spread();
      await assertRefused(() => nic.rss.configure({ entires: 4 }), TypeError);
      await assertRefused(() => nic.rss.configure({ entries: 48 }), /power of two/);
      await assertRefused(
        () => nic.rss.configure({ queues: 4, entries: 8 }),
        /use 8 processors, so queues cannot be 4/,
      );
      await assertRefused(() => nic.rss.configure({ key: Buffer.alloc(39) }), /40 bytes/);
      await assertRefused(() => nic.rss.configure({ hashTypes: [] }), RangeError);
      await assertRefused(() => nic.rss.move([1, 2].map((to) => ({ index: 0, to }))), /moved twice/);
      await assertRefused(() => nic.rss.move({ index: 0, to: 1 }), /moves must be an array/);
      await assertRefused(() => nic.rss.spread([]), RangeError);
    });
  });
}

describe('rss on other cards', () => {
  let nic;
  const answer = (oid, hex) => nic.inject({ oid, data: Buffer.from(hex.replaceAll(' ', ''), 'hex'), times: Infinity });
  beforeEach(() => (nic = openSimulator({ via: 'miniport' })));
  afterEach(() => nic.close());

  it('reads an RSSv1 card with one-byte entries, and says that it cannot change it', async () => {
    answer(CAPABILITIES, '88011000 01010000 04000000 04000000');
    answer(PARAMETERS, `89011c00 0000 0000 01030000 0400 0000 1c000000 2800 0000 20000000 00020406 ${'a5'.repeat(40)}`);
    const state = await nic.rss.get();
    assert.deepEqual(
      [state.version, state.enabled, numbers(state), state.defaultProcessor, state.queues, state.hashTypes],
      [1, true, [0, 2, 4, 6], null, 4, ['ipv4', 'tcpIpv4']],
    );
    assert.equal((await nic.rss.hash({ source: '192.0.2.9', destination: '192.0.2.1' })).hashType, 'ipv4');
    for (const call of [() => nic.rss.spread(), () => nic.rss.move([]), () => nic.rss.configure({ queues: 2 })]) {
      await assert.rejects(call, { code: 'ERR_RSS_UNSUPPORTED', message: /only RSSv1/ });
    }
  });

  it('plans nothing for a card that reports no table', async () => {
    answer(PARAMETERS, '89011c00 0000 0000 01030000 0000 0000 00000000 0000 0000 00000000');
    assert.deepEqual((await nic.rss.get()).table, []);
    await assert.rejects(nic.rss.spread(), { code: 'ERR_INVALID_STATE', message: /no RSS table/ });
  });

  it('refuses more shares than entries, and a hash that the card lacks', async () => {
    await assert.rejects(nic.rss.spread(Array(129).fill(0)), { name: 'RangeError', message: /in 129 shares/ });
    const settings = { enabled: true, hashTypes: ['ipv4', 'ipv6Ex'] };
    await assert.rejects(nic.rss.configure(settings), { name: 'RangeError', message: /cannot hash ipv6Ex/ });
    assert.equal((await nic.rss.get()).enabled, false);
  });

  it('says when there is no RSS', async () => {
    nic.inject({ oid: CAPABILITIES, status: 'NDIS_STATUS_NOT_SUPPORTED' });
    await assert.rejects(nic.rss.get(), { code: 'ERR_RSS_UNSUPPORTED', message: /has no RSS/ });
  });
});
