'use strict';
// scripts/test/drivers.js runs this, on a folder of other people's drivers.

const path = require('node:path');
const { printable } = require('../../dist/support/text/printable');
const { driverContract } = require('./contract');

const { folder, images } = JSON.parse(process.env.NDIS_OID_DRIVERS);

function summarize(image, { passed, failed, skipped, results, findings }) {
  const failures = results.filter(({ outcome }) => outcome === 'failed').map(({ id }) => id);
  const lines = [
    `check: ${passed} passed, ${failed} failed, ${skipped} skipped`,
    `failed: ${failures.join(', ') || 'none'}`,
    `findings: ${[...new Set(findings.map(({ rule }) => rule))].join(', ') || 'none'}`,
  ];
  return [printable(image), ...lines].join('\n  ');
}

const summaries = [];
after(() => console.log(`\n\n${summaries.join('\n')}`));

for (const image of images) {
  describe(printable(image), function () {
    this.timeout(300_000);
    driverContract(
      () => path.join(folder, image),
      (report) => summaries.push(summarize(image, report)),
    );
  });
}
