'use strict';

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const fc = require('fast-check');
const { openDriver } = require('../..');
const { mapImage } = require('../../dist/binary/image');
const { closeLater, scratch, shipped, unrulyBytes, withDrivers } = require('./support');

const SEED = Number(process.env.NDIS_OID_SEED ?? 1);
/** Multiplies the number of images that are tried. */
const EFFORT = Number(process.env.NDIS_OID_FUZZ ?? 1);

/** Where the parts of a well-formed image are in its file. */
function layoutOf(file) {
  const header = file.readUInt32LE(60);
  const optional = header + 24;
  const sections = optional + file.readUInt16LE(header + 20);
  const rows = Array.from({ length: file.readUInt16LE(header + 6) }, (_, index) => sections + index * 40);
  const inFile = (address) => {
    const row = rows.findLast((at) => file.readUInt32LE(at + 12) <= address);
    return file.readUInt32LE(row + 20) + address - file.readUInt32LE(row + 12);
  };
  const [imports, relocations, configuration] = [1, 5, 10].map((n) =>
    inFile(file.readUInt32LE(optional + 112 + n * 8)),
  );
  const names = inFile(file.readUInt32LE(imports));
  return { header, optional, sections, imports, names, relocations, configuration };
}

function openBytes(bytes, options) {
  fs.writeFileSync(scratch('nothing.sys'), bytes);
  return closeLater(openDriver(scratch('nothing.sys'), options));
}

/** The part, the offset and width of a field in it, the value to give that, and what is then wrong. */
const DAMAGE = [
  ['header', 0, 2, 0x4550 + 1, /no PE signature/],
  ['header', 6, 2, 0, /0 sections/],
  ['header', 6, 2, 97, /97 sections/],
  ['header', 20, 2, 100, /not that of a 64-bit image/],
  ['header', 22, 2, 0x23, /stripped/],
  ['optional', 16, 4, 0, /entry point/],
  ['optional', 56, 4, 0x4001000, /more than 64 MB/],
  ['optional', 56, 4, 0x2000, /ends outside the image/],
  ['optional', 60, 4, 0x7fffffff, /file ends before its header/],
  ['optional', 120, 4, 0xfffffff0, /table of imports lies outside/],
  ['optional', 148, 4, 0x7fffffff, /before its signature/],
  ['optional', 156, 4, 0x7fffffff, /table of relocations lies outside/],
  ['sections', 20, 4, 0x7fffffff, /before its section .text/],
  ['sections', 52, 4, 0x1000, /overlaps/],
  ['imports', 16, 4, 0xfffffffc, /address lies outside/],
  ['names', 0, 4, 0x7fffffff, /name lies outside/],
  ['relocations', 0, 4, 0x7fffffff, /a relocation lies outside/],
  ['relocations', 4, 4, 0, /wrong size/],
  ['relocations', 8, 2, 0x3000, /type 3/],
  ['configuration', 0x58, 4, 0, /stack cookie lies outside/],
];

withDrivers('the image of a driver binary', () => {
  it('is invalid if any part of it is damaged, which is named', () => {
    for (const [part, offset, width, value, message] of DAMAGE) {
      const file = unrulyBytes();
      file.writeUIntLE(value, layoutOf(file)[part] + offset, width);
      assert.throws(() => openBytes(file), { code: 'ERR_DRIVER_INVALID', message });
    }
  });

  it('is invalid wherever it is cut short', () => {
    const file = unrulyBytes();
    for (let length = 0; length < file.length; length += length < 700 ? 1 : 97) {
      assert.throws(() => mapImage(file.subarray(0, length), 'a.sys'), { code: 'ERR_DRIVER_INVALID' }, `${length}`);
    }
  });

  it('is invalid if it is missing, too large, or no file, and none of that is waited for', () => {
    fs.writeFileSync(scratch('large.sys'), 'MZ');
    fs.truncateSync(scratch('large.sys'), 2 ** 33);
    fs.mkdirSync(scratch('folder.sys'));
    execFileSync('mkfifo', [scratch('pipe.sys')]);
    for (const name of ['large', 'folder', 'pipe', 'missing']) {
      const message = name === 'missing' ? /ENOENT/ : /not a file of at most 64 MB/;
      assert.throws(() => openDriver(scratch(`${name}.sys`)), { code: 'ERR_DRIVER_INVALID', message });
    }
  });

  it('is unsupported if it is for another machine, or is no miniport', () => {
    const patched = (part, offset, value) => {
      const file = unrulyBytes();
      file.writeUInt16LE(value, layoutOf(file)[part] + offset);
      return file;
    };
    for (const [file, message] of [
      [patched('header', 4, 0xaa64), /built for arm64/],
      [patched('header', 4, 0x14c), /built for x86/],
      [patched('optional', 68, 3), /no kernel driver/],
      [fs.readFileSync(shipped('ndisoid.sys')), /not an NDIS 6 miniport, but a protocol driver/],
    ]) {
      assert.throws(() => openBytes(file), { code: 'ERR_DRIVER_UNSUPPORTED', message });
    }
  });

  it('runs with a wrong checksum, which is a finding', () => {
    const rulesOf = (file) => openBytes(file).findings.map(({ rule }) => rule);
    assert.deepEqual(rulesOf(unrulyBytes()), []);
    assert.deepEqual(rulesOf(Buffer.concat([unrulyBytes(), Buffer.of(1)])), ['ImageChecksum']);
  });

  /** Images with a few fields changed, most of them in the parts that are parsed. */
  function mutants() {
    const original = unrulyBytes();
    const inPart = fc.tuple(fc.constantFrom(0, ...Object.values(layoutOf(original))), fc.nat(127));
    const offset = fc.oneof(
      { weight: 4, arbitrary: inPart.map(([a, b]) => a + b * 2) },
      { weight: 1, arbitrary: fc.nat(original.length) },
    );
    const value = fc.oneof(fc.nat(0xffffffff), fc.nat(0x8000), fc.constantFrom(0, 0x7fffffff, 0xfffffff8, 0xffffffff));
    return fc.array(fc.tuple(offset, fc.constantFrom(1, 2, 4), value), { minLength: 1, maxLength: 4 }).map((edits) => {
      const file = Buffer.from(original);
      for (const [at, width, bits] of edits)
        file.writeUIntLE(bits % 256 ** width, Math.min(at, file.length - 4), width);
      return file;
    });
  }

  it('is refused by name, or gives the host only addresses within it, however it is changed', function () {
    this.timeout(this.timeout() * EFFORT);
    const outcomes = new Set();
    const holds = (file) => {
      let image;
      try {
        image = mapImage(file, 'a.sys');
      } catch (error) {
        outcomes.add(error.code);
        return /^ERR_DRIVER_(INVALID|UNSUPPORTED)$/.test(error.code);
      }
      outcomes.add('mapped');
      const { memory, pages, entry, imports } = image;
      const fits = imports.every(({ slot }) => slot + 8 <= memory.length);
      return fits && entry < memory.length && pages.length * 4096 === memory.length;
    };
    fc.assert(fc.property(mutants(), holds), { seed: SEED, numRuns: 500 * EFFORT });
    assert.equal(outcomes.size, 3);
  });

  it('never does worse than stop, however it is changed', function () {
    this.timeout(this.timeout() * EFFORT);
    const holds = (file) => {
      fs.writeFileSync(scratch('nothing.sys'), file);
      let nic;
      try {
        nic = openDriver(scratch('nothing.sys'), { timeoutMs: 1000 });
        nic.requestSync({ oid: 'OID_GEN_VENDOR_DESCRIPTION' });
        nic.unload();
      } catch (error) {
        assert.match(error.code, /^ERR_(DRIVER_|TIMEOUT)/, error.message);
      } finally {
        nic?.close();
      }
    };
    fc.assert(fc.property(mutants(), holds), { seed: SEED, numRuns: 15 * EFFORT });
  });
});
