// npm run lint [-- CHECK... FILE...]: the type checker, the linters and the formatters. Any warning fails.
'use strict';

const { execFile, execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { root, findTool } = require('./cross/tools');
const { targetFlags } = require('./cross/target');

/** @typedef {{ label: string, command: string, args: string[] }} Job */

const NDIS = ['NDIS_MINIPORT_DRIVER', 'NDIS680_MINIPORT', 'NDIS680', 'NDIS_WDM'];
const INCLUDES = [
  'driver/include',
  'driver/control',
  'driver/miniport',
  'native',
  'native/simulator',
  'native/simulator/cards',
];
const NODE_API = ['node_modules/node-addon-api', 'node_modules/node-api-headers/include'];
/** Sources that include windows.h, whatever the machine. */
const WINDOWS_ONLY = /^(native\/(setup|windows)|test\/wine)\/|win32|windows/;

const words = process.argv.slice(2);
const chosenFiles = words.filter((word) => /[./]/.test(word));
const chosenChecks = words.filter((word) => !chosenFiles.includes(word));

/** @param {string[]} extensions */
function sources(...extensions) {
  const args = ['ls-files', '-z', '--cached', '--others', '--exclude-standard', ...chosenFiles];
  const files = execFileSync('git', args, { cwd: root, encoding: 'utf8' }).split('\0');
  return files.filter((file) => extensions.includes(path.extname(file)) && fs.existsSync(path.join(root, file)));
}

/** @type {(files: string[], job: (files: string[]) => Job) => Job[]} */
const unlessEmpty = (files, job) => (files.length > 0 ? [job(files)] : []);

/** @type {(label: string, script: string, args: string[]) => Job} */
const nodeJob = (label, script, args) => ({
  label,
  command: process.execPath,
  args: [path.join(root, 'node_modules', script), ...args],
});

/** @type {(tool: string, args: string[]) => Job} */
const llvmJob = (tool, args) => ({ label: tool, command: findTool(tool) ?? tool, args });

/** clang 16 does not find the C++ library in Debian's MinGW by itself. */
function mingwFlags() {
  const library = execFileSync('x86_64-w64-mingw32-g++-posix', ['-print-file-name=include/c++'], { encoding: 'utf8' });
  const folders = [library.trim(), path.join(library.trim(), 'x86_64-w64-mingw32')];
  return { target: ['--target=x86_64-w64-mingw32'], cxx: folders.flatMap((folder) => ['-isystem', folder]) };
}

/** @param {string} file */
function compilerFlags(file) {
  const common = ['-Wall', '-Wextra', ...INCLUDES.map((folder) => `-I${folder}`)];
  if (/^(driver|test\/binary\/unruly)\//.test(file)) return [...common, ...targetFlags({ arch: 'x64', defines: NDIS })];
  const { target, cxx } = WINDOWS_ONLY.test(file) ? mingwFlags() : { target: [], cxx: [] };
  const language = file.endsWith('.c')
    ? ['-std=gnu11', '-fshort-wchar']
    : ['-std=c++17', '-DNAPI_CPP_EXCEPTIONS', ...cxx];
  const nodeApi = NODE_API.flatMap((folder) => ['-isystem', folder]);
  return [...common, ...target, ...language, ...nodeApi, '-Idriver/kit', ...NDIS.map((name) => `-D${name}`)];
}

/** @type {Record<string, () => Job[]>} */
const CHECKS = {
  // In this order: the scripts import the declarations that the first writes.
  tsc: () => ['.', 'scripts'].map((project) => nodeJob('tsc', 'typescript/bin/tsc', ['-p', project])),
  eslint: () =>
    unlessEmpty(sources('.ts', '.js', '.mjs'), (files) =>
      nodeJob('eslint', 'eslint/bin/eslint.js', ['--max-warnings=0', ...files]),
    ),
  prettier: () =>
    unlessEmpty(sources('.ts', '.js', '.mjs'), (files) =>
      nodeJob('prettier', 'prettier/bin/prettier.cjs', ['--check', ...files]),
    ),
  'clang-format': () =>
    unlessEmpty(sources('.c', '.cc', '.h'), (files) => llvmJob('clang-format', ['--dry-run', '--Werror', ...files])),
  'clang-tidy': () =>
    sources('.c', '.cc').map((file) => llvmJob('clang-tidy', ['--quiet', file, '--', ...compilerFlags(file)])),
};

/**
 * @param {Job} job
 * @returns {Promise<boolean>} whether it passed
 */
function run({ label, command, args }) {
  return new Promise((resolve) => {
    execFile(command, args, { cwd: root, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (error) console.error(`${label} failed:\n${stdout + stderr || error.message}`);
      resolve(!error);
    });
  });
}

async function main() {
  const names = chosenChecks.length > 0 ? chosenChecks : Object.keys(CHECKS);
  for (const name of names) {
    if (!Object.hasOwn(CHECKS, name)) throw new Error(`No check ${name}. There are ${Object.keys(CHECKS).join(', ')}.`);
    const jobs = CHECKS[name]();
    let passed = true;
    const work = async () => {
      for (let job = jobs.shift(); job; job = jobs.shift()) if (!(await run(job))) passed = false;
    };
    await Promise.all(Array.from({ length: name === 'tsc' ? 1 : os.availableParallelism() }, work));
    console.log(`${name}: ${passed ? 'clean' : 'FAILED'}`);
    if (!passed) process.exitCode = 1;
  }
}

main();
