'use strict';

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { decodeAt, encodeWith, locate } = require('../../dist/oids');
const { toJson } = require('../../dist/support/text/json');
const { arbitrary } = require('./arbitrary');
const { bufferLayouts, definitions } = require('./layouts');

const SEED = 680;
const RUNS = Number(process.env.NDIS_OID_RUNS ?? 25);
const MARGIN = 64;

/** Decodes from the middle of a larger buffer, so that a read past either end shows as a dependence on `filler`. */
function decodeWithin(layout, bytes, filler) {
  const memory = new Uint8Array(bytes.length + 2 * MARGIN).fill(filler);
  memory.set(bytes, MARGIN);
  try {
    return { value: decodeAt('it', layout, new DataView(memory.buffer), MARGIN, MARGIN + bytes.length) };
  } catch (error) {
    if (error.code !== 'ERR_DECODE') throw error;
    assert.deepEqual(error.data, Buffer.from(bytes));
    return { message: error.message };
  }
}

/** A valid buffer with a few words overwritten and its end cut: this gets past the header, which noise does not. */
function damaged(layout) {
  const word = fc.oneof(fc.constantFrom(0, 1, 4, 0x7fffffff, 0xffffffff, 0xfffffff0), fc.nat(2000));
  return fc
    .tuple(arbitrary(layout), fc.array(fc.tuple(fc.nat(), word), { maxLength: 4 }), fc.option(fc.nat(), { freq: 2 }))
    .map(([value, edits, cut]) => {
      const bytes = encodeWith(layout, value);
      const words = bytes.length >>> 2;
      if (words > 0) for (const [place, edit] of edits) bytes.writeUInt32LE(edit, (place % Math.min(words, 48)) * 4);
      return bytes.subarray(0, cut === null ? undefined : cut % (bytes.length + 1));
    });
}

function forEveryLayout(property, numRuns) {
  for (const [layout, name] of bufferLayouts) {
    try {
      fc.assert(property(layout), { seed: SEED, numRuns });
    } catch (error) {
      throw new Error(`${name}: ${error.message}\n${error.cause?.stack}`, { cause: error });
    }
  }
}

describe('every layout of the catalogue', function () {
  this.timeout(RUNS * 4000);

  it('decodes what it encodes, and takes its JSON form back', () => {
    forEveryLayout(
      (layout) =>
        fc.property(arbitrary(layout), (value) => {
          const bytes = encodeWith(layout, value);
          const expected = layout.header?.variable
            ? { ...value, header: { ...value.header, size: bytes.length } }
            : value;
          assert.deepEqual(decodeWithin(layout, bytes, 0xff), { value: expected });
          assert.deepEqual(encodeWith(layout, JSON.parse(toJson(value))), bytes);
        }),
      RUNS,
    );
  });

  it('makes a value or ERR_DECODE of any bytes, reads only those, and gives a value in proportion to them', () => {
    forEveryLayout(
      (layout) =>
        fc.property(
          fc.oneof(fc.uint8Array({ maxLength: 300, size: 'max' }), damaged(layout), damaged(layout)),
          (bytes) => {
            const result = decodeWithin(layout, bytes, 0x00);
            assert.deepEqual(decodeWithin(layout, bytes, 0xff), result);
            assert.ok(toJson(result).length < 1000 + 200 * bytes.length);
          },
        ),
      RUNS * 2,
    );
  });

  it('locates each value of a reply in bytes that decode to it', () => {
    for (const { name, query } of definitions.filter((definition) => definition.query)) {
      for (const value of fc.sample(arbitrary(query), { seed: SEED, numRuns: 5 })) {
        const bytes = encodeWith(query, value);
        const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
        for (const { path, layout, start, end } of locate(name, bytes)) {
          assert.deepEqual(
            layout.read(view, start, end),
            path.reduce((outer, key) => outer[key], value),
            `${name} ${path}`,
          );
        }
      }
    }
  });
});
