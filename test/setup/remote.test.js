'use strict';
const assert = require('node:assert/strict');
const { Remote } = require('../../dist/support/remote');

describe('system calls in a process of their own', function () {
  const LONG_MS = 30_000;
  this.timeout(2 * LONG_MS);
  const remote = new Remote(require.resolve('./remote-calls'));
  after(() => remote.close());

  it('carries bytes and errors', async () => {
    assert.deepEqual(await remote.call('echo', [[Buffer.from('abc')]], LONG_MS), [Buffer.from('abc')]);
    await assert.rejects(remote.call('refuse', [], LONG_MS), { code: 'ERR_SYSTEM', win32Error: 577 });
  });

  it('gives up on a call that blocks for ever, and serves the next from a new process', async () => {
    const first = await remote.call('pid', [], LONG_MS);
    await assert.rejects(remote.call('hang', [], 50), { code: 'ERR_TIMEOUT' });
    assert.notEqual(await remote.call('pid', [], LONG_MS), first);
  });

  it('outlives a call that crashes', async () => {
    await assert.rejects(remote.call('crash', [], LONG_MS), { code: 'ERR_SYSTEM', message: /crash ended \(7\)/ });
    assert.equal(await remote.call('echo', [1], LONG_MS), 1);
  });
});
