// Builds .sys files with clang and lld.
'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { architectures, targetFlags } = require('./target');
const { root, clangVersion, make, filesIn } = require('./tools');

/**
 * @typedef {import('./target').Architecture} Architecture
 *
 * @typedef {object} Driver
 * @property {string} name the file's, without .sys
 * @property {string[]} sources .c and .rc files
 * @property {string[]} defines
 * @property {string[]} [includes]
 * @property {string[]} [imports] .def files of modules beyond Windows' own
 * @property {boolean} [kmdf]
 *
 * @typedef {object} Build
 * @property {Architecture} arch
 * @property {string} folder receives the .sys and its .pdb
 * @property {string[]} [wdk] include folders of a WDK, to use in place of the kit's headers
 */

const DRIVERS = [
  {
    name: 'ndisoidmp',
    folder: 'driver/miniport',
    defines: ['NDIS_MINIPORT_DRIVER', 'NDIS680_MINIPORT', 'NDIS_WDM'],
    kmdf: true,
  },
  { name: 'ndisoid', folder: 'driver/protocol', defines: ['NDIS680', 'NDIS_WDM'], kmdf: false },
];

const COMPILE = [
  ...['-O2', '-fno-strict-aliasing', '-fno-delete-null-pointer-checks', '-fstack-protector-strong'],
  ...['-g', '-gcodeview', '-fdebug-compilation-dir=.', '-funwind-tables', '-ffunction-sections'],
  // A kernel stack is only 24 KB.
  ...['-Wall', '-Wextra', '-Wframe-larger-than=2048', '-Werror=frame-larger-than'],
];

/** With these, warnings are errors. A new warning of another clang must not keep a user from building. */
const TESTED_CLANGS = [16, 22];

const LINK = [
  ...['/driver', '/subsystem:native,10.0', '/osversion:10.0', '/nodefaultlib', '/wx'],
  ...['/dynamicbase', '/nxcompat', '/tsaware:no', '/opt:ref', '/opt:noicf'],
  ...['/section:.text,erp', '/section:.rdata,rp', '/section:.data,rwp', '/section:.pdata,rp'],
  // /release writes the checksum, without which the loader refuses a driver.
  ...['/release', '/debug', '/pdbaltpath:%_PDB%', '/Brepro'],
];

/**
 * @param {string} source
 * @param {string} objects the folder for intermediate files
 * @param {string[]} flags
 */
function compile(source, objects, flags) {
  const base = path.join(objects, path.relative(root, path.resolve(root, source)).replace(/[\\/:]/g, '-'));
  /** @type {(output: string, args: string[]) => string} */
  const clang = (output, args) =>
    make(output, [source], 'clang', [...flags, ...args, source, '-MD', '-MF', `${output}.d`, '-o', output]);
  const strictness = TESTED_CLANGS.includes(clangVersion()) ? ['-Werror'] : [];
  if (source.endsWith('.c')) return clang(`${base}.obj`, [...COMPILE, ...strictness, '-c']);
  const script = clang(`${base}.i`, ['-E', '-P', '-xc']);
  return make(`${base}.res`, [script], 'llvm-rc', ['/no-preprocess', '/fo', `${base}.res`, '--', script]);
}

/**
 * @param {string} definition a .def file
 * @param {Architecture} arch
 */
function importLibrary(definition, arch) {
  const library = `out/obj/imports/${arch}/${path.basename(definition, '.def')}.lib`;
  return make(library, [definition], 'lld-link', [`/machine:${arch}`, `/def:${definition}`, `/out:${library}`]);
}

/**
 * MODULE.def serves every architecture, MODULE-ARCH.def one.
 * @param {Architecture} arch
 */
function windowsImports(arch) {
  const foreign = architectures.filter((other) => other !== arch);
  return filesIn('driver/kit/imports', '.def').filter((file) => !foreign.some((name) => file.endsWith(`-${name}.def`)));
}

/**
 * @param {Driver} driver
 * @param {Build} build
 * @returns {string} the path of the .sys
 */
function buildDriver({ name, sources, defines, includes = [], imports = [], kmdf }, { arch, folder, wdk }) {
  const objects = `out/obj/${name}/${arch}${wdk ? '-wdk' : ''}`;
  const flags = [
    ...targetFlags({ arch, defines, wdk }),
    ...['driver/include', 'driver/control', ...includes].map((include) => `-I${include}`),
  ];
  const inputs = [
    ...[...sources, ...(kmdf ? ['driver/kit/stub/kmdf_entry.c'] : [])].map((file) => compile(file, objects, flags)),
    compile('driver/kit/stub/runtime.c', objects, targetFlags({ arch })),
    ...[...windowsImports(arch), ...imports].map((definition) => importLibrary(definition, arch)),
  ];
  const image = `${objects}/${name}.sys`;
  const entry = kmdf ? 'FxDriverEntry' : 'DriverEntry';
  make(image, inputs, 'lld-link', [...LINK, `/machine:${arch}`, `/entry:${entry}`, `/out:${image}`, ...inputs]);
  publish(`${objects}/${name}.pdb`, folder);
  return publish(image, folder);
}

/**
 * Copies a file into a folder, leaving an equal copy untouched for those who go by its time.
 * @param {string} file
 * @param {string} folder
 */
function publish(file, folder) {
  let content = fs.readFileSync(path.resolve(root, file));
  // Whatever the checkout has, an INF gets the line ends that Windows' tools are made for.
  if (file.endsWith('.inf')) content = Buffer.from(content.toString('latin1').replace(/\r?\n/g, '\r\n'), 'latin1');
  const copy = path.resolve(root, folder, path.basename(file));
  if (!fs.existsSync(copy) || !content.equals(fs.readFileSync(copy))) {
    fs.mkdirSync(path.dirname(copy), { recursive: true });
    fs.writeFileSync(copy, content);
  }
  return copy;
}

/**
 * Builds both drivers, with their INF files beside them.
 * @param {{ arch: Architecture, wdk?: string[] }} options
 * @returns {string} their folder
 */
function buildDrivers({ arch, wdk }) {
  const folder = path.join(root, 'out', wdk ? 'drivers-wdk' : 'drivers', arch);
  for (const driver of DRIVERS) {
    const stem = `${driver.folder}/${driver.name}`;
    const sources = [...filesIn(driver.folder, '.c'), ...filesIn('driver/control', '.c'), `${stem}.rc`];
    buildDriver({ ...driver, sources }, { arch, folder, wdk });
    publish(`${stem}.inf`, folder);
  }
  return folder;
}

module.exports = { DRIVERS, buildDriver, buildDrivers, windowsImports };
