'use strict';

const assert = require('node:assert/strict');
const { check, dump, openSimulator, openSnapshot } = require('../..');
const { closeLater, contract } = require('../contract/support');

contract('check on an adapter that cannot answer', () => {
  for (const control of ['sleep', 'surpriseRemove']) {
    it(`neither fails nor passes the driver after ${control}`, async () => {
      const nic = closeLater(openSimulator({ card: 'rssv2' }));
      nic[control]();
      const { ok, failed, inconclusive } = await check(nic, { rules: ['oid', 'value'], retryMs: 0 });
      assert.deepEqual([ok, failed, inconclusive > 0], [false, 0, true]);
    });
  }

  it('is inconclusive where the system route failed a mandatory query', async () => {
    const snapshot = { ...(await dump(closeLater(openSimulator()))), via: 'system' };
    const error = { code: 'ERR_QUERY_FAILED', message: 'It failed.', win32Error: 31 };
    const oids = snapshot.oids.map(({ name, code, ...rest }) => ({
      name,
      code,
      ...(name === 'OID_GEN_VENDOR_ID' ? { error } : rest),
    }));
    const verdictOn = async (source) => (await check(closeLater(openSnapshot(source)), { rules: ['oid', 'value'] })).ok;
    assert.deepEqual([await verdictOn(snapshot), await verdictOn({ ...snapshot, oids })], [true, false]);
  });
});
