'use strict';

const assert = require('node:assert/strict');
const { deedRequest, openUnruly, withDrivers } = require('./support');

function wordsOf(nic, options) {
  const { data } = nic.requestSync(deedRequest(options));
  return Array.from({ length: 8 }, (_, index) => Number(data.readBigUInt64LE(index * 8)));
}

withDrivers('machine code that is compiled for the Windows kernel', () => {
  it('has the IRQL in CR8, and its DPCs run when it lowers that', () => {
    assert.deepEqual(wordsOf(openUnruly('cr8')).slice(0, 5), [0, 2, 0, 234, 0]);
  });

  it('reads clocks that run from KUSER_SHARED_DATA', () => {
    const nic = openUnruly('clocks');
    const start = Date.now();
    const [systemTime, sharedUptime, uptime] = wordsOf(nic);
    const unixMs = systemTime / 1e4 + Date.UTC(1601, 0);
    assert.ok(unixMs > start - 2000 && unixMs < Date.now() + 2, new Date(unixMs).toISOString());
    assert.ok(sharedUptime <= uptime && uptime - sharedUptime < 2e7);
  });

  it('finds its processor and thread through gs', () => {
    const nic = openUnruly('processor', { processorGroups: [4, 8] });
    assert.deepEqual(wordsOf(nic, { path: 'synchronous', processor: { group: 1, number: 5 } }).slice(0, 3), [9, 5, 1]);
    assert.deepEqual(wordsOf(nic, { path: 'synchronous', processor: { group: 0, number: 2 } }).slice(0, 3), [2, 2, 1]);
  });

  it('gets back the registers that Windows preserves', () => {
    assert.deepEqual(wordsOf(openUnruly('registers')).slice(0, 4), [11, 12, 13, 14]);
  });

  it('passes any number of arguments to a variadic import, and what it prints stays text', () => {
    const nic = openUnruly('print');
    nic.requestSync(deedRequest());
    assert.deepEqual(nic.debugOutput, ['1 two three 400000004 5 6 7 8', '\\u001b[2J']);
  });

  it("has its imported variables, and a stack cookie other than the linker's", () => {
    const [hasVariable, cookie] = wordsOf(openUnruly('data'));
    assert.equal(hasVariable, 1);
    assert.ok(cookie !== 0x2b992ddfa232 && cookie > 0 && cookie < 2 ** 48);
  });

  it('can have a frame of several pages', () => {
    assert.equal(wordsOf(openUnruly('frame'))[0], 7);
  });
});
