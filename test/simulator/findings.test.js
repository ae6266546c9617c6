// The rules of NDIS that stop the project's own drivers, and that a driver binary lives through.
'use strict';

const assert = require('node:assert/strict');
const { openDriver } = require('../..');
const { buildDriver } = require('../../scripts/cross');
const { closeLater, withDrivers } = require('../binary/support');

const SLOPPY = {
  name: 'sloppy',
  sources: ['test/drivers/sloppy.c', 'native/simulator/cards/basics.c'],
  defines: ['NDIS_MINIPORT_DRIVER', 'NDIS680_MINIPORT'],
  includes: ['native/simulator/cards', 'driver/control'],
};

let file;
const open = () =>
  closeLater(openDriver((file ??= buildDriver(SLOPPY, { arch: 'x64', folder: 'out/test' })), { unsafe: true }));

withDrivers('a sloppy driver binary', () => {
  it('works, and has a finding for each rule that it breaks', async () => {
    const nic = open();
    assert.deepEqual(await nic.query('OID_GEN_DRIVER_VERSION'), { major: 6, minor: 0 });
    assert.equal((await nic.request({ oid: 'OID_GEN_VENDOR_ID' })).data.toString('hex'), '07000000');
    assert.equal((await nic.query('OID_GEN_LINK_STATE')).mediaConnectState, 'disconnected');
    const synchronous = await nic.request({ oid: 'OID_GEN_VENDOR_ID', path: 'synchronous' });
    assert.equal(synchronous.status, 'NDIS_STATUS_NOT_SUPPORTED');
    for (const change of ['sleep', 'wake', 'surpriseRemove', 'halt']) nic[change]();

    const found = nic.findings.map(({ rule, detail }) => `${rule}: ${detail}`).join('\n');
    for (const finding of [
      /BadCharacteristics: .*lacks a handler/,
      /BadAttributes: .*NDIS_WDM_DRIVER/,
      /BadAttributes: .*8021P/,
      /BadObjectHeader: NdisMSetMiniportAttributes was given type 0x00/,
      /BadHandle: NdisRegisterDeviceEx/,
      /SupportedRevision: /,
      /BadIndication: .*SourceHandle/,
      /OidWrongPath: /,
      /StrayCompletion: /,
      /MustSucceed: OID_PNP_QUERY_POWER/,
    ]) {
      assert.match(found, finding);
    }
    assert.deepEqual([nic.stop, nic.state], [undefined, 'halted']);
  });

  it('cannot be reset without a handler, and is never halted after a shutdown', () => {
    const nic = open();
    assert.throws(() => nic.reset(), { code: 'ERR_UNSUPPORTED' });
    nic.shutdown();
    nic.halt();
    // A halt would have paused it first.
    assert.deepEqual([nic.state, nic.findings.some(({ rule }) => rule === 'StrayCompletion')], ['off', false]);
  });
});
