'use strict';
const assert = require('node:assert/strict');
const { layout } = require('../..');
const { formatQuantity, formatValue } = require('../../dist/cli/output/format');
const { columns } = require('../../dist/cli/output/layout');
const { parseFlow, parseMoves, parseProcessors } = require('../../dist/cli/input/rss');
const { parseValue } = require('../../dist/cli/input/words');

const { boolean, bytes, enumeration, flags, list, processor, struct, u32, u64, unit } = layout;
const sample = struct({
  speed: unit('bit/s', u64),
  duplex: enumeration({ half: 1, full: 2 }, { prefix: 'MediaDuplexState' }),
  filter: flags({ directed: 1, allMulticast: 4 }),
  inner: struct({ on: boolean(), key: bytes(2) }),
  rows: list(struct({ id: u32, cpu: processor })),
});
const parse = (line, base) => parseValue(sample, line.split(' '), base);

describe('values for people', () => {
  it('have units, and lose no digit', () => {
    for (const [value, name, text] of [
      [10_000_000_000n, 'bit/s', '10 Gbit/s'],
      [2_500_000_001n, 'bit/s', '2.500000001 Gbit/s'],
      [0, 'bit/s', '0 bit/s'],
      [1, 'bytes', '1 byte'],
      [1500, 'bytes', '1500 bytes'],
      [2n ** 53n + 1n, 'bytes', '9,007,199,254,740,993 bytes (8.0 PiB)'],
    ]) {
      assert.equal(formatQuantity(value, name), text);
    }
  });

  it('are aligned through nested structures and lists', () => {
    const rows = [{ id: 7, cpu: { group: 1, number: 2 } }];
    const value = {
      speed: null,
      duplex: 9,
      filter: ['directed', 0x80],
      inner: { on: true, key: Buffer.from([1, 2]) },
      rows,
    };
    assert.deepEqual(formatValue('TITLE', sample, value), [
      'TITLE',
      '  speed    unknown',
      '  duplex   9',
      '  filter   directed, 0x80',
      '  inner',
      '    on     yes',
      '    key    0102',
      '  rows',
      '    [0]',
      '      id   7',
      '      cpu  1:2',
    ]);
  });

  it('are aligned beside wide characters and colour', () => {
    assert.deepEqual(
      columns([
        ['以太网', 'a'],
        ['\x1b[1mEth\x1b[0m', 'b'],
      ]),
      ['以太网  a', '\x1b[1mEth\x1b[0m     b'],
    );
  });
});

describe('values as words', () => {
  it('are read in the spellings that people use', () => {
    assert.deepEqual(parse('Speed=2.5G duplex=MediaDuplexStateFull filter=directed ALL_MULTICAST|0x80 inner.on=off'), {
      speed: '2500000000',
      duplex: 'full',
      filter: ['directed', 'allMulticast', 0x80],
      inner: { on: false },
    });
  });

  it('change only what they name', () => {
    const base = { speed: 1n, rows: [{ id: 1 }] };
    assert.deepEqual(parse('rows[0].cpu=1:2', base), { speed: 1n, rows: [{ id: 1, cpu: { group: 1, number: 2 } }] });
  });

  it('are refused with the cause', () => {
    assert.throws(() => parse('duplx=full'), /Did you mean duplex/);
    assert.throws(() => parse('duplex=both'), /Choose from half, full/);
    assert.throws(() => parse('inner.on=maybe'), /yes or no/);
    assert.throws(() => parse('inner=1'), /inner.FIELD=VALUE/);
    assert.throws(() => parse('rows[999999999].id=1'), /no member/);
    assert.throws(() => parse('__proto__.x=1'), /not a field/);
    assert.throws(() => parse('{speed:1}'), /shell may have taken its quotes/);
  });

  it('name CPUs, moves and flows', () => {
    assert.deepEqual(parseProcessors(['0-1,50', '1:2']), [0, 1, 50, { group: 1, number: 2 }]);
    assert.deepEqual(parseMoves(['4-5=2', 'default=3']), [
      { index: 4, to: 2 },
      { index: 5, to: 2 },
      { index: 'default', to: 3 },
    ]);
    const flow = { protocol: 'udp', source: 'fe80::1', sourcePort: 53, destination: '::1', destinationPort: 0 };
    assert.deepEqual(parseFlow(['UDP', '[fe80::1]:53', '[::1]:0']), flow);
    assert.equal(parseFlow(['fe80::1:53', '::1']).source, 'fe80::1:53');
    for (const word of ['3-1', '0-99999999999', 'x']) assert.throws(() => parseProcessors([word]), /not a CPU/);
    assert.throws(() => parseFlow(['1.2.3.4:5', '1.2.3.4']), /both ports/);
  });
});
