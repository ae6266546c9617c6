// npm run test:drivers -- FOLDER [mocha's arguments]. Runs the contract of driver binaries on each .sys below FOLDER.
'use strict';

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { build } = require('../build');
const { root } = require('../cross');
const { runMocha } = require('./mocha');

/** @param {string} message */
function refuse(message) {
  console.error(message);
  return 2;
}

function main() {
  const [given, ...mochaArgs] = process.argv.slice(2);
  if (given === undefined) return refuse('Usage: npm run test:drivers -- FOLDER');
  // npm has changed to the package's folder.
  const folder = path.resolve(process.env.INIT_CWD ?? '', given);
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return refuse(`${folder} is not a folder.`);
  const images = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => /\.sys$/i.test(name));
  if (images.length === 0) return refuse(`There is no .sys file in ${folder} or below it.`);

  build();
  const env = { ...process.env, NDIS_OID_DRIVERS: JSON.stringify({ folder, images: images.sort() }) };
  const { passed, failed } = runMocha(
    (args) => spawnSync(process.execPath, args, { cwd: root, env, stdio: 'inherit' }).status,
    ['test/binary/packages.js', ...mochaArgs],
  );
  console.log(`${passed} passed, ${failed} failed`);
  return failed > 0 || passed === 0 ? 1 : 0;
}

process.exitCode = main();
