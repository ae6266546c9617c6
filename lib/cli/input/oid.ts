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

/** A 32-bit code as logs show it: 0xC0010016, C0010016, 3221291030 or -1073676266. */
export function parseCode(word: string): number | undefined {
  const bareHex = /^(?=.*[a-f]|0)[\da-f]{8}$/i.test(word);
  if (!bareHex && !/^(0x[\da-f]+|-?\d+)$/i.test(word)) return undefined;
  const code = bareHex ? parseInt(word, 16) : Number(word);
  if (code < -(2 ** 31) || code >= 2 ** 32) throw new UsageError(`${word} does not fit in 32 bits`);
  return code >>> 0;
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
