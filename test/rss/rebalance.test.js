'use strict';
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');

describe('rebalancing a whole RSS table', () => {
  it('takes one IOCTL, and one change of affinity for each CPU', () => {
    // In a process of its own, because the benchmark loads another build of the addon.
    const script = 'require(process.argv[1]).rebalanceRow().then(({ measured }) => console.log(measured))';
    const output = execFileSync(process.execPath, ['-e', script, require.resolve('../../bench/sections/rss')]);
    assert.equal(String(output).trim(), '1 IOCTL, 8 runs, 8 affinity changes');
  });
});
