// The imports and the registry, as a real .sys meets them.
'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { openDriver } = require('../..');
const { buildDriver } = require('../../scripts/cross');
const { closeLater, scratch, withDrivers } = require('../binary/support');

const BORROWER = {
  name: 'borrower',
  sources: ['test/imports/borrower/borrower.c', 'native/simulator/cards/basics.c'],
  defines: ['NDIS_MINIPORT_DRIVER', 'NDIS680_MINIPORT'],
  imports: ['test/imports/borrower/borrowed.def'],
};

function run(settings) {
  fs.copyFileSync(path.join(__dirname, 'borrower/borrower.inf'), scratch('package.inf'));
  const image = buildDriver(BORROWER, { arch: 'x64', folder: scratch('') });
  const nic = closeLater(openDriver(image, { settings, processorGroups: [2, 3], stack: false }));
  nic.unload();
  assert.deepEqual(nic.findings, []);
  return nic.debugOutput;
}

withDrivers('a driver binary that borrows much of the kernel', () => {
  it('is called back, ends its threads, and finds what its INF wrote', () => {
    assert.deepEqual(run(), [
      'context entry Level type 4 of 4: 4',
      'iimnoprt on 5 processors',
      'threads ended with 5050',
      'timer at IRQL 2 on 1:2',
      '100, root\\borrower, a and b, 3 bytes',
    ]);
  });

  it('finds settings of each type in their place', () => {
    const settings = { speed: 7, MatchingDeviceId: 'other', PEERS: ['x', 'yz'], Key: Uint8Array.of(1) };
    assert.equal(run(settings).at(-1), '7, other, x and yz, 1 bytes');
  });
});
