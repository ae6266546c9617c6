// Values for any layout, in the form in which decoding gives them.
'use strict';

const fc = require('fast-check');
const { encodeWith, listOids, oidInfo, statusName } = require('../../dist/oids');

const bytes = (minLength, maxLength) => fc.uint8Array({ minLength, maxLength }).map((array) => Buffer.from(array));
const largest = ({ width, size }) => 2 ** (width ?? size * 8) - 1;
const unsigned = (max) => fc.oneof(fc.constantFrom(0, max), fc.bigInt(0n, BigInt(max)).map(Number));
const oidCodes = listOids().map(({ code }) => code);

function integer(layout) {
  if (!layout.big) return fc.bigInt(layout.min, layout.width ? BigInt(largest(layout)) : layout.max).map(Number);
  const step = BigInt(layout.scale ?? 1);
  const values = fc.bigInt(layout.min, layout.max / step).map((steps) => steps * step);
  return layout.nullable ? fc.option(values) : values;
}

function enumeration(layout) {
  const unnamed = unsigned(largest(layout)).filter((value) => !Object.values(layout.values).includes(value));
  return fc.oneof(
    { arbitrary: fc.constantFrom(...Object.keys(layout.values)), weight: 5 },
    { arbitrary: unnamed, weight: 1 },
  );
}

function flags(layout) {
  const known = Object.values(layout.values).reduce((all, bit) => all | bit, 0);
  const hasAliases = new Set(Object.values(layout.values)).size < Object.keys(layout.values).length;
  const unnamed = unsigned(largest(layout)).map((bits) => (bits & ~known) >>> 0);
  return fc
    .tuple(fc.subarray(Object.keys(layout.values)), unnamed)
    .map(([names, rest]) => (rest ? [...names, rest] : names))
    .map((value) => (hasAliases ? layout.fromNumber(layout.toNumber(value, '')) : value));
}

function structInRevision(layout, revision) {
  const fields = layout.fields.filter(({ layout: { hidden, since = 1 } }) => !hidden && since <= revision);
  const members = fields.map(({ name, layout: member }) => [
    name,
    arbitrary((revision === 1 && member.reference?.inRevision1) || member),
  ]);
  return fc.record(Object.fromEntries(members), { noNullPrototype: true }).map((value) => {
    for (const {
      name,
      layout: { when },
    } of fields)
      if (when && value[when.field] !== when.value) delete value[name];
    const { header } = layout;
    return header ? { header: { type: header.type, revision, size: header.sizes[revision - 1] }, ...value } : value;
  });
}

const ipv6 = fc
  .array(fc.constantFrom('0', '1', 'fe80', 'ffff'), { minLength: 8, maxLength: 8 })
  .map((groups) => new URL(`http://[${groups.join(':')}]`).hostname.slice(1, -1));

function text(layout) {
  const fits = (value) => {
    try {
      encodeWith(layout, value);
      return true;
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
  };
  const maxLength = Math.min(layout.size || 20, 20);
  return fc.string({ unit: fc.constantFrom(...'aZ 7\n\x1bé以😀'), maxLength }).filter(fits);
}

const byKind = {
  integer,
  enum: enumeration,
  flags,
  boolean: () => fc.boolean(),
  status: () => fc.oneof(unsigned(0xffffffff), fc.constant(0xc0010016)).map(statusName),
  oid: () => fc.oneof(unsigned(0xffffffff), fc.constantFrom(...oidCodes)).map((code) => oidInfo(code)?.name ?? code),
  processor: ({ size }) =>
    fc.record({ group: unsigned(size === 1 ? 0 : 0xffff), number: unsigned(255) }, { noNullPrototype: true }),
  bytes: ({ size }) => bytes(size, size || 50),
  mac: () => bytes(6, 6).map((raw) => raw.toString('hex').match(/../g).join(':')),
  ipv4: () => bytes(4, 4).map((raw) => raw.join('.')),
  ipv6: () => ipv6,
  guid: () => fc.uuid().map((text) => `{${text.toUpperCase()}}`),
  text,
  list: ({ element, length }) => fc.array(arbitrary(element), { minLength: length ?? 0, maxLength: length ?? 3 }),
  struct: (layout) => fc.oneof(...(layout.header?.sizes ?? [0]).map((_, index) => structInRevision(layout, index + 1))),
};

function arbitrary(layout) {
  return byKind[layout.kind](layout);
}

module.exports = { arbitrary };
