import { findDefinition, indicationLayout, type Layout, type OidInfo } from '../../oids';
import { type Answerer, answererOf } from '../../oids/answerers';
import type { Reading } from '../../oids/statuses/readings';
import { columns, wrap } from './layout';

const BY_NDIS = 'NDIS answers the query itself, so it does not reach an NDIS 6 miniport.';
const ANSWERERS: Partial<Record<Answerer, string>> = {
  attributes: BY_NDIS,
  statistics: BY_NDIS,
  protocols: BY_NDIS,
  ndis: BY_NDIS,
  provider: 'The query is for interface providers, so expect an adapter to refuse it.',
};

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

export function describeOid({ name, code, summary, path, mandatory }: OidInfo): string[] {
  const definition = findDefinition(name) ?? findDefinition(code);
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
    ...wrap((query && ANSWERERS[answererOf(name)]) ?? '').filter(Boolean),
    '',
    ...columns([...roles].flatMap(([layout, names]) => layoutRows(names.join(', '), layout))),
  ];
}

export function describeReading({ kind, code, meaning, advice }: Reading): string[] {
  const layout = kind === 'NDIS status' ? indicationLayout(code) : undefined;
  return [
    ...wrap(meaning ?? ''),
    ...(advice ? wrap(`What to try: ${advice}`) : []),
    kind === 'NDIS status' ? `In decimal: ${[...new Set([code, code | 0])].join(' or ')}` : '',
    ...(layout ? columns(layoutRows('buffer', layout)) : []),
  ].filter(Boolean);
}
