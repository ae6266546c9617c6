'use strict';

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { listOids, oidInfo, statusInfo } = require('../../dist');
const { statusName } = require('../../dist/oids');

describe('looking up OIDs and statuses', () => {
  it('takes an OID as people type it', () => {
    for (const spelling of ['OID_GEN_LINK_STATE', 'gen_link_state', '0x10207', '0X00010207', '66055', 0x10207]) {
      assert.equal(oidInfo(spelling).name, 'OID_GEN_LINK_STATE');
    }
  });

  it('prefers the usual name of a number that has two', () => {
    assert.equal(oidInfo(0x00020101).name, 'OID_GEN_XMIT_OK');
    assert.equal(oidInfo(0x0d01011b).name, 'OID_802_11_ENCRYPTION_STATUS');
    assert.equal(statusName(0xc0010027), 'NDIS_STATUS_INCOMPATIBLE_QOS');
  });

  it('takes a status in hex and in signed or unsigned decimal, and explains it', () => {
    for (const spelling of [0xc0010016, -1073676266, '0xC0010016', '3221291030', '-1073676266', 'buffer_too_short']) {
      assert.equal(statusInfo(spelling).name, 'NDIS_STATUS_BUFFER_TOO_SHORT');
    }
    assert.match(statusInfo(0xc0010016).meaning, /too small/);
    assert.match(statusInfo(0xc0010016).advice, /bytesNeeded/);
  });

  it('names a status where it can, and otherwise spells it in hex', () => {
    assert.deepEqual([0xc00000bb, 0xc0ff1234, 0x1234].map(statusName), [
      'NDIS_STATUS_NOT_SUPPORTED',
      '0xC0FF1234',
      '0x00001234',
    ]);
  });

  it('finds nothing for what is neither a name nor a 32-bit number', () => {
    for (const key of ['', 'constructor', '__proto__', 2 ** 32, -(2 ** 32), 0.5, NaN, '0x', '0x100010207']) {
      assert.deepEqual([oidInfo(key), statusInfo(key)], [undefined, undefined]);
    }
    assert.throws(() => oidInfo(null), TypeError);
  });

  it('has at least 150 typed OIDs of Windows, each with its own number and a meaning', () => {
    const typed = listOids().filter(({ name, typed }) => typed && !name.startsWith('OID_LAB_'));
    assert.ok(typed.length >= 150);
    assert.equal(new Set(typed.map(({ code }) => code)).size, typed.length);
    for (const { name, summary } of typed) assert.match(summary, /^[A-Z].+\.$/, name);
  });

  function modulesLoadedBy(call) {
    const script = `require(${JSON.stringify(require.resolve('../../dist'))})${call}; console.log(Object.keys(require.cache).join())`;
    return execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' });
  }

  it('builds no table on import, and for one OID only a part of the catalogue', () => {
    assert.doesNotMatch(modulesLoadedBy(''), /oids.(catalogue|statuses)/);
    const loaded = modulesLoadedBy(".oidInfo('gen_link_state')");
    assert.match(loaded, /oids.catalogue.link/);
    assert.doesNotMatch(loaded, /oids.catalogue.(offload|untyped)/);
  });

  // The linter follows only `import`, and the tables are loaded by `require`.
  it('has no circle of imports, lazy ones included', () => {
    const finished = new Set();
    const visit = (file, trail) => {
      assert.ok(!trail.includes(file), [...trail, file].map((step) => path.basename(step)).join(' > '));
      if (finished.has(file)) return;
      for (const [, name] of fs.readFileSync(file, 'utf8').matchAll(/require\(["'](\.[^"']*)["']\)/g)) {
        visit(require.resolve(path.resolve(path.dirname(file), name)), [...trail, file]);
      }
      finished.add(file);
    };
    visit(require.resolve('../../dist/oids'), []);
    assert.ok(finished.has(require.resolve('../../dist/oids/catalogue/untyped')));
  });
});
