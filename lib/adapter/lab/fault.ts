import type { SetValue } from '../../oids';
import { checkOid, checkStatus, oidLabel } from '../../oids/names';
import type { Fault } from '../../routes/types';
import { hasCode, LibraryError } from '../../support/errors';
import { checkBytes, checkInteger, checkOptions } from '../../support/validate';
import type { Adapter } from '../adapter';
import { OidError } from '../../calls/oid-error';
import { NDISOID_LAB_FOREVER, NDISOID_LAB_MAX } from './wire';

export type LabFault = SetValue<'OID_LAB_INJECT'> & { oid: number };
export type BlockingCaller = Pick<Adapter, 'setSync' | 'requestSync'>;

export const FAULT_FIELDS = ['status', 'data', 'bytesRead', 'bytesWritten', 'bytesNeeded'] as const;

export function checkFault(fault: Fault, maxData: number = NDISOID_LAB_MAX.FAULT_DATA): LabFault {
  const given = { ...checkOptions(fault, 'fault', ['oid', ...FAULT_FIELDS, 'delayMs', 'times']) };
  const { oid, status = 0, data, bytesRead = 0, bytesWritten = 0, bytesNeeded = 0, delayMs = 0, times = 1 } = given;
  return {
    oid: checkOid(oid).code,
    fields: FAULT_FIELDS.filter((field) => given[field] !== undefined),
    times: times === Infinity ? NDISOID_LAB_FOREVER : checkInteger(times, 'times', 0, NDISOID_LAB_FOREVER - 1),
    delayMs: checkInteger(delayMs, 'delayMs', 0, NDISOID_LAB_MAX.DELAY_MS),
    status: checkStatus(status),
    bytesRead: checkInteger(bytesRead, 'bytesRead'),
    bytesWritten: checkInteger(bytesWritten, 'bytesWritten'),
    bytesNeeded: checkInteger(bytesNeeded, 'bytesNeeded'),
    data: data === undefined ? Buffer.alloc(0) : checkBytes(data, 'data', maxData),
  };
}

/** The driver decides which faults break a rule of NDIS, and whether this handle may inject those. */
export function injectFault(nic: BlockingCaller, fault: LabFault): void {
  try {
    try {
      nic.setSync('OID_LAB_INJECT', fault);
    } catch (error) {
      if (!(error instanceof OidError && error.code === 'NDIS_STATUS_NOT_SUPPORTED')) throw error;
      nic.setSync('OID_LAB_INJECT_UNSAFE', fault);
    }
  } catch (error) {
    throw explain(nic, error, oidLabel(fault.oid));
  }
}

/** `reason` completes a sentence about what was asked for. */
export function ruleError(what: string, reason: string, oid?: string): LibraryError {
  return new LibraryError(
    'ERR_OID_UNSAFE',
    `${what} breaks a rule of NDIS, which can stop a machine: ${reason}. ` +
      'To go ahead, open the adapter with { unsafe: true }.',
    oid === undefined ? {} : { oid },
  );
}

function explain(nic: BlockingCaller, error: unknown, oid: string): unknown {
  if (hasCode(error, 'ERR_OID_UNSAFE')) {
    const reason =
      'it claims more bytes than it has, promises an indication, leaves RSS moves pending or partly failed, ' +
      `or delays over ${NDISOID_LAB_MAX.SAFE_DELAY_MS} ms`;
    return ruleError('This fault', reason, oid);
  }
  if (!(error instanceof OidError)) return error;
  if (error.code === 'NDIS_STATUS_INVALID_DATA') {
    return new RangeError(`fault for ${oid} can never be injected: it is PENDING, or for a power or injection OID`);
  }
  if (error.code !== 'NDIS_STATUS_NOT_ACCEPTED' || !isReady(nic)) return error;
  const message =
    `The virtual adapter holds ${NDISOID_LAB_MAX.FAULTS} faults, which is its limit, and so takes none for ${oid}. ` +
    'Remove one with inject({ oid, times: 0 }), or all with inject({ oid: 0, times: 0 }).';
  return reworded(error, message);
}

/** For a status whose usual meaning would mislead. */
export function reworded(error: OidError, message: string): OidError {
  return Object.assign(error, { message, stack: error.stack?.replace(error.message, () => message) });
}

/** The adapter refuses a fault too many as it does any request in a bad state, but only then an empty one too. */
function isReady(nic: BlockingCaller): boolean {
  return nic.requestSync({ type: 'set', oid: 'OID_LAB_INJECT' }).status === 'NDIS_STATUS_INVALID_LENGTH';
}
