import { show, wrongType } from '../support/buffers';
import { didYouMean } from '../support/text/suggest';
import { isDefinition, type OidDefinition } from './define';
import type { OidInfo } from './info';
import { catalogue } from './lazy';
import { hexCode } from './name-table';
import { vendorOids } from './vendor';

/** Looks up an OID by number or name: `0x10207`, `'OID_GEN_LINK_STATE'`, `'gen_link_state'`, `'0x10207'`. */
export const oidInfo = (oid: string | number): OidInfo | undefined => catalogue().findOid(oid);

/** Every known OID, by name. */
export function listOids(): OidInfo[] {
  const catalogued = catalogue().oids.entries.filter(({ name }) => !vendorOids?.definitions.has(name));
  return [...catalogued, ...(vendorOids?.names.entries ?? [])].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** The layouts of a typed OID. */
export function findDefinition(oid: string | number | OidDefinition): OidDefinition | undefined {
  if (typeof oid === 'string' || typeof oid === 'number') {
    const { definitions, oids } = catalogue();
    const own = vendorOids?.definitions.get(vendorOids.names.find(oid)?.name ?? '');
    return own ?? definitions.get(oid) ?? definitions.get(oids.find(oid)?.name ?? '');
  }
  if (!isDefinition(oid)) throw wrongType('oid', 'a name, a number or the result of defineOid', oid);
  return oid;
}

export function unknownOid(name: string): TypeError {
  const names = listOids().map((oid) => oid.name);
  return new TypeError(`${show(name)} is not the name of a known OID.${didYouMean(name, names)}`);
}

/** Like `findDefinition`, but says what is wrong. */
export function definitionOf(oid: string | number | OidDefinition): OidDefinition {
  const definition = findDefinition(oid);
  if (definition) return definition;
  const known = oidInfo(oid as string | number);
  if (!known && typeof oid === 'string') throw unknownOid(oid);
  const name = known?.name ?? `OID ${hexCode(oid as number)}`;
  throw new TypeError(`${name} has no declared layout: send it as a raw request, or declare one with defineOid`);
}
