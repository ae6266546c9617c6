import type { RequestPath } from '../support/types';
import { show, toRecord, wrongType } from '../support/buffers';
import type { Layout } from './layout/types';

export type OidRequestType = 'query' | 'set' | 'method';

/** Picks one of an OID's layouts. 'method' is the side that the call is about, and 'input' and 'output' name one. */
export type Side = OidRequestType | 'input' | 'output';

/** All that is known about an OID. The layouts that it has decide which request types it takes. */
export interface OidDeclaration {
  readonly code: number;
  /** What it means, in one line. */
  readonly summary?: string;
  /** Where typed calls send it unless told otherwise. Default 'regular'. */
  readonly path?: RequestPath;
  readonly query?: Layout;
  readonly set?: Layout;
  readonly method?: { readonly input: Layout; readonly output: Layout };
  /** It may answer NDIS_STATUS_INDICATION_REQUIRED; the typed call then waits for the indication and decodes that. */
  readonly deferred?: boolean;
  /** NDIS may show a protocol's query less than the whole adapter, so typed reads go out as `statistics`. */
  readonly adapterView?: boolean;
  /** The output buffer to try first. Default: the layout's size, and more if it has a variable part. */
  readonly bufferSize?: number;
  /** The request types that every Ethernet adapter must serve. */
  readonly mandatory?: readonly OidRequestType[];
  /** It is only for adapters of this kind, so `dump` asks no others, and `check` none. */
  readonly medium?: 'wifi' | 'wwan';
}

export interface OidDefinition extends OidDeclaration {
  readonly name: string;
  readonly path: RequestPath;
  readonly types: readonly OidRequestType[];
  readonly bufferSize: number;
}

/** A definition that keeps the exact types of its layouts. */
export type Defined<D> = D & Omit<OidDefinition, OidRequestType>;

const REQUEST_TYPES = ['query', 'set', 'method'] as const;
const PATHS: readonly unknown[] = ['regular', 'direct', 'synchronous'];
const KEYS = [
  'name',
  'code',
  'summary',
  'path',
  ...REQUEST_TYPES,
  'deferred',
  'adapterView',
  'bufferSize',
  'mandatory',
  'medium',
];
const VARIABLE_PART_SIZE = 4096;
const definitions = new WeakSet<object>();

export const isDefinition = (value: unknown): value is OidDefinition => definitions.has(value as object);

export const isCode = (value: unknown): value is number => typeof value === 'number' && value >>> 0 === value;

const varies = (layout: Layout): boolean =>
  layout.size === 0 || (layout.kind === 'struct' && layout.fields.some((field) => varies(field.layout)));

function validate(declaration: OidDeclaration & { readonly name: string }): void {
  toRecord(declaration, KEYS, 'the declaration');
  const { name, code, path = 'regular', query, set, method, bufferSize = 0, medium } = declaration;
  if (typeof name !== 'string' || !/^\w+$/.test(name)) throw wrongType('name', 'letters, digits and _', name);
  for (const [key, value] of Object.entries({ code, bufferSize })) {
    if (!isCode(value)) throw new RangeError(`${key} of ${name} must be from 0 to 0xFFFFFFFF, not ${show(value)}`);
  }
  if (!PATHS.includes(path)) throw wrongType(`path of ${name}`, `one of ${PATHS.join(', ')}`, path);
  if (![undefined, 'wifi', 'wwan'].includes(medium)) throw wrongType(`medium of ${name}`, 'wifi or wwan', medium);
  const layouts = [
    ...[query, set].filter((layout) => layout !== undefined),
    ...(method ? [method.input, method.output] : []),
  ];
  if (layouts.length === 0 || layouts.some((layout) => typeof layout?.read !== 'function')) {
    throw new TypeError(`${name} needs a layout as query, as set, or as both input and output of method`);
  }
}

/** Declares an OID, such as a vendor's. Typed calls, `decode` and `encode` take the result in place of a name. */
export function defineOid<D extends OidDeclaration & { readonly name: string }>(declaration: D): Defined<D> {
  validate(declaration);
  const roomFor = (output?: Layout) => (output ? output.size + (varies(output) ? VARIABLE_PART_SIZE : 0) : 0);
  const definition = Object.freeze({
    ...declaration,
    path: declaration.path ?? 'regular',
    types: Object.freeze(REQUEST_TYPES.filter((type) => declaration[type])),
    bufferSize: declaration.bufferSize ?? Math.max(roomFor(declaration.query), roomFor(declaration.method?.output)),
  });
  definitions.add(definition);
  return definition as Defined<D>;
}
