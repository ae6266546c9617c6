'use strict';
const assert = require('node:assert/strict');
const { missingTools, runNode, windowsPath } = require('../../scripts/wine');
const { buildAddon } = require('../../scripts/wine/addon');

describe("properties in Wine's registry, through its SetupAPI", () => {
  const INITIAL = ['"*rss"="1"', '"Buffers"=dword:00000200'];
  let report;
  before(function () {
    if (missingTools().length > 0) this.skip();
    this.timeout(600_000);
    buildAddon();
    const { status, stdout, stderr } = runNode([windowsPath(require.resolve('./on-wine'))]);
    assert.equal(status, 0, stderr);
    report = JSON.parse(stdout);
  });

  function assertOutcome({ message, ...outcome }, expected, pattern) {
    assert.deepEqual(outcome, { stored: INITIAL, ...expected });
    assert.match(message, pattern);
  }

  it('are read with the device, and an adapter without one is still dumped', () => {
    assert.deepEqual(report.device, {
      hardwareId: 'PCI\\VEN_1234&DEV_5678&REV_01',
      driverVersion: '12.19.2.45',
      driverDate: '2024-03-07',
      provider: 'Müller',
    });
    assert.deepEqual(
      report.properties.map(({ name, description, value, choices, max }) => [
        name,
        description,
        value,
        choices?.length ?? max,
      ]),
      [
        ['*RSS', 'Skalierung für Empfang', '1', 2],
        ['Buffers', '', '512', 4096],
        ['NetworkAddress', '', null, undefined],
      ],
    );
    assert.deepEqual([report.noDevice.code, report.initial], ['ERR_UNSUPPORTED', INITIAL]);
  });

  it('are written with their types, and removed, and the new handle waits for the adapter', () => {
    const stored = ['"*rss"="0"', '"Buffers"=dword:00000400', '"NetworkAddress"="020000000001"'];
    assert.deepEqual(report.changed, { isOpen: false, works: true, stored });
    assert.deepEqual(report.removed.stored, stored.slice(0, 2));
  });

  it('stay as they are without unsafe, without elevation, and when a write fails', () => {
    assert.equal(report.locked, 'ERR_OID_UNSAFE');
    assertOutcome(report.notElevated, { code: 'ERR_ACCESS_DENIED', isOpen: true, works: false }, /administrator/);
    assertOutcome(report.failedWrite, { code: 'ERR_SYSTEM', isOpen: true, works: false }, /RegSetValueEx.*1016/);
  });

  const restored = { code: 'ERR_ADAPTER_RESTART', restored: true, isOpen: false };

  it('are put back when the driver fails to start, or the adapter is late', () => {
    assertOutcome(report.failedStart, { ...restored, works: true }, /problem code 10.*works again/);
    assertOutcome(report.late, { ...restored, works: true }, /After 50 ms.*works again/);
  });

  it('are put back when SetupAPI refuses the restart, as that of Wine does', () =>
    assertOutcome(report.onWine, { ...restored, works: false }, /Restarting the adapter \((SetupDi|DIF_).*still down/));
});
