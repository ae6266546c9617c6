// Finds the cross tools, and runs them only when what they make is out of date.
'use strict';

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..', '..');
const DRIVER_TOOLS = ['clang', 'lld-link', 'llvm-rc'];
/** Debian names LLVM's tools by version. The tested version comes first. */
const SUFFIXES = ['-16', '', '-17', '-18', '-19', '-20', '-21', '-22'];

/** @param {string} file */
function modified(file) {
  return fs.statSync(path.resolve(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/**
 * @param {string} name
 * @returns {string | undefined} the tool's path
 */
function findTool(name) {
  const { NDIS_OID_LLVM: chosen, PATH = '', ProgramFiles } = process.env;
  const isWindows = process.platform === 'win32';
  /** @type {(folders: string[], suffix: string) => string[]} */
  const places = (folders, suffix) =>
    folders.map((folder) => path.resolve(folder, name + suffix + (isWindows ? '.exe' : '')));
  if (chosen && DRIVER_TOOLS.includes(name)) return places([chosen], '').find(fs.existsSync);
  const folders = PATH.split(path.delimiter).filter(Boolean);
  // LLVM's installer leaves the path alone unless it is told otherwise.
  if (isWindows && ProgramFiles) folders.push(path.join(ProgramFiles, 'LLVM', 'bin'));
  return SUFFIXES.flatMap((suffix) => places(folders, suffix)).find(fs.existsSync);
}

/** @type {number | undefined} */
let clangMajor;

function clangVersion() {
  return (clangMajor ??= parseInt(runTool('clang', ['-dumpversion'])));
}

/** The tools that a driver build needs and this machine lacks. */
function missingTools() {
  return DRIVER_TOOLS.filter((name) => !findTool(name));
}

/**
 * Runs a tool in the project's root, and throws with its output if it fails.
 * @param {string} name
 * @param {string[]} args
 * @param {string} [input]
 * @returns {string} what it printed
 */
function runTool(name, args, input) {
  const tool = findTool(name);
  if (!tool) throw new Error(`${name} is not installed. docs/building.md says where to get it.`);
  const result = spawnSync(tool, args, { cwd: root, input, encoding: 'utf8', maxBuffer: Infinity });
  if (result.error) throw result.error;
  if (result.status !== 0) throw new Error(`${name} failed:\n${result.stdout}${result.stderr}`);
  return result.stdout;
}

/**
 * The files that a compiler's make rule names as inputs.
 * @param {string} file
 */
function readDependencies(file) {
  const rule = fs.readFileSync(file, 'utf8').replace(/\\\r?\n/g, ' ');
  const names = rule.slice(rule.indexOf(': ') + 1).match(/(\\ |\S)+/g) ?? [];
  return names.map((name) => name.replace(/\\([ #])/g, '$1'));
}

/**
 * Makes `output`, unless the same command already has and no input has changed since. A compiler that is given
 * `-MD -MF OUTPUT.d` adds its headers to the inputs. Paths may be relative to the project's root.
 * @param {string} output
 * @param {string[]} inputs
 * @param {string} tool
 * @param {string[]} args
 * @returns {string} output
 */
function make(output, inputs, tool, args) {
  const target = path.resolve(root, output);
  const stamp = `${target}.made`;
  const command = JSON.stringify([findTool(tool), args]);
  if (modified(target) && modified(stamp) && fs.readFileSync(stamp, 'utf8') === command) {
    const headers = modified(`${target}.d`) ? readDependencies(`${target}.d`) : [];
    const made = modified(stamp);
    if ([...inputs, ...headers].map(modified).every((time) => time > 0 && time <= made)) return output;
  }
  fs.mkdirSync(path.dirname(target), { recursive: true });
  fs.rmSync(stamp, { force: true });
  runTool(tool, args);
  fs.writeFileSync(stamp, command);
  return output;
}

/**
 * The files of one folder that end in `extension`, relative to the project's root.
 * @param {string} folder
 * @param {string} extension
 */
function filesIn(folder, extension) {
  return fs
    .readdirSync(path.resolve(root, folder))
    .filter((name) => name.endsWith(extension))
    .sort()
    .map((name) => `${folder}/${name}`);
}

module.exports = { root, clangVersion, findTool, missingTools, runTool, make, filesIn };
