'use strict';
const assert = require('node:assert/strict');
const { checkChanges } = require('../../dist/properties/changes');
const { isoDate, parseProperties } = require('../../dist/properties/params');

const rows = (key, values) => Object.entries(values).map(([name, value]) => ({ key, name, value }));
const param = (name, values) => rows(`NDI\\params\\${name}`, values);

const PROPERTIES = parseProperties([
  ...rows('', { '*jumbopacket': '9014', Mask: 255, Undeclared: '1' }),
  ...param('*JumboPacket', { ParamDesc: 'Jumbo Packet', type: 'ENUM', default: '1514' }),
  ...param('*JumboPacket\\enum', { 9014: '9014 Bytes', 1514: 'Disabled' }),
  ...param('*ReceiveBuffers', { Type: 'int', Default: '512', Min: '80', Max: '4096', Step: '8', Base: '10' }),
  ...param('Mask', { Type: 'dword', Base: '16', Min: '0', Max: 'FFFF', Optional: 1 }),
  ...param('NetworkAddress', { Type: 'edit', LimitText: '12', Optional: '1', Default: '' }),
  ...param('Word', { Type: 'Word' }),
  ...param('*Word', { Type: 'long', ParamDesc: 'Jumbo Packet' }),
  ...param('Hidden', { Default: '1' }),
]);

describe('the properties in a registry key', () => {
  it('are those that Ndi\\Params declares with a type, in any case', () => {
    const plain = { description: '', type: 'number', value: null, default: null, optional: false };
    assert.deepEqual(PROPERTIES, [
      {
        ...{
          name: '*JumboPacket',
          description: 'Jumbo Packet',
          type: 'enum',
          value: '9014',
          default: '1514',
          optional: false,
        },
        choices: [
          { value: '1514', description: 'Disabled' },
          { value: '9014', description: '9014 Bytes' },
        ],
      },
      { ...plain, name: '*ReceiveBuffers', default: '512', min: 80, max: 4096, step: 8 },
      { ...plain, name: '*Word', description: 'Jumbo Packet', min: -(2 ** 31), max: 2 ** 31 - 1 },
      { ...plain, name: 'Mask', value: 'FF', optional: true, min: 0, max: 0xffff, base: 16 },
      { ...plain, name: 'NetworkAddress', type: 'text', default: '', optional: true, maxLength: 12 },
      { ...plain, name: 'Word', min: 0, max: 0xffff },
    ]);
  });

  for (const [word, given, name, written] of [
    ['jumbopacket', 'disabled', '*JumboPacket', '1514'],
    ['*JumboPacket', 9014, '*JumboPacket', '9014'],
    ['ReceiveBuffers', '0x100', '*ReceiveBuffers', '256'],
    ['Mask', 4096, 'Mask', '1000'],
    ['Mask', '1000', 'Mask', '1000'],
    ['Mask', null, 'Mask', null],
    ['word', true, 'Word', '1'],
    ['*word', '-5', '*Word', '-5'],
    ['NetworkAddress', '020000000001', 'NetworkAddress', '020000000001'],
  ]) {
    it(`take ${word}=${JSON.stringify(given)} as ${written}`, () =>
      assert.deepEqual([...checkChanges(PROPERTIES, [[word, given]])], [[name, written]]));
  }

  for (const [changes, message] of [
    [{ JumboPacket: 9000 }, /cannot be 9000. It takes 1514 \(Disabled\), 9014 \(9014 Bytes\)/],
    [{ ReceiveBuffers: 84 }, /80 to 4096 in steps of 8/],
    [{ ReceiveBuffers: 4104 }, /80 to 4096/],
    [{ ReceiveBuffers: 72 }, /80 to 4096/],
    [{ ReceiveBuffers: '1e3' }, /cannot be/],
    [{ ReceiveBuffers: '' }, /cannot be/],
    [{ Word: 1.5 }, /cannot be/],
    [{ Word: NaN }, /must be a string, a number/],
    [{ Word: undefined }, /must be a string, a number/],
    [{ Mask: 0x10000 }, /0x0 to 0xFFFF/],
    [{ NetworkAddress: '02-00-00-00-00-01' }, /up to 12 characters/],
    [{ NetworkAddress: 'a\0b' }, /cannot be/],
    [{ ReceiveBuffers: null }, /not optional/],
    [{ Undeclared: 1 }, /no property/],
    [{ '': 1 }, /no property/],
    [{ RecieveBuffers: 80 }, /Did you mean \*ReceiveBuffers\?/],
    [{ 'Jumbo Packet': 1514 }, /can be \*JumboPacket or \*Word/],
    [{ Mask: 1, MASK: 2 }, /given twice/],
  ]) {
    it(`refuse ${JSON.stringify(Object.entries(changes))}`, () =>
      assert.throws(() => checkChanges(PROPERTIES, Object.entries(changes)), message));
  }

  it('have their date spelt in one way', () =>
    assert.deepEqual(['3-7-2024', '03/07/2024', undefined].map(isoDate), ['2024-03-07', '2024-03-07', null]));
});
