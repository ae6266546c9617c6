// A mocha suite for a card on a test machine. NIC names the adapter; without it, the simulator stands in.
//   $env:NIC = 'Ethernet 2'; npx mocha adapter.test.js
// It loads everything with import(), so that it works unchanged in a CommonJS project and in an ES module one.
/* global describe, before, after, it */
'use strict';

describe(process.env.NIC ?? 'the simulator', function () {
  this.timeout(120_000);
  let assert, nic;

  before(async () => {
    assert = (await import('node:assert/strict')).default;
    const { Test } = await import('mocha');
    const { check, open, openSimulator } = await import('ndis-oid');
    nic = process.env.NIC ? open(process.env.NIC) : openSimulator();

    const { stopped, results } = await check(nic);
    assert.ifError(stopped);
    for (const { id, title, outcome, failures, doubts } of results) {
      const problems = [...failures, ...doubts].map(({ message, command }) => `${message} Repeat: ${command}`);
      const test = new Test(`${id}: ${title}`, function () {
        assert.deepEqual(problems, []);
        if (outcome === 'skipped') this.skip();
      });
      this.addTest(test);
    }
  });
  after(() => nic?.close());

  it('has a link of at least 1 Gbit/s', async () => {
    const { mediaConnectState, xmitLinkSpeed } = await nic.query('OID_GEN_LINK_STATE');
    assert.equal(mediaConnectState, 'connected');
    assert.ok(xmitLinkSpeed >= 1_000_000_000n);
  });
});
