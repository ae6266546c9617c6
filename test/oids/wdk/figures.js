'use strict';

const fs = require('node:fs');
const path = require('node:path');

const readRows = (file) =>
  fs
    .readFileSync(path.join(__dirname, file), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));

/** `ipv4TcpSyn` after its prefix and `NDIS_PM_WOL_IPV4_TCP_SYN` are the same name. */
const simplify = (name) => name.replaceAll('_', '').toLowerCase();

/** The project's own constants come from the headers that the drivers are built with. */
const ownConstants = ['ndisoid_lab.h', 'ndisoid_wire.h'].flatMap((file) => {
  const header = fs.readFileSync(path.join(__dirname, '../../../driver/include', file), 'utf8');
  return [...header.matchAll(/^#define (\w+) (0x[\dA-F]+|\d+)\b/gm)].map(([, name, value]) => [name, value]);
});

const constants = new Map(
  [...readRows('constants.tsv'), ...ownConstants].map(([name, value]) => [name, Number(value)]),
);
const bySimpleName = new Map([...constants].map(([name, value]) => [simplify(name), value]));
const layoutRows = readRows('layouts.tsv');

/** The catalogue leaves out the prefixes that the wireless headers give their fields. */
const WIRELESS = /^DOT11_|WWAN_/;
const HUNGARIAN = /(?<=^|\.)(ull|ul|us|uc|u|li|l|b|dot11|Wwan)(?=[A-Z])/g;

/** The size of a structure, and its fields with their first bit and, for a bit field, its width. */
function structure(name) {
  const rows = layoutRows.filter(([struct]) => struct === name);
  const fields = rows.slice(1).map(([, field, place, type]) => {
    const [byte, first = 0, last] = place.split(/[:-]/).map(Number);
    return {
      field: WIRELESS.test(name) ? field.replace(HUNGARIAN, '') : field,
      type,
      bit: byte * 8 + first,
      width: last === undefined ? undefined : last - first + 1,
    };
  });
  return { size: Number(rows[0]?.[2]), fields };
}

module.exports = { constants, constantLike: (name) => bySimpleName.get(simplify(name)), structure };
