'use strict';

const assert = require('node:assert/strict');
const { decode, defineOid, encode, layout } = require('../../dist');

const { ansi, bits, bytes, guid, hidden, i8, i64, ipv4, ipv6, list, referenced, since, struct, u8, u16, u32, utf16 } =
  layout;

function assertBytes(oid, value, digits) {
  assert.equal(encode(oid, value).toString('hex'), digits.replaceAll(' ', ''));
}

const vendor = (set) => defineOid({ name: 'OID_ACME', code: 0xff010001, set });

describe('encode', () => {
  const OFFLOAD = 'OID_TCP_OFFLOAD_PARAMETERS';
  const LINK = { mediaDuplexState: 'full', xmitLinkSpeed: 10n ** 9n, rcvLinkSpeed: null, pauseFunctions: 'sendOnly' };

  it('fills in the header', () => {
    assertBytes(
      'OID_GEN_LINK_PARAMETERS',
      LINK,
      '80012000 02000000 00ca9a3b00000000 ffffffffffffffff 01000000 00000000',
    );
  });

  it('picks the oldest revision that has the given fields and that drivers take, unless told', () => {
    const lso = { lsoV2IPv4: 'disabled' };
    assertBytes(OFFLOAD, lso, '80031a00 00000000 00000001 00000000 00000000 00000000 00000000');
    assertBytes(OFFLOAD, { ...lso, header: { revision: 1 } }, '80011400 00000000 00000001 00000000 00000000');
    assert.equal(encode(OFFLOAD, { vxlanUDPPortNumber: 4789 })[1], 4);
    assertBytes(OFFLOAD, { rscIPv6: 'enabled' }, '80031a00 00000000 00000000 00000000 00000000 00000002 00000000');
    assert.deepEqual(decode(OFFLOAD, encode(OFFLOAD, { header: { revision: 5 } })).header, {
      type: 0x80,
      revision: 5,
      size: 34,
    });
  });

  it('places entries, and marks them as not yet looked at', () => {
    const entries = [{ indirectionTableIndex: 5, targetProcessorNumber: { group: 1, number: 2 } }];
    const digits =
      'c9011400 00000000 18000000 14000000 01000000  00000000 00000000 00000000 0500 01000200 0000 03010000';
    assertBytes('OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES', { entries }, digits);
  });

  it('takes addresses as people spell them', () => {
    assertBytes('OID_802_3_MULTICAST_LIST', ['01-00-5E-00-00-FB', '333300000001'], '01005e0000fb 333300000001');
    assertBytes(vendor(ipv6), '::FFFF:192.0.2.1', '00000000 00000000 0000ffff c0000201');
    assertBytes(vendor(guid), '4d36e972-e325-11ce-bfc1-08002be10318', '72e9364d 25e3 ce11 bfc108002be10318');
  });

  const table = (group, length = 1) => Array(length).fill({ group, number: 0 });
  const RSS = 'OID_GEN_RECEIVE_SCALE_PARAMETERS';

  for (const [oid, value, name, message] of [
    ['OID_GEN_CURRENT_LOOKAHEAD', -1, 'RangeError', /from 0 to 4294967295, not -1/],
    ['OID_GEN_CURRENT_LOOKAHEAD', 2 ** 32, 'RangeError', /from 0 to 4294967295/],
    ['OID_GEN_CURRENT_LOOKAHEAD', 1.5, 'RangeError', /exact integer/],
    ['OID_GEN_CURRENT_LOOKAHEAD', '', 'TypeError', /must be an integer/],
    ['OID_GEN_CURRENT_LOOKAHEAD', undefined, 'TypeError', /not undefined/],
    ['OID_GEN_VLAN_ID', 4096, 'RangeError', /from 0 to 4095/],
    ['OID_GEN_LINK_SPEED', 150, 'RangeError', /multiple of 100/],
    ['OID_LAB_REGISTER', 2 ** 53, 'RangeError', /a bigint above 2\^53/],
    ['OID_LAB_REGISTER', 2n ** 64n, 'RangeError', /to 18446744073709551615/],
    ['OID_LAB_ECHO', 'abc', 'TypeError', /pairs of hex digits/],
    ['OID_GEN_PROMISCUOUS_MODE', 1, 'TypeError', /true or false/],
    ['OID_GEN_CURRENT_PACKET_FILTER', 'directed', 'TypeError', /an array of flags/],
    ['OID_GEN_CURRENT_PACKET_FILTER', ['directed', 'toString'], 'RangeError', /value\[1\] must be one of directed, /],
    ['OID_GEN_CURRENT_PACKET_FILTER', ['\x1b[2J'], 'RangeError', /not '\\u001b\[2J'/],
    ['OID_GEN_SUPPORTED_LIST', ['OID_NONE'], 'RangeError', /name or number of an OID/],
    ['OID_GEN_ALIAS', 'x'.repeat(257), 'RangeError', /room for 512/],
    ['OID_GEN_ALIAS', 'a\0b', 'RangeError', /NUL/],
    ['OID_802_3_MULTICAST_LIST', '01:00:5e:00:00:01', 'TypeError', /must be an array/],
    ['OID_802_3_MULTICAST_LIST', ['01:00:5e:00:00'], 'RangeError', /value\[0\] must be an address/],
    ['OID_GEN_LINK_PARAMETERS', null, 'TypeError', /must be an object/],
    ['OID_GEN_LINK_PARAMETERS', { ...LINK, xmitLinkSpeed: undefined }, 'TypeError', /xmitLinkSpeed is missing/],
    ['OID_GEN_LINK_PARAMETERS', { ...LINK, speed: 1 }, 'TypeError', /no field 'speed'/],
    [OFFLOAD, { header: { revision: 1 }, rscIPv4: 'enabled' }, 'RangeError', /revision.* from 3 to 255/],
    [OFFLOAD, { tail: '00' }, 'RangeError', /revision above 5/],
    [RSS, { header: { revision: 1 }, indirectionTable: table(1) }, 'RangeError', /group, in revision 1/],
    [RSS, { indirectionTable: table(0, 16384) }, 'RangeError', /indirectionTableSize .* to 65535/],
    ['OID_PM_ADD_WOL_PATTERN', { wolPacketType: 'bitmapPattern' }, 'TypeError', /wolBitMapPattern is missing/],
    [
      'OID_PM_ADD_WOL_PATTERN',
      { wolPacketType: 'magicPacket', wolBitMapPattern: {} },
      'TypeError',
      /to be bitmapPattern/,
    ],
    [vendor(ipv4), '192.0.2.256', 'RangeError', /an IPv4 address/],
    [vendor(ipv6), '::1]/x', 'RangeError', /an IPv6 address/],
    [vendor(guid), '{4d36e972}', 'RangeError', /a GUID/],
    [vendor(bytes(2)), '01', 'RangeError', /must have 2 bytes/],
    [vendor(list(u8, 2)), [1], 'RangeError', /must have 2 elements/],
    [vendor(struct({ low: bits(3, u8) })), { low: 8 }, 'RangeError', /low must be from 0 to 7/],
  ]) {
    it(`refuses for ${oid.name ?? oid}: ${message.source}`, () =>
      assert.throws(() => encode(oid, value), { name, message }));
  }
});

describe('defineOid', () => {
  it('works out the request types, the path and a first buffer', () => {
    const { types, path, bufferSize } = defineOid({ name: 'OID_ACME', code: 1, query: list(u32), set: u32 });
    assert.deepEqual({ types, path, bufferSize }, { types: ['query', 'set'], path: 'regular', bufferSize: 4096 });
  });

  it('pads and packs as C does, and takes any field name', () => {
    const members = {
      a: i8,
      'b"); (': i64,
      low: bits(3, u16),
      high: bits(13, u16),
      next: bits(1, u16),
      c: ansi(3),
      d: utf16(1),
    };
    const value = { a: -2, 'b"); (': -1n, low: 5, high: 8191, next: 1, c: 'abc', d: '' };
    for (const [oid, digits] of [
      [vendor(struct(members)), 'fe00000000000000 ffffffffffffffff fdff 0100 616263 00 0000 000000000000'],
      [vendor(struct(members, { pack: 1 })), 'fe ffffffffffffffff fdff 0100 616263 0000'],
    ]) {
      assertBytes(oid, value, digits);
      assert.deepEqual(decode(oid, encode(oid, value)), value);
    }
  });

  for (const [declare, message] of [
    [() => defineOid({ name: 'a b', code: 1, query: u32 }), /name must be/],
    [() => defineOid({ name: 'X', code: -1, query: u32 }), /code of X/],
    [() => defineOid({ name: 'X', code: 1 }), /needs a layout/],
    [() => defineOid({ name: 'X', code: 1, method: { input: u32 } }), /both input and output/],
    [() => defineOid({ name: 'X', code: 1, query: u32, path: 'sync' }), /path of X/],
    [() => defineOid({ name: 'X', code: 1, qeury: u32 }), /no field 'qeury'/],
    [() => struct({ a: layout.bytes }), /a must be a layout/],
    [() => struct({ a: u32 }, { packed: true }), /no field 'packed'/],
    [() => struct({ a: u32 }, { pack: 3 }), /pack must be/],
    [() => struct({ a: bytes(), b: u32 }), /a has no fixed size/],
    [() => struct({ a: since(2, u32) }), /header.sizes lacks/],
    [() => struct({ a: u32 }, { header: { type: 0x80, sizes: [6] } }), /a ends at byte 8/],
    [() => struct({ tail: u32 }, { header: { type: 0x80, sizes: [8] } }), /needs another name/],
    [() => struct({ n: hidden(u32), a: referenced(bytes(), { length: 'm' }) }), /refers to m/],
    [() => struct({ n: hidden(i8), a: referenced(bytes(), { length: 'n' }) }), /refers to n/],
    [() => struct({ n: hidden(u32), a: referenced(bytes(), { offset: 'n' }) }), /a count or a length/],
    [() => struct({ a: layout.when('a', 'x', layout.enumeration({ x: 1 })) }), /refers to a/],
    [() => list(bytes()), /fixed size/],
    [() => bits(9, u8), /width must be from 1 to 8/],
    [() => bits(1, i64), /up to 32 bits/],
    [() => layout.flags({ big: 256 }, { size: 1 }), /256 cannot be the value of big/],
    [() => layout.boolean(3), /size must be 1, 2 or 4/],
  ]) {
    it(`refuses a mistake: ${message.source}`, () => assert.throws(declare, message));
  }
});
