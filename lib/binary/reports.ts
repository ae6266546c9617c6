/** What the host says about its driver, put into words. The driver can forge any of it, so it is only ever text. */
import type { RequestType } from '../routes/types';
import { printable } from '../support/text/printable';
import { HOST_REPORT as REPORT } from './wire';

export interface Report {
  readonly kind: number;
  readonly rule: string;
  readonly detail: string;
  /** Within the image. */
  readonly address?: number;
  readonly routine?: string;
  readonly request?: { readonly type: RequestType; readonly oid: number };
  readonly status: number;
  readonly allocations: number;
}

/** By NDIS_REQUEST_TYPE. */
const REQUEST_TYPES: Partial<Record<number, RequestType>> = { 0: 'query', 1: 'set', 2: 'statistics', 12: 'method' };

/** The simulator names a routine after its field in the characteristics, and its author after its role type. */
function roleName(routine: string): string {
  return /^\w+Handler(Ex)?$/.test(routine) ? `Miniport${routine.replace('Handler', '')}` : routine;
}

function readReport(bytes: Buffer): Report {
  const text = (start: number, end: number) => printable(bytes.toString('utf8', start, end).split('\0')[0]!.trimEnd());
  const type = REQUEST_TYPES[bytes.readUInt32LE(REPORT.RequestType) - 1];
  return {
    kind: bytes.readUInt32LE(REPORT.Kind),
    rule: text(REPORT.Rule, REPORT.Detail),
    detail: text(REPORT.Detail, REPORT.size),
    address: bytes.readUInt32LE(REPORT.Address) || undefined,
    routine: roleName(text(REPORT.Routine, REPORT.Rule)) || undefined,
    request: type && { type, oid: bytes.readUInt32LE(REPORT.Oid) },
    status: bytes.readUInt32LE(REPORT.Status),
    allocations: bytes.readUInt32LE(REPORT.Allocations),
  };
}

export function readReports(bytes: Buffer): Report[] {
  return Array.from({ length: bytes.length / REPORT.size }, (_, index) =>
    readReport(bytes.subarray(index * REPORT.size)),
  );
}

/** Such as ` at tap0901.sys+0x1a2b in MiniportPause`, or nothing. */
export function placeOf({ address, routine }: Pick<Report, 'address' | 'routine'>, imageName: string): string {
  return (address ? ` at ${imageName}+0x${address.toString(16)}` : '') + (routine ? ` in ${routine}` : '');
}
