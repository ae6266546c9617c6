// What the simulator's NDIS does between the protocol driver and a card, as the card's own record shows it.
'use strict';

const assert = require('node:assert/strict');
const { Adapter } = require('../../dist/adapter/adapter');
const { Machine } = require('../../dist/simulator/machine');
const { HELD_MS, closeLater, contract, until, words } = require('../contract/support');
const { FOREIGN, readRecord } = require('../drivers/foreign');

const LOOKAHEAD = 'OID_GEN_CURRENT_LOOKAHEAD';
const MULTICAST = 'OID_802_3_MULTICAST_LIST';

function plug(settings) {
  const machine = closeLater(new Machine({ processorGroups: [8], driver: 'foreign', settings }));
  return { machine, nic: closeLater(new Adapter(machine.connect('protocol', true))) };
}

const value = (options) => ({ type: 'query', oid: FOREIGN.value, path: 'regular', outputLength: 4, ...options });
const group = (last) => Buffer.from([1, 0, 0x5e, 0, 0, last]);

/** Starts a request that the card holds, and gives the function that cancels it. */
function hold(nic, path = 'regular') {
  const controller = new AbortController();
  const request = nic.request(value({ path, signal: controller.signal }));
  const rejected = assert.rejects(request, { name: 'AbortError' });
  return () => (controller.abort(), rejected);
}

contract("the simulator's NDIS", () => {
  it('gives a card one regular request at a time, in order, while the other paths pass', async () => {
    const { nic } = plug({ PendMs: HELD_MS, Times: 1 });
    const cancel = hold(nic);
    await until(() => readRecord(nic).length === 1);
    const queued = [nic.request(value()), nic.request(value())];
    const passing = ['direct', 'synchronous'].map((path) => nic.requestSync(value({ path })));
    await cancel();
    const replies = [...passing, ...(await Promise.all(queued))];
    assert.deepEqual(
      replies.map(({ data }) => data.readUInt32LE()),
      [2, 3, 4, 5],
    );
  });

  it('aborts a queued request without the card hearing of it', async () => {
    const { nic } = plug({ PendMs: HELD_MS, Times: 1 });
    const [cancelActive, cancelQueued] = [hold(nic), hold(nic)];
    await until(() => readRecord(nic).length === 1);
    await cancelQueued();
    await cancelActive();
    await nic.request(value());
    assert.deepEqual(
      readRecord(nic).map(({ type }) => type),
      ['query', 'cancel', 'query'],
    );
  });

  it('lets a card hold several direct requests', async () => {
    const { nic } = plug({ PendMs: HELD_MS });
    const cancels = [hold(nic, 'direct'), hold(nic, 'direct')];
    await until(() => readRecord(nic).length === 2);
    await Promise.all(cancels.map((cancel) => cancel()));
    assert.deepEqual(
      readRecord(nic).map(({ type, path }) => `${type} ${path}`),
      ['query direct', 'query direct', 'cancel direct', 'cancel direct'],
    );
  });

  it('moves a regular request from DISPATCH_LEVEL to PASSIVE_LEVEL', async () => {
    const { nic } = plug();
    await nic.request(value());
    assert.deepEqual(
      readRecord(nic).map(({ irql }) => irql),
      [0],
    );
  });

  it('answers for the card what it knows, until a surprise removal', () => {
    const { machine, nic } = plug();
    const query = (outputLength) => nic.requestSync({ type: 'query', oid: 'OID_GEN_MAXIMUM_FRAME_SIZE', outputLength });
    assert.deepEqual(query(4).data, words(1500));
    assert.deepEqual([query(3).status, query(3).bytesNeeded], ['NDIS_STATUS_BUFFER_TOO_SHORT', 4]);
    machine.command('SURPRISE_REMOVE');
    assert.equal(query(4).status, 'NDIS_STATUS_NOT_ACCEPTED');
    assert.deepEqual(readRecord(nic), []);
  });

  it('gives the card, and queries, the largest lookahead and the union of the multicast lists', () => {
    const { nic } = plug({ StackLookahead: 256, StackMulticast: 1 });
    const merged = (oid, input) => {
      assert.ok(nic.requestSync({ type: 'set', oid, input }).ok);
      const { data } = nic.requestSync({ type: 'query', oid });
      assert.deepEqual(readRecord(nic).at(-1).input, data);
      return data;
    };
    assert.deepEqual(merged(LOOKAHEAD, words(128)), words(256));
    assert.deepEqual(merged(LOOKAHEAD, words(512)), words(512));
    assert.deepEqual(merged(MULTICAST, Buffer.concat([group(9), group(1)])), Buffer.concat([group(1), group(9)]));
  });

  it('refuses a multicast list whose union the card has no room for', () => {
    const { nic } = plug({ StackMulticast: 32 });
    const set = (last) => nic.requestSync({ type: 'set', oid: MULTICAST, input: group(last) }).status;
    assert.deepEqual([set(32), set(33)], ['NDIS_STATUS_SUCCESS', 'NDIS_STATUS_MULTICAST_FULL']);
  });

  it('keeps the old value when the card refuses a set', () => {
    const { nic } = plug({ Status: 0xc0000001 });
    assert.equal(nic.requestSync({ type: 'set', oid: LOOKAHEAD, input: words(64) }).status, 'NDIS_STATUS_FAILURE');
    assert.deepEqual(nic.requestSync({ type: 'query', oid: LOOKAHEAD }).data, words(1500));
  });
});
