'use strict';
const assert = require('node:assert/strict');
const { decode, encode } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');
const { readWhole } = require('../../dist/calls/readable');

const [SUCCESS, OVERFLOW, TOO_SHORT, INVALID_DATA] = [0, 0x80000005, 0xc0010016, 0xc0010015];
const OFFLOAD = 'OID_TCP_OFFLOAD_PARAMETERS';

/** An adapter whose answers `respond` gives, and the messages that reached it. */
function scripted(respond) {
  const sent = [];
  const send = (messages) =>
    messages.map((message) => {
      sent.push(message);
      const output = Buffer.alloc(message.outputLength);
      return { statusCode: SUCCESS, output, bytesRead: 0, bytesWritten: 0, bytesNeeded: 0, ...respond(message) };
    });
  return { sent, nic: new Adapter({ via: 'protocol', info: {}, send, sendSync: send, close() {} }) };
}

const insistingOn = (size) =>
  scripted(({ type, input, outputLength }) => {
    const length = type === 'set' ? input.length : outputLength;
    if (length === size) return { bytesWritten: outputLength };
    return { statusCode: length < size ? TOO_SHORT : OVERFLOW, bytesNeeded: size };
  });
const inputLengths = (sent) => sent.map(({ input }) => input.length);

describe('a set that is refused for its length', () => {
  const value = { lsoV2IPv4: 'disabled' };

  for (const call of ['set', 'setSync']) {
    it(`is sent once more by ${call}, padded to the size that was asked for`, async () => {
      const { nic, sent } = insistingOn(36);
      await nic[call](OFFLOAD, value);
      assert.deepEqual(inputLengths(sent), [28, 36]);
      assert.deepEqual(Buffer.from(sent[1].input), Buffer.concat([encode(OFFLOAD, value), Buffer.alloc(8)]));
    });
  }

  it('goes back to the revision that an older driver knows', () => {
    const { nic, sent } = insistingOn(24);
    nic.setSync(OFFLOAD, value);
    const { header, lsoV2IPv4 } = decode(OFFLOAD, sent[1].input);
    assert.deepEqual([inputLengths(sent), header.revision, header.size, lsoV2IPv4], [[28, 24], 2, 22, 'disabled']);
  });

  it('is not cut where that would lose a setting or a table', () => {
    const rss = { indirectionTable: [{ group: 0, number: 0 }] };
    for (const [size, oid, given] of [
      [24, OFFLOAD, { rscIPv4: 'enabled' }],
      [8, OFFLOAD, value],
      [40, 'OID_GEN_RECEIVE_SCALE_PARAMETERS', rss],
    ]) {
      const { nic, sent } = insistingOn(size);
      assert.throws(() => nic.setSync(oid, given), { code: 'NDIS_STATUS_BUFFER_OVERFLOW', bytesNeeded: size });
      assert.equal(sent.length, 1);
    }
  });

  it('is not padded where zeros would be more elements', () => {
    const { nic, sent } = insistingOn(12);
    assert.throws(() => nic.setSync('OID_802_3_MULTICAST_LIST', ['01:00:5e:00:00:01']), { bytesNeeded: 12 });
    assert.equal(sent.length, 1);
  });

  it('is never sent a third time, nor again once the adapter has read it or found another fault', () => {
    for (const [attempts, respond] of [
      [2, ({ input }) => ({ statusCode: TOO_SHORT, bytesNeeded: input.length + 4 })],
      [1, () => ({ statusCode: TOO_SHORT, bytesNeeded: 36, bytesRead: 4 })],
      [1, () => ({ statusCode: INVALID_DATA, bytesNeeded: 36 })],
      [1, () => ({ statusCode: TOO_SHORT, bytesNeeded: 0xffffffff })],
    ]) {
      const { nic, sent } = scripted(respond);
      assert.throws(() => nic.setSync(OFFLOAD, value), { name: 'OidError' });
      assert.equal(sent.length, attempts);
    }
  });
});

describe('a query that is refused for its length', () => {
  const oid = 'OID_GEN_VENDOR_DESCRIPTION';
  const readers = {
    'a typed call': (nic) => nic.query(oid).catch(() => {}),
    'a reading of the whole adapter': (nic) =>
      readWhole(async (outputLength) => ({ reply: await nic.request({ oid, outputLength }) }), 0),
  };

  for (const [who, read] of Object.entries(readers)) {
    const lengthsTried = async ({ nic, sent }) => (await read(nic), sent.map(({ outputLength }) => outputLength));

    it(`gets the size asked for from ${who}, larger or smaller`, async () => {
      assert.deepEqual(await lengthsTried(insistingOn(5000)), [4096, 5000]);
      assert.deepEqual(await lengthsTried(insistingOn(12)), [4096, 12]);
    });

    it(`is grown to the limit by ${who} when the size asked for is no help`, async () => {
      const refusing = (bytesNeeded) => scripted(() => ({ statusCode: TOO_SHORT, bytesNeeded }));
      assert.deepEqual(await lengthsTried(refusing(0)), [4096, 0x10000, 0x100000]);
      assert.deepEqual(await lengthsTried(refusing(4)), [4096, 4, 0x10000, 0x100000]);
    });
  }
});

describe('a typed read of what NDIS keeps for each binding', () => {
  it("asks for the adapter's view, on the one path that has it", () => {
    const { nic, sent } = scripted(() => ({ statusCode: INVALID_DATA }));
    for (const [oid, options] of [
      ['OID_RECEIVE_FILTER_ENUM_QUEUES'],
      ['OID_GEN_SUPPORTED_LIST'],
      ['OID_GEN_RECEIVE_SCALE_PARAMETERS'],
      ['OID_GEN_SUPPORTED_LIST', { path: 'direct' }],
      ['OID_GEN_LINK_STATE'],
    ]) {
      assert.throws(() => nic.querySync(oid, options), { message: new RegExp(`^The query of ${oid} failed`) });
    }
    assert.deepEqual(
      sent.map(({ type }) => type),
      ['statistics', 'statistics', 'statistics', 'query', 'query'],
    );
  });
});
