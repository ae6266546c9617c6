'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const SIZES = { 'unsigned char': 1, char: 1, 'unsigned short': 2, 'unsigned int': 4, 'unsigned long long': 8 };
const alignUp = (offset, align) => Math.ceil(offset / align) * align;

/** The constants and structures of headers that use nothing but plain integers, laid out as a C compiler does. */
function readHeaders(...files) {
  const text = files.map((file) => fs.readFileSync(path.join(__dirname, '../..', file), 'utf8')).join('\n');
  const source = text.replace(/\/\*.*?\*\//gs, '');
  const constants = {};
  for (const [, name, value] of source.matchAll(/^#define (\w+) +(\S+) *$/gm)) {
    constants[name] = value.startsWith('"') ? JSON.parse(value) : Number(value);
  }
  const types = Object.fromEntries(Object.entries(SIZES).map(([name, size]) => [name, { size, align: size }]));
  for (const [, name, body] of source.matchAll(/typedef struct (\w+) \{(.*?)\}/gs)) {
    const struct = { size: 0, align: 1 };
    for (const member of body.split(';').slice(0, -1)) {
      const [, type, field, count = 1] = /^([\w ]+) (\w+)(?:\[(\w+)\])?$/.exec(member.trim());
      struct[field] = alignUp(struct.size, types[type].align);
      struct.size = struct[field] + types[type].size * (constants[count] ?? Number(count));
      struct.align = Math.max(struct.align, types[type].align);
    }
    types[name] = { ...struct, size: alignUp(struct.size, struct.align) };
  }
  return { constants, types };
}

describe("the library's wire figures", () => {
  const { constants, types } = readHeaders(
    'driver/include/ndisoid_wire.h',
    'driver/include/ndisoid_lab.h',
    'driver/include/ndisoid_rss.h',
    'native/simulator/machine_wire.h',
    'native/binary/channel.h',
  );

  /** A table's name is the prefix of its constants, in the plural where the singular is a structure's name. */
  function inC(name, key) {
    return name in types ? types[name][key] : constants[`${name.replace(/COMMANDS$/, 'COMMAND')}_${key.toUpperCase()}`];
  }

  for (const module of ['ioctl/wire', 'simulator/wire', 'binary/wire', 'adapter/lab/wire']) {
    it(`in ${module} are those of the C headers`, () => {
      const figures = Object.entries(require(`../../dist/${module}`)).filter(
        ([, value]) => typeof value !== 'function',
      );
      assert.ok(figures.length > 0);
      for (const [name, value] of figures) {
        const expected =
          typeof value === 'object'
            ? Object.fromEntries(Object.keys(value).map((key) => [key, inC(name, key)]))
            : constants[name];
        assert.deepEqual({ [name]: value }, { [name]: expected });
      }
    });
  }
});
