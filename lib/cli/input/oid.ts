import {
  defineOid,
  findDefinition,
  hexCode,
  layout,
  type OidDefinition,
  oidInfo,
  type Layout,
  unknownOid,
} from '../../oids';
import { UsageError } from '../exit';

export interface NamedOid {
  name: string;
  code: number;
  /** Missing when the OID has no layout. */
  definition?: OidDefinition;
}

export type Queryable = OidDefinition & { query: Layout };

const HEX_CODE = /^(?:0x([\da-f]{1,30})u?l?|(\d[\da-f]{0,30}|[\da-f]{8})h|((?=.*[a-f]|0)(?:[\da-f]{8}){1,2}))$/i;

/** A code in 64 bits has either zeros or copies of its sign above it. */
function narrow(number: bigint, word: string): number {
  const signed = number >= 2n ** 63n && number < 2n ** 64n ? BigInt.asIntN(64, number) : number;
  if (signed < -(2n ** 31n) || signed >= 2n ** 32n) throw new UsageError(`${word} does not fit in 32 bits`);
  return Number(BigInt.asUintN(32, signed));
}

/** A 32-bit code as logs and debuggers show it: 0xC0010016, C0010016, 3221291030, -1073676266, or sign-extended. */
export function parseCode(word: string): number | undefined {
  const plain = word.replace(/(?<=[\da-f]{8})`(?=[\da-f]{8})/i, '');
  const hex = HEX_CODE.exec(plain)?.slice(1).find(Boolean);
  if (hex !== undefined) return narrow(BigInt(`0x${hex}`), word);
  const decimal = /^(?:0n)?(-?\d{1,30})$/.exec(plain)?.[1];
  return decimal === undefined ? undefined : narrow(BigInt(decimal), word);
}

/** What `word` is if it is hex that lacks its 0x, and `parseCode` takes it for something else. */
export function parseBareHex(word: string): number | undefined {
  const code = /^[\da-f]{1,8}$/i.test(word) && /\d/.test(word) ? parseInt(word, 16) : undefined;
  return code === parseCode(word) ? undefined : code;
}

/** An OID as people type it. Any number is one, named or not. */
export function parseOid(word: string): NamedOid {
  const number = parseCode(word);
  const known = oidInfo(number ?? word.replaceAll('-', '_'));
  if (known) return { name: known.name, code: known.code, definition: findDefinition(known.code) };
  if (number !== undefined) return { name: hexCode(number), code: number };
  throw unknownOid(word);
}

/** Like `parseOid`, for a command that needs the layout. `otherwise` says what to do without one. */
export function parseTypedOid(word: string, otherwise: string): OidDefinition {
  const { name, definition } = parseOid(word);
  if (!definition) throw new UsageError(`the layout of ${name} is not known${otherwise}`);
  return definition;
}

/** An OID to query. One without a known layout gives its bytes. */
export function parseQueryOid(word: string): Queryable {
  const { name, code, definition = defineOid({ name, code, query: layout.bytes() }) } = parseOid(word);
  if (definition.query) return definition as Queryable;
  const types = definition.types.join(' and ');
  throw new UsageError(`${name} takes ${types} requests, not queries; see 'ndis-oid explain ${word}'`);
}
