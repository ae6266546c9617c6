import { hexCode } from '../oids/name-table';
import { type Status, statusInfo, statusName } from '../oids/status';
import type { RequestType } from '../routes/types';

const ECHO_LIMITS: Partial<Record<Status, string>> = {
  NDIS_STATUS_INVALID_LENGTH: 'A deferred echo has a limit of 4096 bytes.',
  NDIS_STATUS_NOT_ACCEPTED: 'The virtual adapter also refuses an echo while 16 indications wait, which is its limit.',
};

/** The adapter answered a typed call with a status other than `NDIS_STATUS_SUCCESS`. */
export class OidError extends Error {
  override readonly name = 'OidError';
  readonly code: Status;
  readonly statusCode: number;
  readonly bytesNeeded: number;

  constructor(
    type: RequestType,
    /** The OID's name. */
    readonly oid: string,
    { statusCode, bytesNeeded }: { readonly statusCode: number; readonly bytesNeeded: number },
    advice = (oid === 'OID_LAB_DEFERRED_ECHO' && ECHO_LIMITS[statusName(statusCode)]) || statusInfo(statusCode)?.advice,
  ) {
    const known = statusInfo(statusCode);
    const status = known ? `${known.name} (${hexCode(statusCode)})` : hexCode(statusCode);
    const needed = bytesNeeded > 0 ? `The adapter asks for ${bytesNeeded} bytes.` : undefined;
    super([`The ${type} of ${oid} failed with ${status}.`, known?.meaning, needed, advice].filter(Boolean).join(' '));
    this.code = statusName(statusCode);
    this.statusCode = statusCode;
    this.bytesNeeded = bytesNeeded;
  }
}
