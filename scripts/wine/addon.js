'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../cross');
const { buildDll, writeIfChanged } = require('./mingw');
const { OUT } = require('./tools');

/**
 * An import from NODE.EXE would fail in a host of another name, or load a second Node. This source takes the place of
 * the import table, and fills it from the module that node-gyp's delay-load hook would choose. MinGW's own delay
 * loading is not used, as its first call of a function does not keep floating-point arguments.
 */
function hostImports() {
  const definitions = fs.readFileSync(require.resolve('node-api-headers/def/node_api.def'), 'utf8');
  const names = definitions.match(/^(napi|node_api)_\w+/gm) ?? [];
  const file = path.join(OUT, 'host_imports.c');
  const lines = [
    '#include <windows.h>',
    ...names.map((name) => `FARPROC __imp_${name};`),
    '__attribute__((constructor(101))) static void BindToHost(void) {',
    '  HMODULE host = GetModuleHandleW(L"libnode.dll");',
    '  if (!host) host = GetModuleHandleW(NULL);',
    ...names.map((name) => `  __imp_${name} = GetProcAddress(host, "${name}");`),
    '}\n',
  ];
  writeIfChanged(file, lines.join('\n'));
  return path.relative(root, file);
}

/**
 * Cross-builds a Windows addon, by default the package's own for x64, and returns its path.
 * @param {{ arch?: import('../cross/target').Architecture, gypFile?: string, target?: string, output?: string }} options
 */
function buildAddon({
  arch = 'x64',
  gypFile = 'binding.gyp',
  target = 'ndis_oid',
  output = `prebuilds/win32-${arch}/ndis_oid.node`,
} = {}) {
  return buildDll({ arch, gypFile, target, output, sources: [hostImports()], flags: ['-s'] });
}

module.exports = { buildAddon };
