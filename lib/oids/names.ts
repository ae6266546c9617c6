import type { RequestPath } from '../support/types';
import { checkInteger, show } from '../support/validate';
import { isDefinition } from './define';
import { oidInfo, unknownOid } from './lookup';
import { hexCode } from './name-table';
import { statusInfo } from './status';

export const NDIS_STATUS_SUCCESS = 0;
export const NDIS_STATUS_INDICATION_REQUIRED = 0x40230001;

/** A number as a command line or a configuration file spells it. */
function fromHex(text: string): number | undefined {
  return /^0x[\da-f]{1,8}$/i.test(text) ? Number(text) : undefined;
}

/** Any OID: a number need not be known, but a name must be. */
export function checkOid(oid: unknown): { readonly code: number; readonly path: RequestPath } {
  if (typeof oid === 'number') return oidInfo(checkInteger(oid, 'oid')) ?? { code: oid, path: 'regular' };
  if (typeof oid !== 'string') {
    if (isDefinition(oid)) return oid;
    throw new TypeError(`oid must be a name or a number, not ${show(oid)}`);
  }
  const known = oidInfo(oid);
  if (known) return known;
  const code = fromHex(oid);
  if (code === undefined) throw unknownOid(oid);
  return { code, path: 'regular' };
}

export function checkStatus(status: unknown): number {
  if (typeof status !== 'string') return checkInteger(status, 'status', -0x80000000) >>> 0;
  const code = statusInfo(status)?.code ?? fromHex(status);
  if (code === undefined) throw new TypeError(`status ${show(status)} is not the name of an NDIS status`);
  return code;
}

export function oidLabel(code: number): string {
  return oidInfo(code)?.name ?? hexCode(code);
}
