import type { SetValue } from '../oids';
import { checkOid, checkStatus, oidLabel } from '../oids/names';
import type { Fault } from '../routes/types';
import { hasCode, LibraryError } from '../support/errors';
import { checkBytes, checkInteger, checkOptions } from '../support/validate';
import { OidError } from './oid-error';

// The figures of driver/include/ndisoid_lab.h, in the manner of driver/wire.ts.
export const NDISOID_LAB_MAX = { FAULTS: 16, FAULT_DATA: 4096, SAFE_DELAY_MS: 10_000, DELAY_MS: 60_000 } as const;
export const NDISOID_LAB_FOREVER = 0xffffffff;

type LabFault = SetValue<'OID_LAB_INJECT'> & { oid: number };
type Send = (oid: 'OID_LAB_INJECT' | 'OID_LAB_INJECT_UNSAFE', fault: LabFault) => void;

const FIELDS = ['status', 'data', 'bytesRead', 'bytesWritten', 'bytesNeeded'] as const;

export function checkFault(fault: Fault): LabFault {
  const given = { ...checkOptions(fault, 'fault', ['oid', ...FIELDS, 'delayMs', 'times']) };
  const { oid, status = 0, data, bytesRead = 0, bytesWritten = 0, bytesNeeded = 0, delayMs = 0, times = 1 } = given;
  return {
    oid: checkOid(oid).code,
    fields: FIELDS.filter((field) => given[field] !== undefined),
    times: times === Infinity ? NDISOID_LAB_FOREVER : checkInteger(times, 'times', 0, NDISOID_LAB_FOREVER - 1),
    delayMs: checkInteger(delayMs, 'delayMs', 0, NDISOID_LAB_MAX.DELAY_MS),
    status: checkStatus(status),
    bytesRead: checkInteger(bytesRead, 'bytesRead'),
    bytesWritten: checkInteger(bytesWritten, 'bytesWritten'),
    bytesNeeded: checkInteger(bytesNeeded, 'bytesNeeded'),
    data: data === undefined ? Buffer.alloc(0) : checkBytes(data, 'data', NDISOID_LAB_MAX.FAULT_DATA),
  };
}

/** The driver decides which faults break a rule of NDIS, and whether this handle may inject those. */
export function injectFault(fault: LabFault, send: Send): void {
  try {
    try {
      send('OID_LAB_INJECT', fault);
    } catch (error) {
      if (!(error instanceof OidError && error.code === 'NDIS_STATUS_NOT_SUPPORTED')) throw error;
      send('OID_LAB_INJECT_UNSAFE', fault);
    }
  } catch (error) {
    throw explain(error, oidLabel(fault.oid));
  }
}

function explain(error: unknown, oid: string): unknown {
  if (hasCode(error, 'ERR_OID_UNSAFE')) {
    return new LibraryError(
      'ERR_OID_UNSAFE',
      'This fault breaks a rule of NDIS, which stops a machine that runs Driver Verifier: it claims more bytes than ' +
        `it has, promises an indication, leaves an RSS move's entry pending, or delays over ${NDISOID_LAB_MAX.SAFE_DELAY_MS} ms. ` +
        'To inject it, open the adapter with { unsafe: true }.',
      { oid },
    );
  }
  if (!(error instanceof OidError)) return error;
  if (error.code === 'NDIS_STATUS_INVALID_DATA') {
    return new RangeError(`fault for ${oid} can never be injected: it is PENDING, or for a power or injection OID`);
  }
  const advice = `The adapter holds ${NDISOID_LAB_MAX.FAULTS} faults at most, and takes none unless it is awake and present.`;
  return new OidError('set', error.oid, error, advice);
}
