'use strict';
const assert = require('node:assert/strict');
const { decodeText } = require('../../dist/support/text/decode');
const { toJson } = require('../../dist/support/text/json');
const { printable } = require('../../dist/support/text/printable');
const { closest } = require('../../dist/support/text/suggest');

describe('text', () => {
  it('escapes what a terminal would act on, and nothing else', () => {
    assert.equal(printable('a\nb\x1b[2J\x9b\u202e\ud800'), 'a\\nb\\u001b[2J\\u009b\\u202e\\ud800');
    assert.equal(printable('以太网 \\Device\\😀'), '以太网 \\Device\\😀');
  });

  it('writes exact, ASCII-only JSON', () => {
    const value = { count: 2n ** 53n + 1n, key: Buffer.from([1, 255]), name: '以\x9b' };
    assert.equal(toJson(value), '{"count":"9007199254740993","key":"01ff","name":"\\u4ee5\\u009b"}');
  });

  it('decodes files as Windows saves them', () => {
    for (const text of ['{以\r\n}', '\ufeff{以\r\n}']) {
      const utf16 = () => Buffer.from(text, 'utf16le');
      for (const file of [Buffer.from(text), utf16(), utf16().swap16()]) assert.equal(decodeText(file), '{以\n}');
    }
  });

  it('does not guess at code pages, cut files or binary data', () => {
    for (const hex of ['636166e9', 'fffe7b007d', '01000000'])
      assert.equal(decodeText(Buffer.from(hex, 'hex')), undefined);
  });

  it('suggests names for slips and fragments only', () => {
    const names = ['OID_GEN_LINK_STATE', 'OID_GEN_LINK_SPEED', 'OID_GEN_STATISTICS'];
    assert.deepEqual(closest('gen_lnk_state', names), ['OID_GEN_LINK_STATE']);
    assert.deepEqual(closest('link', names), names.slice(0, 2));
    assert.deepEqual(closest('banana', names), []);
  });
});
