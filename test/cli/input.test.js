'use strict';
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fc = require('fast-check');
const { UsageError } = require('../../dist/cli/exit');
const { extractBytes } = require('../../dist/cli/input/bytes');
const { hexDump } = require('../../dist/cli/output/hex-dump');
const TOOLS = require('./tools');

// The characters of both rows start like more bytes: "12 34 ..." and "ab".
const HEX = '313220333420ff008001280001000000' + '6162';
const SPELLINGS = {
  'plain hex': HEX.toUpperCase(),
  'wrapped hex': `${HEX.slice(0, 20)}\n${HEX.slice(20)}\n`,
  'spaced hex': HEX.replace(/../g, '$& '),
  'hex from a web page': HEX.replace(/../g, '$&\u00a0'),
  'BitConverter output': HEX.match(/../g).join('-'),
  'an escaped string': `"${HEX.replace(/../g, '\\x$&')}"`,
  "Node's Buffer": `<Buffer ${HEX.match(/../g).join(' ')}>`,
  'a C array': `static const UCHAR reply[18] = { /* 0x99 */\n${HEX.replace(/0?(.{1,2}?)(?=(..)*$)/g, '0x$1, ')} // 0x98\n};`,
  'WinDbg db': [
    '0: kd> db ffffd001`23456ff0 L12',
    'ffffd001`23456ff0  31 32 20 33 34 20 ff 00-80 01 28 00 01 00 00 00  12 34 ....(.....',
    'ffffd001`23457000  61 62                                            ab',
    '0: kd> ',
  ].join('\n'),
  'Format-Hex of Windows PowerShell': [
    '',
    '           Path: C:\\temp\\reply.bin',
    '',
    '           00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F',
    '',
    '00000000   31 32 20 33 34 20 FF 00 80 01 28 00 01 00 00 00  12 34 \u00ff.\u0080.(.....',
    '00000010   61 62                                            ab              ',
  ].join('\n'),
  'Format-Hex of PowerShell 7': [
    '   Label: Byte[] (System.Byte[]) <0A1B2C3D>',
    '',
    '\x1b[32;1m          Offset Bytes                                           Ascii\x1b[0m',
    '\x1b[32;1m                 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\x1b[0m',
    '          ------ ----------------------------------------------- -----',
    '0000000000000000 31 32 20 33 34 20 FF 00 80 01 28 00 01 00 00 00 12 34 \u00ff \ufffd\ufffd( \ufffd',
    '0000000000000010 61 62                                           ab',
  ].join('\n'),
  'hexdump -C': [
    '00000000  31 32 20 33 34 20 ff 00  80 01 28 00 01 00 00 00  |12 34 ....(.....|',
    '00000010  61 62                                             |ab|',
    '00000012',
  ].join('\n'),
};

const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  (text) => Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1'),
];

const read = (file, format = 'auto', words = undefined) =>
  extractBytes(Buffer.from(file), { format, words }).bytes.toString('hex');

describe('reading bytes', () => {
  for (const [name, text] of Object.entries(SPELLINGS)) {
    it(`reads ${name} in every encoding`, () => {
      for (const encode of ENCODINGS) assert.equal(read(encode(text)), HEX, encode.toString());
    });
  }

  for (const [tool, output] of Object.entries(TOOLS.printed)) {
    it(`reads what ${tool} printed`, () => {
      for (const encode of ENCODINGS.slice(0, 4)) assert.equal(read(encode(output)), TOOLS.HEX);
    });
  }

  for (const [name, [text, hex]] of Object.entries(TOOLS.written)) {
    it(`reads ${name}`, () => assert.equal(read(text), hex));
  }

  it('reads the dumping tools of this machine, whatever the bytes', function () {
    if (process.platform !== 'linux') this.skip();
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0, 0x20, 0x2d, 0x31, 0x61, 0x7c, 0x3a, 0x27));
    const numRuns = Number(process.env.NDIS_OID_RUNS ?? 6);
    const samples = fc.sample(fc.array(byte, { minLength: 2, maxLength: 40, size: 'max' }), { seed: 1, numRuns });
    for (const input of [...samples.map(Buffer.from), Buffer.concat([Buffer.alloc(100), Buffer.from([1])])]) {
      for (const [tool, ...args] of TOOLS.commands) {
        const { stdout, error } = spawnSync(tool, args, { input });
        if (error?.code !== 'ENOENT') assert.equal(read(stdout), input.toString('hex'), `${tool} ${args}\n${stdout}`);
      }
    }
  });

  it('takes binary files as they are', () => {
    for (const hex of [
      HEX,
      '00000000',
      'ffffffff',
      'dc050000',
      '005056a1b2c3',
      '3c5282414243',
      'fffe0000',
      '31322300',
      '01',
    ]) {
      assert.equal(read(Buffer.from(hex, 'hex')), hex);
    }
  });

  it('reads its own dumps', () => {
    const roundTrip = (bytes) => assert.equal(read(hexDump(bytes).join('\n')), bytes.toString('hex'));
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0x20, 0x2d, 0x31, 0x61));
    fc.assert(fc.property(fc.array(byte, { minLength: 1, maxLength: 50, size: 'max' }).map(Buffer.from), roundTrip), {
      seed: 1,
    });
  });

  for (const [text, cause] of [
    ['', /no bytes/],
    ['0102f', /line 1: '0102f' has an odd number of digits/],
    ['01 02\n03 0g', /line 2: '0g' is not hexadecimal$/],
    ['0x0102, 0x0304', /byte order/],
    ['8001 2800', /byte order/],
    ['0x01, 20', /may be decimal/],
    ['28\n1\n40\n', /may be decimal/],
    ['[10 20]', /may be decimal/],
    ['10 0 0 0', /may be decimal/],
    ['[300, 1]', /'300' is not a byte/],
    ['10, 20', /may be decimal/],
    ['00000000: 00000180 00000001', /byte order is unknown; pass --words little/],
    ['[    1.000000] rx 00000000: 0180 0001', /byte order is unknown/],
    ['0x4010 <b>:\t49\t50', /gdb may show these numbers in decimal/],
    ['$1 = "12\\377"', /gdb leaves bytes out/],
    ['<Buffer 00 00 ... 10 more bytes>', /bytes that were left out/],
    ["b'dc050000'", /hexlify/],
    ["b'\\x01", /cut short/],
    ["b'\\x01', b'\\x02'", /give just one/],
    ['"A"=hex:01\n"B"=dword:00000001', /2 registry values/],
    ['{"ok":false,"status":"NDIS_STATUS_FAILURE","data":""}', /failed with NDIS_STATUS_FAILURE/],
    ['{"format":"x","oids":[]}', /this is a snapshot/],
    ['0000000 0000 0000\n*\n0000100', /hex or octal/],
    ['00000000  00 00\n*\n7ffffff0  01 02', /longer than any OID buffer/],
    ['length: 04\ndata: dc 05 00 00', /line 2: its label/],
    ['length = 04\ndc 05 00 00', /line 2: its label/],
    ['dc050000 01', /wider than a byte/],
    ['3AUAAA==', /--format base64/],
    ['<PR!AB', /--format binary/],
    ['ffffd001`23456780  01 02 ?? ??', /could not read this memory/],
    ['00000000  01 02\n00000010  03 04', /line 2: expected the row at 2/],
    ['05 06 07 08  ....\n00000010  03 04', /line 1: .* not a whole row/],
    ['00000000  00 00\n*\n', /hexdump -v/],
    ['00000000 31 32 20 78 12 x', /bytes or the column of characters/],
    [Buffer.from('\ufeff80 01 28 00 01 00 00 00', 'utf16le').subarray(0, -1), /not whole UTF-8 or UTF-16/],
  ]) {
    it(`names the cause for ${JSON.stringify(String(text))}`, () => assert.throws(() => read(text), cause));
  }

  it('refuses more text than a buffer can need', () => {
    assert.throws(() => read('\n'.repeat(300_000)), /longer than any OID buffer/);
  });

  it('lets the format settle what is ambiguous', () => {
    assert.equal(read('10, 20', 'hex'), '1020');
    assert.equal(read('10, 20', 'decimal'), '0a14');
    assert.equal(read('3AUAAA==', 'base64'), 'dc050000');
    assert.equal(read("b'dc050000'", 'hex'), 'dc050000');
    assert.equal(read('{ 0x00010101, 0x00010102 }', 'auto', 'little'), '0101010002010100');
    assert.equal(read('8001 2800', 'auto', 'big'), '80012800');
    assert.throws(() => read('00000000: 3132  12', 'auto', 'little'), /words are big-endian/);
    assert.equal(read('10', 'binary'), '3130');
    assert.throws(() => read([1, 2], 'hex'), /not hexadecimal/);
  });
});

describe('hostile input', () => {
  const pieces = [
    '00000000',
    '00000010',
    '`',
    ':',
    ' ',
    '  ',
    '\n',
    '\r',
    '0x',
    '\\x',
    'a',
    '01 ',
    '??',
    '-',
    ',',
    '=',
  ];
  const piece = fc.constantFrom(
    ...pieces,
    '/*',
    '*/',
    '*',
    "b'",
    '[',
    ']',
    '\t',
    '|',
    '//',
    '{',
    '"',
    '\x1b[',
    '1;',
    '\ufeff',
    '\x1a',
    '\u2028',
    '\0',
  );

  const bytesOrCause = (input) => {
    try {
      assert.ok(read(input).length / 2 <= (input.includes('*') ? 2 ** 21 : Buffer.byteLength(input)));
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
    }
  };

  it('gives bytes or a cause', () => {
    const text = fc.array(piece, { maxLength: 40, size: 'max' }).map((parts) => parts.join(''));
    const file = fc.oneof(
      fc.uint8Array().map(Buffer.from),
      text,
      text.map((it) => Buffer.from(it, 'utf16le')),
    );
    fc.assert(fc.property(file, bytesOrCause), { seed: 1, numRuns: 2000 });
  });

  // At this length, a pattern that backtracks takes minutes.
  it('is read in one pass, however it repeats itself', () => {
    const text = fc
      .tuple(piece, piece, piece, piece)
      .map(([first, a, b, last]) => first + (a + b).repeat(50_000) + last);
    fc.assert(fc.property(text, bytesOrCause), { seed: 1, numRuns: Number(process.env.NDIS_OID_RUNS ?? 25) });
  });
});
