// The compiler flags for Windows kernel code, with the kit's headers or a WDK's.
'use strict';

const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('./tools');

/** @typedef {keyof typeof ARCHITECTURES} Architecture */
const ARCHITECTURES = {
  x64: { triple: 'x86_64-pc-windows-msvc', define: '_AMD64_' },
  arm64: { triple: 'aarch64-pc-windows-msvc', define: '_ARM64_' },
};
const architectures = /** @type {Architecture[]} */ (Object.keys(ARCHITECTURES));

const WINDOWS_10_1709 = ['_WIN32_WINNT=0x0A00', 'NTDDI_VERSION=0x0A000004'];
const WDK_FOLDERS = ['km', 'km/crt', 'shared', 'wdf/kmdf/1.15'];

/**
 * @param {string[]} wdk
 * @param {string} name
 */
function findWdkFolder(wdk, name) {
  // An installed WDK keeps wdf beside its versioned folder, not in it.
  const candidates = wdk.flatMap((folder) => [path.resolve(folder, name), path.resolve(folder, '..', name)]);
  const found = candidates.find((folder) => fs.existsSync(folder));
  if (!found) throw new Error(`No ${name} folder in ${wdk.join(' or ')}. Give --wdk a WDK's include folder.`);
  return found;
}

/**
 * @param {string} folder
 * @returns {object[]}
 */
function overlayEntries(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).map((entry) => {
    const file = path.join(folder, entry.name);
    return entry.isDirectory()
      ? { name: entry.name, type: 'directory', contents: overlayEntries(file) }
      : { name: entry.name, type: 'file', 'external-contents': file };
  });
}

/**
 * Microsoft's headers spell each other's names in any case, so clang gets a view of them that ignores it.
 * @param {string[]} folders
 */
function caseInsensitiveOverlay(folders) {
  const roots = folders.map((name) => ({ name, type: 'directory', contents: overlayEntries(name) }));
  const overlay = JSON.stringify({ version: 0, 'case-sensitive': 'false', roots });
  const file = path.join(root, 'out', 'obj', `wdk-${createHash('sha256').update(overlay).digest('hex').slice(0, 16)}`);
  if (!fs.existsSync(file)) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, overlay);
  }
  return file;
}

/** @param {string[]} wdk */
function wdkFlags(wdk) {
  const folders = WDK_FOLDERS.map((name) => findWdkFolder(wdk, name));
  return [
    '-fms-compatibility',
    ...['-ivfsoverlay', caseInsensitiveOverlay(folders)],
    ...folders.flatMap((folder) => ['-isystem', folder]),
    // The headers deprecate ExAllocatePoolWithTag whatever the target, and 1709 lacks its replacement.
    '-Wno-deprecated-declarations',
    // Their RTL_CONSTANT_STRING divides by the size of a char on purpose, to check the argument's type.
    '-Wno-sizeof-array-div',
  ];
}

/**
 * @param {{ arch: Architecture, defines?: string[], wdk?: string[] }} options `wdk` holds a WDK's include folders
 */
function targetFlags({ arch, defines = [], wdk }) {
  const { triple, define } = ARCHITECTURES[arch];
  return [
    `--target=${triple}`,
    ...['-std=c11', '-ffreestanding', '-nostdlibinc', '-fms-extensions'],
    ...[define, '_KERNEL_MODE', ...WINDOWS_10_1709, ...defines].map((name) => `-D${name}`),
    ...(wdk ? wdkFlags(wdk) : ['-Idriver/kit']),
  ];
}

module.exports = { ARCHITECTURES, architectures, targetFlags };
