// Lists what the kit declares. The compiler is asked, so that nothing can be left off a list.
'use strict';

const { DRIVERS, runTool, targetFlags } = require('../cross');

/**
 * @typedef {object} Declaration
 * @property {string} name
 * @property {Record<string, string>} figures C expressions, by what they measure
 * @property {{ of: string, is: string }} [type] what to compare with the kit's spelling of its type
 *
 * @typedef {object} Node of clang's syntax tree
 * @property {string} id
 * @property {string} kind
 * @property {string} [name]
 * @property {boolean} [isImplicit]
 * @property {boolean} [completeDefinition]
 * @property {{ qualType: string, desugaredQualType?: string }} type
 * @property {Node[]} [inner]
 */

const HEADERS = `#include <ntifs.h>
#include <ndis.h>
#include <wdf.h>
#include <wdfminiport.h>
#if __has_include(<kit_imports.h>)
#include <kit_imports.h>
#endif
/* On arm64 the WDK has this as a macro with arguments, which has no type to compare. */
#ifdef KeLowerIrql
#undef KeLowerIrql
#define KeLowerIrql KfLowerIrql
#endif
`;
const DEFINES = [...new Set(DRIVERS.flatMap(({ defines }) => defines))];
/** Annotations, keywords and other names for things. */
const NOT_CONSTANTS = /^(_|KIT_|EXTERN_C_|DECLSPEC_|VOID$|WdfFunctions$)/;
/** C_ASSERT's typedef, and what the WDK leaves to compiler intrinsics. */
const WITHOUT_TYPE = /^(__C_ASSERT__|Interlocked)/;
const INTEGER = /^(unsigned )?(char|short|int|long|long long)$/;

/** @type {Record<string, Set<unknown>>} */
const builtIns = {};

/**
 * What the compiler finds in the kit beyond its own stddef.h.
 * @template T
 * @param {string} source
 * @param {string[]} flags
 * @param {(output: string) => T[]} parse
 * @param {(item: T) => unknown} key
 */
function scan(source, flags, parse, key) {
  const args = [...targetFlags({ arch: 'x64', defines: DEFINES }), ...flags, '-xc', '-'];
  const builtIn = (builtIns[flags.join()] ??= new Set(parse(runTool('clang', args, '#include <stddef.h>')).map(key)));
  return parse(runTool('clang', args, source)).filter((item) => !builtIn.has(key(item)));
}

/**
 * @param {string} source
 * @returns {Declaration[]}
 */
function constants(source) {
  const macros = scan(
    source,
    ['-E', '-dM'],
    (output) => [...output.matchAll(/^#define (\w+) (.*)/gm)],
    ([, name]) => name,
  );
  return macros
    .filter(([, name]) => !NOT_CONSTANTS.test(name))
    .map(([, name, body]) => {
      if (!body.startsWith('{')) return { name, figures: { value: name } };
      const items = body.split(',').map((_, index) => [`[${index}]`, `((const int[])${name})[${index}]`]);
      return { name, figures: Object.fromEntries(items) };
    });
}

/**
 * @param {string} owner the structure's typedef
 * @param {Node} record
 * @param {string} [prefix] the path to a nested record
 * @returns {Declaration[]}
 */
function fields(owner, record, prefix = '') {
  return (record.inner ?? []).flatMap((node, index, siblings) => {
    if (node.kind !== 'FieldDecl' || node.name?.startsWith('Opaque')) return [];
    const path = prefix + (node.name ?? '');
    // A nested record is defined just before the field that holds it.
    const before = siblings[index - 1];
    if (before?.completeDefinition) return fields(owner, before, node.name ? `${path}.` : prefix);
    const member = `((${owner} *)0)->${path}`;
    const figures = { offset: `__builtin_offsetof(${owner}, ${path})`, size: `sizeof(${member})` };
    return [{ name: `${owner}.${path}`, figures, type: { of: member, is: node.type.qualType } }];
  });
}

/**
 * @param {Node} node
 * @param {Node[]} records
 * @returns {Declaration[]}
 */
function typedef({ name = '', type }, records) {
  const size = { size: `sizeof(${name})`, alignment: `_Alignof(${name})` };
  const tag = /^(struct|union) (\w+)$/.exec(type.qualType)?.[2];
  const record = tag && records.find((candidate) => candidate.name === tag);
  if (record) return [{ name, figures: size }, ...fields(name, record)];
  if (type.qualType.startsWith('enum ') && !type.qualType.endsWith('*')) return [{ name, figures: size }];
  /** @type {Record<string, string>} */
  const figures = INTEGER.test(type.desugaredQualType ?? type.qualType) ? { size: size.size } : {};
  return [{ name, figures, type: { of: name, is: type.qualType } }];
}

/**
 * @param {string} [source] includes the headers to list
 * @returns {Declaration[]}
 */
function declarations(source = HEADERS) {
  /** @type {(output: string) => Node[]} */
  const parse = (output) => JSON.parse(output).inner;
  const nodes = scan(source, ['-fsyntax-only', '-Xclang', '-ast-dump=json'], parse, (node) => node.name ?? node.id);
  const records = nodes.filter((node) => node.completeDefinition);
  const declared = nodes.flatMap((node) => {
    const { kind, name = '', type } = node;
    if (node.isImplicit || WITHOUT_TYPE.test(name)) return [];
    if (kind === 'TypedefDecl') return typedef(node, records);
    if (kind === 'EnumDecl') return (node.inner ?? []).map(({ name = '' }) => ({ name, figures: { value: name } }));
    return kind === 'FunctionDecl' || kind === 'VarDecl'
      ? [{ name, figures: {}, type: { of: name, is: type.qualType } }]
      : [];
  });
  return [...constants(source), ...declared].sort((a, b) => (a.name < b.name ? -1 : 1));
}

module.exports = { DEFINES, HEADERS, declarations };
