'use strict';

const assert = require('node:assert/strict');
const { run } = require('./child');

/* global openSimulator, oid */

describe('loading the package', () => {
  it('works twice in one thread, as under a test runner that clears the cache', () => {
    const script = async () => {
      const first = openSimulator();
      for (const file of Object.keys(require.cache)) delete require.cache[file];
      const nics = [first, require('ndis-oid').openSimulator()];
      for (const nic of nics) nic.inject({ oid, delayMs: 5 });
      console.log(await Promise.all(nics.map((nic) => nic.query(oid, { path: 'direct' }))));
    };
    assert.equal(run(script), '[ 0n, 0n ]');
  });

  it('loads neither the addon nor the catalogue on import, and gives `import` the same names', () => {
    const script = async () => {
      const names = Object.keys(require('ndis-oid'));
      const imported = await import('ndis-oid');
      const loaded = Object.keys(require.cache).filter((file) =>
        /\.node$|bindings|catalogue|adapter\.js|adapters/.test(file),
      );
      console.log(JSON.stringify([names.includes('decode'), names.filter((name) => !imported[name]), loaded]));
    };
    assert.equal(run(script), '[true,[],[]]');
  });

  it('shows the eight statuses and a moved entry in the tour', () => {
    const output = run(() => require('./examples/tour'));
    const eight =
      'SUCCESS INVALID_OID NOT_SUPPORTED BUFFER_TOO_SHORT INVALID_LENGTH INVALID_DATA INDICATION_REQUIRED NOT_ACCEPTED';
    assert.equal(output.match(/(?<=^ {2}NDIS_STATUS_)\w+/gm).join(' '), eight);
    assert.match(output, /after +0:0 0:0 0:0 0:0 0:0 0:2 0:0 0:0$/);
  });
});
