// Builds a gyp target for Windows against MinGW's headers, so that the gyp files stay the only lists of sources.
'use strict';

const { createHash } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { make, root } = require('../cross');
const { readTarget } = require('./gyp');
const { MINGW, OUT, findZig, runOnHost } = require('./tools');

/** @param {string[]} words */
function commandLine(words) {
  return words.map((word) => `'${word.replaceAll("'", "'\\''").replaceAll('$', '$$$$')}'`).join(' ');
}

/** @param {import('../cross/target').Architecture} arch */
function compilers(arch) {
  if (arch === 'x64') return { c: [MINGW.c], cxx: [MINGW.cxx], link: [MINGW.cxx, '-static'] };
  const zig = findZig();
  if (!zig) throw new Error('An addon for arm64 needs zig. See docs/building.md.');
  const [c, cxx] = ['cc', 'c++'].map((language) => [zig, language, '-target', 'aarch64-windows-gnu']);
  return { c, cxx, link: [...cxx, '-O2'] };
}

/**
 * A make rule for each source. An object is named after its command, so builds share it, and new flags renew it.
 * @param {import('./gyp').Target} target
 * @param {ReturnType<typeof compilers>} tools
 */
function compileRules({ sources, flags, cFlags, cxxFlags }, { c, cxx }) {
  return sources.map((source) => {
    const compiler = source.endsWith('.c') ? [...c, ...flags, ...cFlags] : [...cxx, ...flags, ...cxxFlags];
    const command = commandLine([...compiler, '-MMD', '-MP', '-c', source]);
    const hash = createHash('sha256').update(command).digest('hex').slice(0, 12);
    const stem = `${path.relative(root, OUT)}/objects/${path.parse(source).name}-${hash}`;
    return { object: `${stem}.o`, rule: `${stem}.o: ${source}\n\t${command} -o $@\n-include ${stem}.d\n` };
  });
}

/**
 * Links a target, and all that it depends on, into a DLL that needs no MinGW runtime. Only what changed is rebuilt.
 * @param {object} options Paths are relative to the root of the package.
 * @param {string} options.gypFile
 * @param {string} options.target
 * @param {string} options.output
 * @param {import('../cross/target').Architecture} [options.arch]
 * @param {string[]} [options.sources] C files beyond the target's own.
 * @param {string[]} [options.inputs] Further files for the linker.
 * @param {string[]} [options.flags] For the linker.
 */
function buildDll({ gypFile, target, output, arch = 'x64', sources = [], inputs = [], flags = [] }) {
  const targets = readTarget(gypFile, target);
  const tools = compilers(arch);
  const further = { sources, flags: ['-O2'], cFlags: [], cxxFlags: [], libraries: [] };
  const compiled = [...targets, further].flatMap((each) => compileRules(each, tools));
  const files = [...compiled.map(({ object }) => object), ...inputs];
  const libraries = targets.flatMap(({ libraries }) => libraries);
  const link = commandLine([...tools.link, '-shared', '-Wl,--gc-sections', ...files, ...libraries, ...flags]);

  const makefile = path.relative(root, path.join(OUT, `${target}-${arch}.mk`));
  const rules = [`${output}: ${makefile} ${files.join(' ')}\n\t${link} -o $@\n`, ...compiled.map(({ rule }) => rule)];
  for (const folder of [path.join(OUT, 'objects'), path.join(root, path.dirname(output))]) {
    fs.mkdirSync(folder, { recursive: true });
  }
  writeIfChanged(path.join(root, makefile), `.DELETE_ON_ERROR:\n${rules.join('')}`);
  runOnHost('make', ['-srR', `-j${os.availableParallelism()}`, '-f', makefile]);
  return path.join(root, output);
}

/**
 * @param {string} file
 * @param {string} text
 */
function writeIfChanged(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  if (!fs.existsSync(file) || fs.readFileSync(file, 'utf8') !== text) fs.writeFileSync(file, text);
}

/**
 * @param {string} definitions A .def file.
 */
function importLibrary(definitions) {
  const library = `${path.relative(root, OUT)}/${path.parse(definitions).name}.a`;
  return make(library, [definitions], 'x86_64-w64-mingw32-dlltool', ['-d', definitions, '-l', library]);
}

module.exports = { buildDll, importLibrary, writeIfChanged };
