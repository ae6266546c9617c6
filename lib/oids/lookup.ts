import type { RequestPath } from '../support/types';
import { show, wrongType } from '../support/buffers';
import { didYouMean } from '../support/text/suggest';
import { isDefinition, type OidDefinition, type OidRequestType } from './define';
import { catalogue, statuses } from './lazy';
import { hexCode } from './name-table';
import type { StatusName } from './statuses';

export interface OidInfo {
  readonly name: string;
  readonly code: number;
  /** It has layouts, so typed calls, `decode` and `encode` take it. */
  readonly typed: boolean;
  readonly summary?: string;
  readonly path: RequestPath;
  /** Empty unless it is typed. */
  readonly types: readonly OidRequestType[];
  /** The request types that every Ethernet adapter must serve. */
  readonly mandatory: readonly OidRequestType[];
}

export interface StatusInfo {
  readonly name: StatusName;
  readonly code: number;
  readonly meaning?: string;
  /** What to try. */
  readonly advice?: string;
}

/** A status by name, or in hex if it has none. */
export type Status = StatusName | `0x${string}`;

/** Looks up an OID by number or name: `0x10207`, `'OID_GEN_LINK_STATE'`, `'gen_link_state'`, `'0x10207'`. */
export const oidInfo = (oid: string | number): OidInfo | undefined => catalogue().oids.find(oid);

/** Every known OID, by name. */
export const listOids = (): OidInfo[] => catalogue().oids.entries.toSorted((a, b) => (a.name < b.name ? -1 : 1));

/** Looks up a status by number, signed or not, or by name, spelt as freely as for `oidInfo`. */
export const statusInfo = (status: string | number): StatusInfo | undefined => statuses().table.find(status);

export const listStatuses = (): readonly StatusInfo[] => statuses().table.entries;

export const statusName = (code: number): Status => statusInfo(code)?.name ?? hexCode(code);

/** The layouts of a typed OID. */
export function findDefinition(oid: string | number | OidDefinition): OidDefinition | undefined {
  if (typeof oid === 'string' || typeof oid === 'number') {
    const { definitions, oids } = catalogue();
    return definitions.get(oid) ?? definitions.get(oids.find(oid)?.name ?? '');
  }
  if (!isDefinition(oid)) throw wrongType('oid', 'a name, a number or the result of defineOid', oid);
  return oid;
}

export function unknownOid(name: string): TypeError {
  const names = catalogue().oids.entries.map((oid) => oid.name);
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
