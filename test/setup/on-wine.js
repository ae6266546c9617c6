// Run by wine.test.js, on a machine that is thrown away. Prints what the real system calls did, as JSON.
'use strict';
const fs = require('node:fs');
const { basename, join } = require('node:path');
const { DRIVERS } = require('../../dist/setup/drivers');
const { planInstall } = require('../../dist/setup/install');
const { execute } = require('../../dist/setup/plan');
const { KEY } = require('../../dist/setup/signing');
const { ownCertificates } = require('../../dist/setup/survey');
const { openSystem } = require('../../dist/setup/windows');
const { cli } = require('../cli/run');

const [folder] = process.argv.slice(2);
const system = openSystem();
const failureOf = (promise) =>
  promise.then(
    () => undefined,
    ({ win32Error }) => win32Error,
  );
const makeCertificate = () =>
  system.createCertificate(KEY, 'CN=ndis-oid test signing 0123abcd', Date.now() - 1e6, Date.now() + 1e9);

async function signature() {
  await system.addCertificate('Root', fs.readFileSync(join(folder, 'signer.der')));
  const statuses = [];
  for (const file of ['signed.sys', 'altered.sys', 'ndisoidmp.sys'])
    statuses.push(await system.trustStatus(join(folder, file)));
  return statuses;
}

async function driverPackage() {
  const inf = join(folder, 'ndisoidmp.inf');
  const published = await system.stagePackage(inf);
  const staged = fs.readFileSync(published).equals(fs.readFileSync(inf));
  await system.unstagePackage(basename(published));
  return { staged, remains: fs.existsSync(published) };
}

/** Wine cannot sign, so this fails after the key has been made. */
async function install() {
  const plan = await planInstall(system, { drivers: DRIVERS, signed: false });
  const { result, steps } = await execute(system, plan, () => {});
  const failure = steps.find((step) => step.result === 'failed').message;
  return {
    result,
    failure,
    hasWorkFolder: fs.existsSync(system.workFolder),
    keyError: await failureOf(makeCertificate()),
  };
}

/** Leaves a part of each kind, as an install that was killed would. */
async function uninstall() {
  const keyError = await failureOf(makeCertificate());
  await system.destroyKey(KEY);
  const certificate = await makeCertificate();
  fs.writeFileSync(join(folder, 'made.der'), certificate);
  for (const store of ['Root', 'TrustedPublisher']) await system.addCertificate(store, certificate);
  await system.createDevice('root\\ndisoidmp');
  await system.createDevice('root\\ndisoidmp2');

  const first = (await cli('uninstall --yes --json')).json;
  const second = (await cli('uninstall --yes --json')).json;
  const left = {
    certificates: await ownCertificates(system),
    otherDevices: await system.findDevices('root\\ndisoidmp2'),
  };
  return { keyError, first, second, left, keyErrorAfter: await failureOf(makeCertificate()) };
}

async function main() {
  const report = {
    doctor: (await cli('doctor --json')).json,
    signature: await signature(),
    driverPackage: await driverPackage(),
    install: await install(),
    uninstall: await uninstall(),
    missingService: await failureOf(system.startService('ndisoid')),
    locked: system.lock() && (await cli('uninstall --yes')).stderr,
  };
  console.log(JSON.stringify(report));
}

main().finally(() => system.close());
