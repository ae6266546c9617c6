// npm run test:package [-- mocha's arguments]. Too slow for `npm test`: it packs a release and compiles several times.
'use strict';

const { spawnSync } = require('node:child_process');
const { root } = require('../cross');
const { runMocha } = require('./mocha');

const { passed, failed } = runMocha(
  (args) => spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' }).status,
  ['test/package/*.slow.js', ...process.argv.slice(2)],
);
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
