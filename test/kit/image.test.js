'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { version } = require('../../package.json');
const { DRIVERS, architectures, buildDrivers, root, windowsImports } = require('../../scripts/cross');
const { EXECUTABLE, WRITABLE, Image, brokenRules, knownExports } = require('./image');
const { needsCrossTools } = require('./toolchain');

describe('the import definitions', () => {
  for (const arch of architectures) {
    it(`name only exports of Windows 10 1709 on ${arch}`, () => {
      const defined = windowsImports(arch).flatMap((file) => {
        const [, module, , ...names] = fs.readFileSync(path.join(root, file), 'utf8').trim().split(/\s+/);
        return names.map((name) => `${module.toLowerCase()}!${name}`);
      });
      assert.deepEqual(defined.sort(), knownExports(arch).sort());
    });
  }
});

describe('the driver images', function () {
  needsCrossTools(this);
  const folders = {};
  const read = (arch, file) => fs.readFileSync(path.join(folders[arch], file));
  before(() => {
    for (const arch of architectures) folders[arch] = buildDrivers({ arch });
  });

  for (const arch of architectures) {
    for (const { name, folder, kmdf } of DRIVERS) {
      describe(`${name}.sys for ${arch}`, () => {
        let image;
        before(() => {
          image = new Image(read(arch, `${name}.sys`));
        });

        it("keeps the loader's rules", () => assert.deepEqual(brokenRules(image, arch), []));

        it("has the package's version and its own name", () => {
          assert.equal(image.version(), `${version}.0`);
          for (const text of [`${name}.sys\0`, `${version}\0`])
            assert.ok(image.bytes.includes(text, 0, 'utf16le'), text);
        });

        it('has its own symbols and INF beside it', () => {
          const { file, guid } = image.symbols();
          assert.equal(file, `${name}.pdb`);
          assert.ok(read(arch, file).includes(guid));
          const source = fs.readFileSync(path.join(root, folder, `${name}.inf`), 'latin1');
          assert.deepEqual(read(arch, `${name}.inf`).toString('latin1').split('\r\n'), source.split(/\r?\n/));
        });

        it('binds to KMDF exactly when its INF says so', () => {
          assert.equal(image.imports().includes('wdfldr.sys!WdfVersionBind'), kmdf);
          assert.equal(read(arch, `${name}.inf`).includes('KmdfService'), kmdf);
        });
      });
    }
  }

  it('are not rebuilt when nothing has changed', () => {
    const linked = () => fs.statSync(path.join(root, 'out/obj/ndisoid/x64/ndisoid.sys')).mtimeMs;
    const before = linked();
    buildDrivers({ arch: 'x64' });
    assert.equal(linked(), before);
  });

  describe('break a rule when damaged:', () => {
    const flip = ({ bytes }, at, bits) => bytes.writeInt32LE(bytes.readInt32LE(at) ^ bits, at);
    const remove = (name) => (image) => image.bytes.writeBigUInt64LE(0n, image.directory(name).at);
    const damage = {
      machine: (image) => flip(image, image.header, 1),
      'native subsystem': (image) => flip(image, image.optional + 68, 2),
      checksum: (image) => flip(image, image.sections[0].offset, 1),
      relocations: remove('relocations'),
      NX: (image) => flip(image, image.optional + 70, 0x100),
      'page alignment': (image) => image.bytes.writeUInt32LE(0x200, image.optional + 32),
      'no writable code': (image) => flip(image, image.sections[0].at + 36, WRITABLE),
      'import table outside code': (image) =>
        flip(image, image.sectionOf(image.directory('addresses').address).at + 36, EXECUTABLE),
      'entry point in code': (image) => image.bytes.writeUInt32LE(image.cookie(), image.optional + 16),
      'stack cookie': remove('loadConfig'),
      'unwind data': remove('unwind'),
      'version resource': remove('resources'),
      '1709 imports': ({ bytes }) => bytes.write('ExAllocatePool2\0', bytes.indexOf('ExAllocatePoolWithTag')),
    };
    for (const [rule, apply] of Object.entries(damage)) {
      it(rule, () => {
        const bytes = read('x64', 'ndisoidmp.sys');
        apply(new Image(bytes));
        assert.deepEqual(new Set(brokenRules(new Image(bytes), 'x64')), new Set([rule, 'checksum']));
      });
    }
  });
});
