import { encode, type Status } from '../oids';
import type { BatchRequest } from '../routes/types';

const oid = 'OID_LAB_REGISTER';

/** A request for each status of the synchronous handler, but for the one that takes a surprise removal. */
export const CAUSES: readonly { status: Status; cause: string; request: BatchRequest }[] = [
  {
    status: 'NDIS_STATUS_SUCCESS',
    cause: 'set a 64-bit register to 42',
    request: { type: 'set', oid, input: encode(oid, 42n) },
  },
  {
    status: 'NDIS_STATUS_INVALID_OID',
    cause: 'query an OID that the adapter has never heard of',
    request: { oid: 0xff00beef },
  },
  { status: 'NDIS_STATUS_NOT_SUPPORTED', cause: 'call the register as a method', request: { type: 'method', oid } },
  {
    status: 'NDIS_STATUS_BUFFER_TOO_SHORT',
    cause: 'query the register into 4 bytes',
    request: { oid, outputLength: 4 },
  },
  {
    status: 'NDIS_STATUS_INVALID_LENGTH',
    cause: 'set it from 3 bytes',
    request: { type: 'set', oid, input: Buffer.alloc(3) },
  },
  {
    status: 'NDIS_STATUS_INVALID_DATA',
    cause: 'set its top bit, which must stay clear',
    request: { type: 'set', oid, input: encode(oid, 1n << 63n) },
  },
  {
    status: 'NDIS_STATUS_INDICATION_REQUIRED',
    cause: 'ask for an echo that comes later',
    request: { type: 'method', oid: 'OID_LAB_DEFERRED_ECHO', input: Buffer.from('hello') },
  },
];
