'use strict';

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { encodeWith, listOids, listStatuses, oidInfo, statusInfo } = require('../../dist/oids');
const { arbitrary } = require('./arbitrary');
const { allLayouts } = require('./layouts');
const { constantLike, constants, structure } = require('./wdk/figures');

/** From each structure's reference page. All others have NDIS_OBJECT_TYPE_DEFAULT. */
const OBJECT_TYPES = {
  NDIS_OFFLOAD: 'OFFLOAD',
  NDIS_OFFLOAD_ENCAPSULATION: 'OFFLOAD_ENCAPSULATION',
  NDIS_QOS_CAPABILITIES: 'QOS_CAPABILITIES',
  NDIS_QOS_CLASSIFICATION_ELEMENT: 'QOS_CLASSIFICATION_ELEMENT',
  NDIS_QOS_PARAMETERS: 'QOS_PARAMETERS',
  NDIS_RECEIVE_SCALE_CAPABILITIES: 'RSS_CAPABILITIES',
  NDIS_RECEIVE_SCALE_PARAMETERS: 'RSS_PARAMETERS',
  NDIS_RECEIVE_SCALE_PARAMETERS_V2: 'RSS_PARAMETERS_V2',
  NDIS_RSS_SET_INDIRECTION_ENTRIES: 'RSS_SET_INDIRECTION_ENTRIES',
};

/** The members of SOCKADDR_INET, which the catalogue renames, and one that has the name of its parent. */
const RENAMED = {
  family: 'si_family',
  port: 'sin_port',
  address: 'sin6?_addr',
  flowInfo: 'sin6_flowinfo',
  scopeId: 'sin6_scope_id',
  driverCaps: 'DriverCaps\\.DriverCaps',
};

/** What a declaration may leave out: reserved room, other views of a union, and an arm with nothing but flags. */
const OMITTED =
  /Reserved|Value$|^Status$|SqParamsArray|EapolRequestId|^NdkParams$|sin_zero|sin6?_(family|port|scope_struct)/;

/** A frequency-hopping radio's arm of a union, and what differs between releases of Windows under one revision. */
const OMITTED_WIRELESS = /FHSS|^ReadyInfo\.(StatusFlags|SlotId|TNListHeader)/;

/** What only `intercept` and `indicate` send and receive. */
const PRIVATE = /_LAB_(INTERCEPT|ANSWER|INDICATE|HELD)$/;

const C_SIZES = {
  BYTE: 1,
  WCHAR: 2,
  DWORD: 4,
  LARGE_INTEGER: 8,
  DOT11_MAC_ADDRESS: 6,
  DOT11_SSID: 36,
  NDIS_802_11_SSID: 36,
  UCHAR: 1,
  BOOLEAN: 1,
  USHORT: 2,
  NDIS_SRIOV_FUNCTION_ID: 2,
  ULONG: 4,
  UINT32: 4,
  LONG: 4,
  ULONG64: 8,
  UINT64: 8,
  ULONGLONG: 8,
  KAFFINITY: 8,
};

function sizeOf(type) {
  const [base, ...dimensions] = type.split(/[[\]]+/).filter(Boolean);
  return dimensions.reduce((size, length) => size * length, C_SIZES[base] ?? structure(base).size);
}

/** Compares the fields at `offset` with the rows below `parent`, and returns the rows that it matched. */
function compareFields(layout, rows, parent, offset) {
  return layout.fields.flatMap(({ name, layout: member, offset: own, shift = 0 }) => {
    // C has no member for a part that an offset leads to, nor for the bytes after a structure.
    const inC = member.kind === 'list' && /^(DOT11|NDIS_802_11)_/.test(layout.name);
    if (member.size === 0 && (member.reference?.offset || !(member.reference || inC))) return [];
    if (name === 'padding' || (name === 'elements' && /^NDIS_WWAN_/.test(layout.name))) return [];
    // The catalogue leaves out the names of unions.
    const pattern = new RegExp(`^${parent}(\\w+\\.)*${RENAMED[name] ?? name}$`, 'i');
    const [row] = rows.filter(({ field }) => pattern.test(field)).sort((a, b) => a.field.length - b.field.length);
    assert.ok(row, `the WDK has no ${parent}${name}`);
    // In C, each arm of SOCKADDR_INET starts with the family and port.
    const shared = member.when?.field === 'family' ? 4 : 0;
    assert.equal((offset + own - shared) * 8 + shift, row.bit, `first bit of ${row.field}`);
    assert.equal(member.width, row.width, `width of ${row.field}`);
    if (!RENAMED[name]) {
      const spelling = row.field.split('.').at(-1);
      assert.equal(name.replace(/^[a-z\d_]+/, ''), spelling.slice(/^[a-z\d_]+/.exec(name)[0].length), 'spelling');
    }
    if (member.size === 0) return [row];
    if (member.kind === 'struct' && !member.name) return compareFields(member, rows, `${row.field}.`, offset + own);
    const size = sizeOf(row.type);
    if (member.size > 0 && !member.hidden && !row.width && size) {
      assert.equal(member.size, size, `size of ${row.field}`);
    }
    if (member.name) assert.equal(member.name, row.type);
    return [row];
  });
}

function compareHeader({ name, header, fields }) {
  assert.equal(header.type, constants.get(`NDIS_OBJECT_TYPE_${OBJECT_TYPES[name] ?? 'DEFAULT'}`));
  if (header.variable) {
    const list = structure(name).fields.at(-1);
    assert.deepEqual(header.sizes, [list.bit / 8]);
    return;
  }
  const stem = name.replace(/^NDIS_/, '');
  const sizeIn = (revision) =>
    [stem, name, stem.replace(/_INFO$/, '')]
      .map((spelling) => constants.get(`NDIS_SIZEOF_${spelling}_REVISION_${revision}`))
      .find(Boolean);
  const sizes = [];
  while (sizeIn(sizes.length + 1)) sizes.push(sizeIn(sizes.length + 1));
  if (name.startsWith('DOT11_')) sizes.push(structure(name).size);
  assert.deepEqual(header.sizes, sizes);
  for (const { name: field, layout, offset } of fields) {
    if (layout.hidden || layout.size === 0 || layout.width) continue;
    assert.equal(
      layout.since ?? 1,
      sizes.findIndex((size) => offset + layout.size <= size) + 1,
      `revision of ${field}`,
    );
  }
}

describe('the catalogue against the WDK', () => {
  const named = (prefix) => [...constants].filter(([name]) => name.startsWith(prefix) && !PRIVATE.test(name));

  for (const [prefix, count, find, list] of [
    ['OID_', 975 + 6, oidInfo, listOids],
    ['NDIS_STATUS_', 325 + 1, statusInfo, listStatuses],
  ]) {
    it(`has every ${prefix} name once, by name in any case and by number`, () => {
      assert.equal(named(prefix).length, count);
      assert.equal(list().length, count);
      for (const [name, code] of named(prefix)) {
        for (const spelling of [name, name.toLowerCase(), name.slice(prefix.length).toLowerCase()]) {
          assert.deepEqual([find(spelling)?.name, find(spelling)?.code], [name, code]);
        }
        assert.equal(find(code)?.code, code, name);
      }
    });
  }

  it('has the value of every enumeration and flag', () => {
    const suffixes = ['', '_SUPPORTED', '_ENABLED', '_AUTO_NEGOTIATED'];
    const problems = allLayouts.flatMap(({ values = {}, prefixes }) =>
      Object.entries(values).flatMap(([name, value]) => {
        const found = prefixes.flatMap((prefix) => suffixes.map((suffix) => constantLike(prefix + name + suffix)));
        const figures = [...new Set(found.filter((figure) => figure !== undefined))];
        return figures.includes(value) ? [] : `${prefixes[0]}${name} is ${value}, not [${figures}]`;
      }),
    );
    assert.deepEqual(problems, []);
  });

  const structs = allLayouts.filter(({ name }) => name && !name.startsWith('NDISOID_'));

  it('names every structure that has a header', () => {
    assert.deepEqual(
      allLayouts.filter(({ header, name }) => header && !name),
      [],
    );
    assert.ok(structs.length > 80);
  });

  for (const name of new Set(structs.map((layout) => layout.name))) {
    it(`lays out ${name}`, () => {
      const { size, fields: rows } = structure(name);
      for (const layout of structs.filter((candidate) => candidate.name === name)) {
        // C's sizeof counts one element of the array that ends a structure.
        const open = layout.fields.at(-1).layout.size === 0 && rows.at(-1).type.endsWith('[1]');
        if (!layout.header?.variable && !open) assert.equal(layout.size, size, 'sizeof');
        if (layout.fields[0].name === 'header') {
          const [value] = fc.sample(arbitrary(layout), { seed: 1, numRuns: 1 });
          assert.equal(encodeWith(layout, value).readUInt32LE(), 0x0180 + size * 0x10000, 'header');
        }
        if (layout.header) compareHeader(layout);
        const matched = compareFields(layout, rows, '', 0).map(({ field }) => field);
        const related = (a, b) => a === b || a.startsWith(`${b}.`) || b.startsWith(`${a}.`);
        const missing = rows
          .map(({ field }) => field)
          .filter((field) => !matched.some((known) => related(known, field)) && !OMITTED.test(field))
          .filter((field) => !OMITTED_WIRELESS.test(field))
          .filter((field) => field !== (layout.header && 'Header'))
          .filter((field) => !(layout.header?.variable && field === rows.at(-1).field));
        assert.deepEqual(missing, []);
      }
    });
  }
});
