// Text that holds more than its bytes, or something other than bytes.
'use strict';

const assert = require('node:assert/strict');
const { decode, defineOid, layout, openSimulator } = require('../..');
const { extractBytes } = require('../../dist/cli/input/bytes');

const read = (text) => extractBytes(Buffer.from(`${text}\n`), { format: 'auto' });
const row = '00 11 22 33 44 55 66 77 88 99 aa bb cc dd ee ff';

describe('text that could be misread', () => {
  for (const text of [
    '00  dc 05 00 00',
    '00\tdc 05 00 00',
    '0  dc 05 00 00',
    '000 dc 05 00 00',
    '00  dc 05 00\n03  00',
    '10:29:06: dc 05 00 00',
    '12-24 10:29:06 dc 05 00 00',
    'ArrayBuffer { [Uint8Contents]: <dc 05 00 00>, byteLength: 4 }',
    '[]byte{0xdc, 0x5, 0x0, 0x0}',
    'unsigned char x[] = { 220, 5, 0, 0 };',
  ]) {
    it(`gives the bytes of ${JSON.stringify(text)}`, () => assert.equal(read(text).bytes.toString('hex'), 'dc050000'));
  }

  it('tells two-digit offsets from bytes by how they count', () => {
    assert.equal(read(`00 ${row}\n10 ${row}\n20 01`).bytes.length, 33);
    assert.equal(read(`00 ${row}\n11 ${row}`).bytes.length, 34);
  });

  for (const [text, reason] of [
    ['10  dc 05 00 00', /may be an offset or a byte/],
    [`00  ${row}\n20  ${row}`, /rows are missing/],
    ['[10000000]', /one decimal number/],
    ['ULONG x[] = { 10000000 };', /wider than a byte/],
    ['ULONG x[] = { 1, 2, 3, 4 };', /wider than a byte/],
    ['"V"="10000000"', /one decimal number/],
    ['0000000 1000000000\n0000004', /od may show these numbers in decimal/],
    ['0000000       1500\n0000004', /od may show these numbers in decimal/],
    ['len=04 dc 05 00 00', /no part of the data/],
    ['10:29 dc 05 00 00', /colons between them and others spaces/],
    ['$1 = 1500', /^(?![^]*--format binary)/],
  ]) {
    it(`refuses ${JSON.stringify(text)}`, () =>
      assert.throws(() => read(text), { name: 'UsageError', message: reason }));
  }

  it('doubts the byte order of a lone word', () => {
    for (const word of [' 05f5e100', '10000000']) assert.match(read(word).doubt, /--words little/);
  });
});

describe('replies that could be misread', () => {
  it('takes a description for UTF-16 though its first characters spell ASCII', () => {
    for (const text of ['华为 NIC', '瑞昱 USB']) {
      assert.equal(decode('OID_GEN_VENDOR_DESCRIPTION', Buffer.from(`${text}\0`, 'utf16le')), text);
    }
  });

  it("makes room for a method's output that is larger than the same OID's query", () => {
    const method = { input: layout.u16, output: layout.u64 };
    const oid = defineOid({ name: 'OID_ACME_BOTH', code: 0xff00aa02, query: layout.u32, method });
    const nic = openSimulator();
    nic.inject({ oid, data: Buffer.from('0900000000000000', 'hex') });
    assert.equal(nic.methodSync(oid, 1), 9n);
    nic.close();
  });
});
