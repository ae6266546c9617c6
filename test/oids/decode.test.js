'use strict';

const assert = require('node:assert/strict');
const { decode, decodeIndication, encode } = require('../../dist');
const { locate } = require('../../dist/oids');
const { toJson } = require('../../dist/support/text/json');

const hex = (digits) => Buffer.from(digits.replaceAll(' ', ''), 'hex');

/** `length` bytes with these 32-bit words in them, by offset. */
function buffer(length, words) {
  const bytes = Buffer.alloc(length);
  for (const [offset, word] of Object.entries(words)) bytes.writeUInt32LE(word, Number(offset));
  return bytes;
}

const header = (type, revision, size) => type + revision * 0x100 + size * 0x10000;

function assertUndecodable(oid, bytes, message) {
  assert.throws(() => decode(oid, bytes), { code: 'ERR_DECODE', oid, data: bytes, message });
}

describe('decode', () => {
  const LINK_STATE = hex('80012800 01000000 02000000 aaaaaaaa 00e40b5402000000 ffffffffffffffff 03000000 05000100');

  it('gives names, bigints and null, keeps unknown bits and ignores padding', () => {
    const value = {
      header: { type: 0x80, revision: 1, size: 40 },
      mediaConnectState: 'connected',
      mediaDuplexState: 'full',
      xmitLinkSpeed: 10_000_000_000n,
      rcvLinkSpeed: null,
      pauseFunctions: 'sendAndReceive',
      autoNegotiationFlags: ['xmitLinkSpeed', 'duplex', 0x10000],
    };
    assert.deepEqual(decode('OID_GEN_LINK_STATE', LINK_STATE), value);
    assert.deepEqual(decodeIndication(0x40010017, LINK_STATE), value);
    assert.equal(decodeIndication('NDIS_STATUS_RESET_END', LINK_STATE), undefined);
    assert.equal(decode('gen_media_duplex_state', hex('07000000')), 7);
  });

  it('gives the old link speed in bit/s', () => {
    assert.equal(decode('OID_GEN_LINK_SPEED', buffer(4, { 0: 100_000_000 })), 10_000_000_000n);
  });

  it('keeps a counter exact, in JSON too, and takes one of 32 bits', () => {
    const count = decode('OID_GEN_XMIT_OK', hex('0100000000002000'));
    assert.equal(count, 2n ** 53n + 1n);
    assert.equal(toJson(count), '"9007199254740993"');
    assert.equal(decode('OID_GEN_XMIT_OK', hex('ffffffff')), 0xffffffffn);
    assertUndecodable('OID_GEN_XMIT_OK', hex('010000000000'), /takes 8 bytes, but only 6/);
  });

  it('never pads a short reply', () => {
    for (let length = 0; length < 40; length++)
      assertUndecodable('OID_GEN_LINK_STATE', LINK_STATE.subarray(0, length), /only/);
    assertUndecodable('OID_802_3_MULTICAST_LIST', Buffer.alloc(7), /no whole number/);
  });

  it('shares nothing with the bytes or with an earlier value', () => {
    const bytes = hex('0102');
    const echo = decode('OID_LAB_ECHO', bytes);
    bytes.fill(0);
    assert.deepEqual(echo, hex('0102'));
    decode('OID_GEN_LINK_STATE', LINK_STATE).autoNegotiationFlags.pop();
    assert.equal(decode('OID_GEN_LINK_STATE', LINK_STATE).autoNegotiationFlags.length, 3);
  });

  it('refuses what is no typed OID, or no bytes', () => {
    assert.throws(() => decode('gen_link_stat', LINK_STATE), {
      name: 'TypeError',
      message: /Did you mean OID_GEN_LINK_STATE/,
    });
    assert.throws(() => decode('OID_GEN_CO_LINK_SPEED', LINK_STATE), /no declared layout/);
    assert.throws(() => decode(0xff123456, LINK_STATE), /OID 0xFF123456 has no declared layout/);
    assert.throws(() => decode({ name: 'X' }, LINK_STATE), /result of defineOid/);
    assert.throws(() => decode('OID_GEN_LINK_STATE', '8001'), /bytes must be a Buffer/);
    assert.throws(() => decode('OID_GEN_LINK_STATE', LINK_STATE, 'set'), /takes query requests, not 'set'/);
  });

  describe('of revisions', () => {
    const OFFLOAD = 'OID_TCP_OFFLOAD_CURRENT_CONFIG';

    it('leaves out what an older revision lacks, whatever bytes follow', () => {
      const value = decode(OFFLOAD, buffer(216, { 0: header(0xa7, 1, 112), 4: 2, 8: 0b01_00_10_00_01, 144: 0x0101 }));
      assert.deepEqual(Object.keys(value), ['header', 'checksum', 'lsoV1', 'ipsecV1', 'lsoV2', 'flags']);
      assert.deepEqual(value.checksum.ipv4Transmit, {
        encapsulation: ['ieee802_3'],
        ipOptionsSupported: 'supported',
        tcpOptionsSupported: 'notSupported',
        tcpChecksum: 'off',
        udpChecksum: 'notSupported',
        ipChecksum: 'supported',
      });
    });

    it('leaves out what the revision claims but the Size does not cover', () => {
      const value = decode(OFFLOAD, buffer(216, { 0: header(0xa7, 6, 156) }));
      assert.equal(Object.keys(value).at(-1), 'encapsulatedPacketTaskOffloadGre');
    });

    it('gives the known fields and the tail of a newer revision, and encodes them back', () => {
      const bytes = buffer(224, { 0: header(0xa7, 99, 224), 144: 1, 216: 0x04030201 });
      const value = decode(OFFLOAD, bytes);
      assert.deepEqual(value.rsc, { ipv4: { enabled: true }, ipv6: { enabled: false } });
      assert.deepEqual(value.tail, hex('01020304 00000000'));
      assert.deepEqual(encode(OFFLOAD, value), bytes);
    });

    it('refuses a Size past the data or below revision 1', () => {
      assertUndecodable(OFFLOAD, buffer(112, { 0: header(0xa7, 3, 156) }), /Size of 156, but only 112/);
      assertUndecodable(OFFLOAD, Buffer.alloc(216), /Size of 0/);
    });
  });

  describe('of strings', () => {
    for (const [what, bytes, text] of [
      ['without a terminator', Buffer.from('Acme'), 'Acme'],
      ['with junk after it', Buffer.from('Acme\0\xff junk', 'latin1'), 'Acme'],
      ['in UTF-8', Buffer.from('以太网\0'), '以太网'],
      ['in a code page', Buffer.from('Acme\xae\0', 'latin1'), 'Acme®'],
      ['that is empty', Buffer.alloc(0), ''],
    ]) {
      it(`takes one ${what}`, () => assert.equal(decode('OID_GEN_VENDOR_DESCRIPTION', bytes), text));
    }

    it('takes UTF-16, counted or not', () => {
      assert.equal(decode('OID_GEN_FRIENDLY_NAME', Buffer.from('以太网\0junk', 'utf16le')), '以太网');
      const counted = Buffer.alloc(516, 'x', 'utf16le');
      counted.writeUInt16LE(6);
      assert.equal(decode('OID_GEN_ALIAS', counted), 'xxx');
      counted.writeUInt16LE(516);
      assertUndecodable('OID_GEN_ALIAS', counted, /cannot lie in a field of 514/);
    });
  });

  describe('of variable parts', () => {
    const RSS = 'OID_GEN_RECEIVE_SCALE_PARAMETERS';
    const MOVES = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';
    const moves = (stride, offset, count) =>
      buffer(96, { 0: header(0xc9, 1, 20), 8: stride, 12: offset, 16: count, 44: 5, 76: 6, 84: 0xc0ff1234 });

    it('follows offsets in any order, and locates the key', () => {
      const bytes = buffer(64, {
        0: header(0x89, 2, 40),
        12: 8,
        16: 56,
        20: 4,
        24: 48,
        48: 0xda565a6d,
        56: 0x020001,
        60: 0xee030000,
      });
      const { indirectionTable, hashSecretKey } = decode(RSS, bytes);
      assert.deepEqual(indirectionTable, [
        { group: 1, number: 2 },
        { group: 0, number: 3 },
      ]);
      assert.deepEqual(hashSecretKey, hex('6d5a56da'));
      const secrets = locate(RSS, bytes).filter(({ layout }) => layout.sensitive);
      assert.deepEqual(
        secrets.map(({ path, start, end }) => [path, start, end]),
        [[['hashSecretKey'], 48, 52]],
      );
    });

    it('reads the one-byte entries of a revision 1 RSS table', () => {
      const { indirectionTable } = decode(RSS, buffer(32, { 0: header(0x89, 1, 28), 12: 2, 16: 28, 28: 0x0704 }));
      assert.deepEqual(indirectionTable, [
        { group: 0, number: 4 },
        { group: 0, number: 7 },
      ]);
    });

    it("steps by the driver's element size", () => {
      const entries = decode(MOVES, moves(32, 32, 2)).entries.map((entry) => [
        entry.indirectionTableIndex,
        entry.entryStatus,
      ]);
      assert.deepEqual(entries, [
        [5, 'NDIS_STATUS_SUCCESS'],
        [6, '0xC0FF1234'],
      ]);
      assert.deepEqual(decode(MOVES, moves(0, 0xffffffff, 0)).entries, []);
    });

    it('refuses counts, offsets and element sizes that the bytes do not bear out', () => {
      assertUndecodable(MOVES, moves(32, 32, 0xffffffff), /only 64 are there/);
      assertUndecodable(MOVES, moves(0, 32, 0xffffffff), /each element of entries takes 24/);
      assertUndecodable(MOVES, moves(24, 0xfffffff0, 1), /only 0 are there/);
      assertUndecodable(MOVES, moves(24, 0, 1), /inside the structure/);
    });

    it('walks a list of wake patterns, and refuses one that loops', () => {
      const start = header(0x80, 2, 196);
      const bytes = buffer(404, {
        0: start,
        12: 2,
        152: 200,
        200: start,
        212: 1,
        360: 196,
        364: 1,
        368: 200,
        372: 2,
        396: 3,
        400: 0xbbaa,
      });
      const [magic, bitmap] = decode('OID_PM_WOL_PATTERN_LIST', bytes);
      assert.equal(magic.wolPacketType, 'magicPacket');
      assert.deepEqual(bitmap.wolBitMapPattern, { flags: [], mask: hex('03'), pattern: hex('aabb') });
      bytes.writeUInt32LE(200, 352);
      assertUndecodable('OID_PM_WOL_PATTERN_LIST', bytes, /nextWoLPatternOffset of element 1/);
    });

    it('reads socket addresses in network order', () => {
      const bytes = buffer(52, { 0: header(0x80, 1, 52), 8: 1, 16: 0xbd010002, 20: 0x010200c0 });
      const [{ local }] = decode('OID_NDK_LOCAL_ENDPOINTS', bytes).localEndpoints;
      assert.deepEqual(local, { family: 'inet', port: 445, ipv4: { address: '192.0.2.1' } });
    });

    it('names the OIDs of the supported list', () => {
      assert.deepEqual(decode('OID_GEN_SUPPORTED_LIST', hex('07010100 563412ff')), ['OID_GEN_LINK_SPEED', 0xff123456]);
    });
  });
});
