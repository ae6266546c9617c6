// npm's prepare step: compiles the library in a clone, and in the temporary one that npm makes of a git URL.
'use strict';

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const { npm_config_global_prefix: globalPrefix, npm_execpath: npm } = process.env;

/** @param {string[]} args */
function node(...args) {
  // Standard output is for npm's own result, such as the name of a tarball.
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(1);
}

/** @param {string} file */
const readJson = (file) => JSON.parse(fs.readFileSync(path.join(root, file), 'utf8'));

/**
 * To prepare a git URL, npm runs `npm install` in the clone, and lets that inherit `--global`. The inner run then
 * replaces the package's new folder, dependencies and all, with a link to the clone, which is about to be deleted.
 * This puts a real folder back, for npm to unpack into.
 */
function undoGlobalLink() {
  const isInnerRun = process.env._PACOTE_NO_PREPARE_ !== undefined;
  if (!globalPrefix || isInnerRun || !/[\\/]tmp[\\/]git-clone[^\\/]*$/.test(root)) return;
  const modules = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const installed = path.join(globalPrefix, modules, readJson('package.json').name);
  if (!fs.existsSync(installed) || fs.realpathSync(installed) !== fs.realpathSync(root)) return;
  fs.unlinkSync(installed);
  for (const [folder, { dev }] of Object.entries(readJson('package-lock.json').packages)) {
    const from = path.join(root, folder);
    if (folder && !dev && fs.existsSync(from)) fs.cpSync(from, path.join(installed, folder), { recursive: true });
  }
}

const compiler = path.join(root, 'node_modules', 'typescript', 'bin', 'tsc');
// A global install of a folder installs none of its development dependencies.
if (npm && !fs.existsSync(compiler)) {
  node(npm, 'ci', '--no-global', '--location=project', `--prefix=${root}`, '--include=dev', '--ignore-scripts');
}
node(compiler);
undoGlobalLink();
