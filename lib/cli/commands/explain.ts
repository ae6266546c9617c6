import type { Command } from 'commander';
import {
  findDefinition,
  hexCode,
  type Layout,
  listOids,
  listStatuses,
  type OidInfo,
  oidInfo,
  type StatusInfo,
  statusInfo,
} from '../../oids';
import { didYouMean } from '../../support/text/suggest';
import { UsageError } from '../exit';
import { parseCode } from '../input/oid';
import { addExamples } from '../output/help';
import { columns, indent, wrap } from '../output/layout';
import type { Terminal } from '../output/terminal';

function typeOf(layout: Layout): string {
  switch (layout.kind) {
    case 'integer':
      return `${layout.width ?? layout.size * 8}-bit number${layout.unit ? `, in ${layout.unit}` : ''}`;
    case 'enum':
      return `one of ${Object.keys(layout.values).join(', ')}`;
    case 'flags':
      return Object.keys(layout.values).length > 0 ? `any of ${Object.keys(layout.values).join(', ')}` : 'flags';
    case 'list':
      return `list of: ${typeOf(layout.element)}`;
    case 'struct':
      return layout.name ?? 'structure';
    default:
      return layout.kind;
  }
}

function layoutRows(name: string, layout: Layout, margin = ''): string[][] {
  const type = typeOf(layout) + (layout.since ? ` (from revision ${layout.since})` : '');
  const inner = layout.kind === 'list' ? layout.element : layout;
  const fields = inner.kind === 'struct' ? inner.fields.filter((field) => !field.layout.hidden) : [];
  return [
    ...wrap(type, 64).map((line, i) => [i === 0 ? margin + name : '', line]),
    ...fields.flatMap((field) => layoutRows(field.name, field.layout, `${margin}  `)),
  ];
}

function describeOid({ code, summary, path, mandatory }: OidInfo): string[] {
  const definition = findDefinition(code);
  if (!definition) return ["Its layout is not known here. 'ndis-oid request' sends it as bytes."];
  const { query, set, method } = definition;
  const roles = new Map<Layout, string[]>();
  for (const [role, layout] of Object.entries({ query, set, input: method?.input, output: method?.output })) {
    if (layout) roles.set(layout, [...(roles.get(layout) ?? []), role]);
  }
  const required = mandatory.length > 0 ? ` Every Ethernet adapter must serve the ${mandatory.join(' and the ')}.` : '';
  return [
    ...wrap(summary ?? ''),
    ...wrap(`Takes ${definition.types.join(' and ')} requests, on the ${path} path.${required}`),
    '',
    ...columns([...roles].flatMap(([layout, names]) => layoutRows(names.join(', '), layout))),
  ];
}

function describeStatus({ code, meaning, advice }: StatusInfo): string[] {
  return [
    ...wrap(meaning ?? ''),
    ...(advice ? wrap(`What to try: ${advice}`) : []),
    `In decimal: ${[...new Set([code, code | 0])].join(' or ')}`,
  ].filter(Boolean);
}

function listTyped(terminal: Terminal): void {
  const typed = listOids().filter((oid) => oid.typed);
  terminal.report(typed, () =>
    columns(typed.map(({ name, types, summary }) => [name, types.join(', '), summary ?? ''])),
  );
}

function unknown(word: string, code: number | undefined): UsageError {
  if (code === undefined) {
    const names = [...listOids(), ...listStatuses()].map(({ name }) => name);
    return new UsageError(`'${word}' is neither an OID nor a status.${didYouMean(word, names)}`);
  }
  const owner = code >>> 24 === 0xff ? " OIDs that start with 0xFF are a vendor's own." : '';
  return new UsageError(`${hexCode(code)} is neither a known OID nor a known NDIS status.${owner}`);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument(
      '[oid-or-status]',
      'a name, or a number in hex or in signed or unsigned decimal; without it, list the OIDs',
    )
    .action((word?: string) => {
      if (word === undefined) return listTyped(terminal);
      const code = parseCode(word);
      const key = code ?? word.replaceAll('-', '_');
      // A few numbers are both.
      const [oid, status] = [oidInfo(key), statusInfo(key)];
      if (!oid && !status) throw unknown(word, code);
      const section = ({ name, code }: OidInfo | StatusInfo, lines: string[]) => [
        `${terminal.paint('bold', name)}  ${hexCode(code)}`,
        ...indent(lines),
      ];
      terminal.report({ oid, status }, () => [
        ...(status ? section(status, describeStatus(status)) : []),
        ...(oid ? section(oid, describeOid(oid)) : []),
      ]);
    });
  addExamples(command, {
    'explain 0xC0010016': 'a status, and what to try',
    'explain -1073676266': 'the same, as a log may show it',
    'explain gen_link_parameters': 'an OID and its fields',
  });
}
