// Writes docs/oids.md from the declarations in lib/oids: npm run update:oids
'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { definitionOf, hexCode, listOids, listStatuses } = require('../dist/oids');
const { answererOf } = require('../dist/oids/answerers');
const { families } = require('../dist/oids/catalogue');
const { indicationLayouts } = require('../dist/oids/catalogue/indications');

/** @typedef {import('../dist/oids').Layout} Layout */

const PAGE = path.join(__dirname, '..', 'docs', 'oids.md');

const PLAIN_KINDS = {
  boolean: 'boolean',
  status: 'status name',
  oid: 'OID name or number',
  processor: '`{ group, number }`',
  mac: 'MAC address',
  ipv4: 'IPv4 address',
  ipv6: 'IPv6 address',
  guid: 'GUID',
  text: 'string',
};

/** @type {Partial<Record<import('../dist/oids/answerers').Answerer, string>>} */
const MARKS = { provider: 'providers only', attributes: 'NDIS', statistics: 'NDIS', protocols: 'NDIS', ndis: 'NDIS' };

/** @param {string} text */
const code = (text) => `\`${text}\``;

/** @param {string[]} heading @param {string[][]} rows */
const table = (heading, rows) =>
  [heading, heading.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

/** The named structures that the page has linked to so far. @type {Map<string, Layout>} */
const structures = new Map();

/** @param {Layout & { kind: 'struct' }} layout */
const visibleFields = (layout) => layout.fields.filter((field) => !field.layout.hidden);

/** @param {Layout} layout @returns {string} */
function describe(layout) {
  switch (layout.kind) {
    case 'integer':
      return [
        layout.big ? 'bigint' : 'number',
        layout.unit,
        layout.changes === 'counter' && 'counter',
        layout.nullable && '`null` if unknown',
      ]
        .filter(Boolean)
        .join(', ');
    case 'enum':
    case 'flags': {
      const names = Object.keys(layout.values).map(code).join(', ');
      const origin = layout.prefixes[0] ? ` (${layout.prefixes[0]}…)` : '';
      return `${layout.kind === 'enum' ? 'one of' : 'flags'} ${names || 'without names'}${origin}`;
    }
    case 'bytes':
      return layout.size ? `Buffer of ${layout.size}` : 'Buffer';
    case 'list':
      return `array of ${layout.length ? `${layout.length} × ` : ''}${describe(layout.element)}`;
    case 'struct': {
      if (!layout.name)
        return `{ ${visibleFields(layout)
          .map((field) => `${code(field.name)}: ${describe(field.layout)}`)
          .join('; ')} }`;
      // One C structure can head arrays of different elements.
      const element = layout.fields.map((field) => field.layout).find((member) => member.kind === 'list');
      const first = structures.get(layout.name);
      const reused = first?.kind === 'struct' && first.fields !== layout.fields && element;
      if (!first) structures.set(layout.name, layout);
      return `[${layout.name}](#${layout.name.toLowerCase()})${reused ? ` with an ${describe(element)}` : ''}`;
    }
    default:
      return PLAIN_KINDS[layout.kind];
  }
}

/** @param {string} name */
function oidRow(name) {
  const { code: number, types, path, mandatory = [], summary = '', deferred, query, set, method } = definitionOf(name);
  const layouts = /** @type {Layout[]} */ ([...new Set([query, set, method?.input, method?.output])].filter(Boolean));
  const requests = types.map((type) => (mandatory.includes(type) ? `**${type}**` : type)).join(', ');
  const values = [...new Set(layouts.map(describe))].join(' → ');
  const notes = [path !== 'regular' && path, deferred && 'by indication', query && MARKS[answererOf(name)]].filter(
    Boolean,
  );
  return [
    `${code(name)} ${hexCode(number)}`,
    notes.length > 0 ? `${requests} (${notes.join(', ')})` : requests,
    summary,
    values,
  ];
}

/** @param {Layout} layout @param {string} prefix @param {number} base @returns {string[][]} */
function fieldRows(layout, prefix, base) {
  if (layout.kind !== 'struct') return [];
  return visibleFields(layout).flatMap(({ name, layout: member, offset, shift = 0 }) => {
    const bits = member.width ? `, bits ${shift}-${shift + member.width - 1}` : '';
    const conditions = [
      member.since && `from revision ${member.since}`,
      member.when && `if ${code(member.when.field)} is ${code(member.when.value)}`,
    ].filter(Boolean);
    const nested = member.kind === 'struct' && !member.name;
    const value = [...(nested ? [] : [describe(member)]), ...conditions].join('; ');
    const row = [
      code(prefix + name),
      member.reference?.offset ? `at ${member.reference.offset}` : `${base + offset}${bits}`,
      value,
    ];
    return nested ? [...(value ? [row] : []), ...fieldRows(member, `${prefix}${name}.`, base + offset)] : [row];
  });
}

/** @param {string} name @param {Layout} layout */
function structureSection(name, layout) {
  const header = layout.kind === 'struct' ? layout.header : undefined;
  const sizes = header?.sizes.map((size, index) => `${size} bytes in revision ${index + 1}`).join(', ');
  const about = header
    ? [`Header type 0x${header.type.toString(16).toUpperCase()}; ${header.variable ? 'at least ' : ''}${sizes}.`]
    : [];
  return [`### ${name}`, ...about, table(['field', 'offset', 'value'], fieldRows(layout, '', 0))].join('\n\n');
}

function render() {
  structures.clear();
  const all = listOids();
  const sections = [
    '<!-- Written by `npm run update:oids` from lib/oids. Do not edit. -->',
    '# OID reference',
    `These ${all.filter(({ typed }) => typed).length} OIDs are typed. All ${all.length} that \`listOids()\` gives can be sent as raw requests, and you can\n` +
      '[declare more](adding-oids.md); that page also says how values are spelt. A request type in bold is mandatory for a\n' +
      'driver. The path is regular unless another is named. For a method, → leads from the input to a different output.',
    table(
      ['mark', 'meaning'],
      [
        ['NDIS', 'NDIS answers the query itself, so it does not reach an NDIS 6 miniport.'],
        [
          'providers only',
          'The query is for interface providers, and no miniport has to serve it. Expect an adapter to refuse it.',
        ],
        [
          'by indication',
          'The answer comes in a status indication, which the typed call waits for. That needs the driver.',
        ],
      ],
    ),
    ...Object.entries(families).flatMap(([title, family]) => [
      `## ${title}`,
      table(['OID', 'requests', 'meaning', 'value'], Object.keys(family()).map(oidRow)),
    ]),
    '## Status indications',
    '`decodeIndication(status, bytes)` decodes these, and gives `undefined` for any other.',
    table(
      ['status', 'value'],
      Object.entries(indicationLayouts).map(([name, layout]) => [code(name), describe(layout)]),
    ),
    '## Statuses',
    `\`statusInfo()\` and \`ndis-oid explain\` know ${listStatuses().length} names. These are the ones that people meet.`,
    table(
      ['status', 'meaning', 'what to try'],
      listStatuses().flatMap(({ name, code: number, meaning, advice = '' }) =>
        meaning ? [[`${code(name)} ${hexCode(number)}`, meaning, advice]] : [],
      ),
    ),
    '## Structures',
  ];
  // Describing a structure may add further ones, which this loop then reaches too.
  const described = [];
  for (const [name, layout] of structures) described.push(structureSection(name, layout));
  return `${[...sections, ...described.sort()].join('\n\n')}\n`;
}

if (require.main === module) fs.writeFileSync(PAGE, render());

module.exports = { PAGE, render };
