// Which requests the simulator's NDIS keeps from a miniport, and what it answers in its place.
'use strict';

const assert = require('node:assert/strict');
const { decode, openSimulator } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');
const { plainQueries } = require('../../dist/calls/readable');
const { STATISTICS_MEMBERS, answererOf } = require('../../dist/oids/answerers');
const { Machine } = require('../../dist/simulator/machine');
const { FOREIGN_READING } = require('../../dist/simulator/reading');
const { brief, closeLater, contract, record, until, words } = require('../contract/support');
const { FOREIGN, readRecord } = require('../drivers/foreign');

const STATISTICS = 'OID_GEN_STATISTICS';
const strict = (ndis) => closeLater(openSimulator({ ndis: { queries: 'documented', ...ndis } }));

function plug(ndis, settings) {
  const machine = closeLater(new Machine({ processorGroups: [8], driver: 'foreign', ndis, settings }));
  return { machine, nic: closeLater(new Adapter(machine.connect('protocol', true))) };
}

contract("the queries that the simulator's NDIS answers", () => {
  for (const RssVersion of [0, 1, 2]) {
    it(`are those that the pages give to NDIS, on a card with RSS version ${RssVersion}`, () => {
      const { machine, nic } = plug(FOREIGN_READING, { RssVersion });
      const oids = plainQueries(nic).filter(({ name }) => answererOf(name) !== 'unspecified');
      assert.ok(oids.length > 100);
      const counted = oids.filter(({ code }) => {
        const before = machine.ndisAnswers;
        nic.requestSync({ type: 'query', oid: code, path: 'regular' });
        return machine.ndisAnswers > before;
      });
      const arrived = new Set(readRecord(nic).map(({ oid }) => oid));
      const names = (definitions) => definitions.map(({ name }) => name);
      const ofNdis = names(oids).filter((name) => answererOf(name) !== 'miniport');
      assert.deepEqual(names(oids.filter(({ code }) => !arrived.has(code))), ofNdis);
      assert.deepEqual(names(counted), ofNdis);
    });
  }

  it('all decode', () => {
    const nic = closeLater(openSimulator({ card: 'rssv2', ndis: { rssQuery: 'adapter' } }));
    const replies = plainQueries(nic).map(({ name }) => [name, nic.requestSync({ type: 'query', oid: name })]);
    const answered = replies.filter(([name, { ok }]) => ok && answererOf(name) !== 'miniport');
    assert.ok(answered.length > 50);
    for (const [name, { data }] of answered) decode(name, data, 'query');
  });

  it('take each counter from its member of the statistics, at once or later', async () => {
    const nic = strict();
    const { data } = await nic.request({ oid: STATISTICS });
    for (let at = 8; at < data.length; at += 8) data.writeBigUInt64LE((1n << 40n) + BigInt(at), at);
    const statistics = decode(STATISTICS, data);
    for (const [index, [oid, member]] of Object.entries(STATISTICS_MEMBERS).entries()) {
      nic.inject({ oid: STATISTICS, data, delayMs: index % 2 });
      assert.equal(await nic.query(oid), statistics[member], oid);
    }

    const oid = 'OID_GEN_RCV_DISCARDS';
    nic.inject({ oid: STATISTICS, data, times: 2 });
    assert.deepEqual(brief(await nic.request({ oid, outputLength: 3 })), ['BUFFER_TOO_SHORT', 0, 0, 8]);
    assert.equal((await nic.request({ oid, outputLength: 4 })).data.toString('hex'), '08000000');
    nic.inject({ oid: STATISTICS, data: data.fill(0, 4, 8) });
    assert.equal((await nic.request({ oid })).status, 'NDIS_STATUS_NOT_SUPPORTED');
    nic.inject({ oid: STATISTICS, status: 'NDIS_STATUS_RESOURCES' });
    assert.equal((await nic.request({ oid })).status, 'NDIS_STATUS_RESOURCES');
  });

  it("leave the statistics out of a protocol's supported list", () => {
    const oid = 'OID_GEN_SUPPORTED_LIST';
    const list = (nic, type) => decode(oid, nic.requestSync({ type, oid }).data);
    const nic = strict();
    const [whole, own] = [list(nic, 'statistics'), list(nic, 'query')];
    const counters = [...Object.keys(STATISTICS_MEMBERS), STATISTICS, 'OID_GEN_XMIT_OK', 'OID_GEN_RCV_OK'];
    assert.deepEqual(whole.filter((name) => !own.includes(name)).sort(), counters.sort());
  });

  it('repeat what a protocol has set, if the card took it', () => {
    const oid = 'OID_GEN_RECEIVE_HASH';
    const { nic } = plug(FOREIGN_READING, { RssVersion: 1, Status: 0xc0000001, Times: 1 });
    const value = { flags: ['enableHash'], hashInformation: ['toeplitz', 'ipv4'], hashSecretKey: Buffer.alloc(40, 1) };
    assert.throws(() => nic.setSync(oid, value), { code: 'NDIS_STATUS_FAILURE' });
    assert.deepEqual(nic.querySync(oid).flags, []);
    nic.setSync(oid, value);
    assert.deepEqual(nic.querySync(oid).hashSecretKey, value.hashSecretKey);
  });

  it('leave the virtual adapter its counters by default, so that a script can inject them', () => {
    const nic = closeLater(openSimulator());
    nic.inject({ oid: 'OID_GEN_RCV_ERROR', data: words(5, 0) });
    assert.equal(nic.querySync('OID_GEN_RCV_ERROR'), 5n);
  });
});

contract("the open points of the simulator's NDIS", () => {
  /** The handler that a request reaches, or NDIS's refusal. */
  function arrival(ndis, oid, path) {
    const { nic } = plug(ndis);
    const { status } = nic.requestSync({ type: 'query', oid, path });
    return readRecord(nic, 'regular')[0]?.path ?? status;
  }

  it('decide which OIDs pass on the direct path', () => {
    assert.deepEqual(
      ['any', 'regular', 'documented'].map((direct) =>
        [FOREIGN.value, 'OID_NDK_STATISTICS'].map((oid) => arrival({ direct }, oid, 'direct')),
      ),
      [
        ['direct', 'direct'],
        ['regular', 'direct'],
        ['NDIS_STATUS_NOT_SUPPORTED', 'direct'],
      ],
    );
  });

  it('decide which pass on the synchronous path', () => {
    assert.deepEqual(
      ['any', 'documented'].map((synchronous) => arrival({ synchronous }, FOREIGN.value, 'synchronous')),
      ['synchronous', 'NDIS_STATUS_NOT_SUPPORTED'],
    );
  });

  for (const [linkStates, heard] of Object.entries({ all: [100, 100, 1000], changes: [100, 1000] })) {
    it(`pass on ${linkStates === 'all' ? 'every link state' : 'only a link state that differs'}`, async () => {
      const nic = strict({ linkStates });
      const seen = record(nic, 'indication');
      for (const megabits of [100n, 100n, 1000n]) {
        const [xmitLinkSpeed, rcvLinkSpeed] = Array(2).fill(megabits * 1_000_000n);
        const link = { mediaDuplexState: 'full', xmitLinkSpeed, rcvLinkSpeed };
        await nic.set('OID_GEN_LINK_PARAMETERS', { ...link, pauseFunctions: 'unsupported', autoNegotiationFlags: [] });
        await until(async () => (await nic.query('OID_GEN_LINK_STATE')).xmitLinkSpeed === xmitLinkSpeed);
      }
      const speeds = () =>
        seen.map(({ data }) => Number(decode('OID_GEN_LINK_STATE', data).xmitLinkSpeed / 1_000_000n));
      await until(() => speeds().includes(1000));
      assert.deepEqual(speeds(), heard);
    });
  }
});
