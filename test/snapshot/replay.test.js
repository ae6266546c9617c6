'use strict';

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { dump, openSimulator, openSnapshot } = require('../..');
const { TOO_SMALL } = require('../../dist/calls/sizing');
const { VERSION_1, answerOf, dumpCard, entryOf, version1 } = require('./support');

describe('a snapshot of version 1', () => {
  const nic = openSnapshot(VERSION_1);

  it('opens, and gives the values that were recorded', async () => {
    assert.deepEqual(
      [nic.via, nic.info.mac, nic.info.processors.at(-1)],
      ['snapshot', '02:4e:4f:49:44:01', { group: 1, number: 1 }],
    );
    assert.equal(await nic.query('OID_LAB_REGISTER'), 2n ** 62n + 1n);
    assert.equal(nic.querySync('OID_GEN_LINK_STATE').xmitLinkSpeed, 10_000_000_000n);
    assert.deepEqual(nic.querySync('OID_802_3_MULTICAST_LIST'), ['01:00:5e:00:00:01', '33:33:ff:12:34:56']);
    assert.equal(nic.requestSync({ oid: 0xff00aa01, type: 'statistics' }).data.toString('hex'), 'c0ffee');
    const { enabled, table } = await nic.rss.get();
    assert.deepEqual([enabled, table.length, table[3]], [true, 8, { group: 1, number: 1 }]);
  });

  it('fails as the adapter did', async () => {
    await assert.rejects(nic.query('OID_NDK_STATISTICS'), { name: 'OidError', code: 'NDIS_STATUS_INVALID_OID' });
    await assert.rejects(nic.query('OID_GEN_TRANSMIT_BLOCK_SIZE'), { code: '0xC0FF1234' });
    await assert.rejects(nic.query('OID_GEN_RECEIVE_BLOCK_SIZE'), { code: 'ERR_TIMEOUT', message: /^As recorded/ });
    assert.throws(() => nic.querySync('OID_GEN_VENDOR_ID'), { code: 'ERR_DECODE' });
  });

  it('says what it has not recorded', async () => {
    const oid = 'OID_GEN_LINK_STATE';
    for (const [request, message] of [
      [{ oid: 0xff123456 }, /no answer to 0xFF123456.*--oid/],
      [{ oid: 'OID_PNP_QUERY_POWER' }, /it acts/],
      [{ oid, path: 'direct' }, /on the direct path.*on the regular path/],
      [{ oid, port: 1 }, /for a port/],
      [{ oid, vport: 0 }, /for a port/],
      [{ oid, input: Buffer.of(1) }, /with input/],
    ]) {
      await assert.rejects(nic.request(request), { code: 'ERR_NOT_RECORDED', message });
    }
    await assert.rejects(nic.request({ oid, timed: true }), { code: 'ERR_UNSUPPORTED' });
    await assert.rejects(nic.query(oid, { processor: { group: 2, number: 0 } }), RangeError);
    assert.deepEqual(await nic.query(oid, { processor: { group: 1, number: 0 } }), await nic.query(oid));
  });

  it('refuses every kind of write', async () => {
    const set = { type: 'set', oid: 'OID_LAB_REGISTER', input: Buffer.alloc(8) };
    for (const write of [
      () => nic.set('OID_LAB_REGISTER', 1n),
      () => nic.methodSync('OID_LAB_ECHO', Buffer.of(1)),
      () => nic.batch([{ oid: 0xff123456 }, set]),
      () => nic.prepare(set).run(),
      () => nic.inject({ oid: 'OID_LAB_REGISTER', delayMs: 1 }),
      () => nic.rss.spread(),
      () => nic.rss.move([]),
      () => nic.rss.configure({ enabled: false }),
    ]) {
      await assert.rejects(async () => write(), { code: 'ERR_READ_ONLY' }, String(write));
    }
  });

  it('answers batches and prepared requests, with bytes of their own', async () => {
    const requests = [{ oid: 0xff00aa01 }, { oid: 0xff00aa01, outputLength: 2 }, { oid: 'OID_NDK_STATISTICS' }];
    for (const replies of [await nic.batch(requests), nic.batchSync(requests)]) {
      assert.deepEqual(
        replies.map(({ status, data, bytesNeeded }) => `${status} ${data.toString('hex')} ${bytesNeeded}`),
        ['NDIS_STATUS_SUCCESS c0ffee 0', 'NDIS_STATUS_BUFFER_TOO_SHORT  3', 'NDIS_STATUS_INVALID_OID  0'],
      );
      replies[0].data.fill(0);
    }
    const prepared = nic.prepare({ oid: 0xff00aa01, outputLength: 4 });
    assert.deepEqual([prepared.run(), prepared.data.toString('hex'), prepared.bytesWritten], [0, 'c0ffee00', 3]);
  });

  it('needs no addon, and is not loaded until it is used', () => {
    const script = `const { openSnapshot } = require(${JSON.stringify(require.resolve('../..'))});
      const loaded = (pattern) => Object.keys(require.cache).some((file) => pattern.test(file));
      const early = loaded(/dist.snapshot/);
      const address = openSnapshot(process.argv[1]).querySync('OID_802_3_CURRENT_ADDRESS');
      console.log(String([early, address, loaded(/\\.node$/)]));`;
    const output = execFileSync(process.execPath, ['-e', script, VERSION_1], { encoding: 'utf8' });
    assert.equal(output.trim(), 'false,02:4e:4f:49:44:01,false');
  });
});

describe('replay', () => {
  it('answers buffers of every size as the live adapter does', async () => {
    const sim = openSimulator({ via: 'miniport' });
    try {
      await sim.rss.spread();
      const snapshot = await dump(sim);
      const nic = openSnapshot(snapshot);
      const gist = ({ status, data, bytesNeeded }) => (TOO_SMALL.includes(status) ? bytesNeeded : [status, data]);
      const steady = snapshot.oids.filter(({ skipped, name }) => !skipped && name !== 'OID_LAB_STATE');
      assert.ok(steady.length > 100);
      for (const { code: oid, name, data } of steady) {
        for (let outputLength = 0; outputLength <= data.length / 2 + 1; outputLength++) {
          const [replayed, live] = [nic, sim].map((each) => gist(each.requestSync({ oid, outputLength })));
          assert.deepEqual(replayed, live, `${name} with ${outputLength} bytes`);
        }
      }
      assert.deepEqual([nic.info, await nic.rss.get()], [sim.info, await sim.rss.get()]);
    } finally {
      sim.close();
    }
  });

  it('cuts the bytes of a failure to the buffer', async () => {
    const nic = openSnapshot(await dumpCard({ OID_GEN_VENDOR_ID: () => answerOf('FAILURE', Buffer.of(1, 2, 3)) }));
    const { status, data } = await nic.request({ oid: 'OID_GEN_VENDOR_ID', outputLength: 2 });
    assert.deepEqual([status, data], ['NDIS_STATUS_FAILURE', Buffer.of(1, 2)]);
  });

  it("lets a file's error be neither a terminal command nor the end of the handle", async () => {
    const snapshot = version1();
    entryOf(snapshot, 'OID_GEN_RECEIVE_BLOCK_SIZE').error = { code: 'ERR_CLOSED', message: '\x1b[2J' };
    const refusal = { code: 'ERR_QUERY_FAILED', message: 'As recorded: \\u001b[2J' };
    await assert.rejects(openSnapshot(snapshot).query('OID_GEN_RECEIVE_BLOCK_SIZE'), refusal);
  });

  it('is apart from the object that it was opened from, and can be closed', async () => {
    const snapshot = version1();
    const nic = openSnapshot(snapshot, { timeoutMs: 5 });
    entryOf(snapshot, 'OID_LAB_REGISTER').data = '';
    assert.equal(await nic.query('OID_LAB_REGISTER'), 2n ** 62n + 1n);
    nic.close();
    await assert.rejects(nic.query('OID_LAB_REGISTER'), { code: 'ERR_CLOSED' });
    assert.throws(() => openSnapshot(snapshot, { timeout: 5 }), TypeError);
  });
});
