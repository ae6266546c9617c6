// What a code in a log can be, besides an OID.
import { type StatusInfo, table } from '.';
import { hresults, ntStatuses, win32Errors } from './windows';

export interface Reading {
  readonly kind: 'NDIS status' | 'NTSTATUS' | 'Win32 error' | 'HRESULT';
  readonly name: string;
  readonly code: number;
  /** How the number that was asked about wraps `code`. */
  readonly wrapped?: string;
  readonly meaning?: string;
  readonly advice?: string;
}

const CUSTOMER_BIT = 0x20000000;
const NT_BIT = 0x10000000;

const LARGER_BUFFER = 'The buffer is too small for the answer.';
const GONE = 'The adapter was removed or disabled.';

/** What the errors mean that a request to an adapter ends in. */
const WIN32_MEANINGS: Record<string, string> = {
  ERROR_INVALID_FUNCTION: 'The device does not know this IOCTL or request.',
  ERROR_FILE_NOT_FOUND: 'Of a device: its driver is not running, or the adapter is disabled.',
  ERROR_ACCESS_DENIED: 'Use an elevated prompt.',
  ERROR_NOT_READY: 'The adapter is starting, resetting or asleep.',
  ERROR_BAD_LENGTH: LARGER_BUFFER,
  ERROR_GEN_FAILURE:
    'The driver failed the request. Several statuses become this error; a request through the protocol driver shows which.',
  ERROR_NOT_SUPPORTED: 'The adapter does not serve this request.',
  ERROR_DEV_NOT_EXIST: GONE,
  ERROR_INVALID_PARAMETER: 'The driver refused the OID, or something in the buffer.',
  ERROR_INSUFFICIENT_BUFFER: LARGER_BUFFER,
  ERROR_MORE_DATA: LARGER_BUFFER,
  ERROR_INVALID_IMAGE_HASH: "Windows does not trust the driver's signature; 'ndis-oid doctor' says why.",
  ERROR_OPERATION_ABORTED: 'The request was cancelled.',
  ERROR_DEVICE_NOT_CONNECTED: GONE,
  ERROR_DEVICE_REMOVED: GONE,
};

/** STATUS_NDIS_X and ERROR_NDIS_X are NDIS_STATUS_X under other numbers. */
function ndisCounterpart(name: string): StatusInfo | undefined {
  const stem = /^(?:STATUS|ERROR)_NDIS_(\w+)/.exec(name)?.[1];
  return stem === undefined ? undefined : table.find(`NDIS_STATUS_${stem}`);
}

function named(kind: Reading['kind'], names: ReadonlyMap<number, string>, code: number): Reading[] {
  const name = names.get(code);
  if (name === undefined) return [];
  const counterpart = ndisCounterpart(name);
  const meaning = counterpart
    ? `It stands for ${counterpart.name}. ${counterpart.meaning ?? ''}`.trim()
    : WIN32_MEANINGS[name];
  return [{ kind, name, code, meaning, advice: counterpart?.advice }];
}

function asStatus(code: number): Reading[] {
  const status = table.find(code);
  return [...(status ? [{ kind: 'NDIS status' as const, ...status }] : []), ...named('NTSTATUS', ntStatuses, code)];
}

const asWin32 = (code: number): Reading[] => named('Win32 error', win32Errors, code);

/** The plain readings first, and then those of a code that is wrapped. */
export function readingsOf(code: number): Reading[] {
  const [high, low] = [code >>> 16, code & 0xffff];
  const without = (bit: number) => (code & bit && high !== bit >>> 16 ? asStatus((code & ~bit) >>> 0) : []);
  const wrap = (wrapped: string, readings: Reading[]) => readings.map((reading) => ({ ...reading, wrapped }));
  return [
    ...asStatus(code),
    ...asWin32(code),
    ...named('HRESULT', hresults, code),
    ...wrap('as an HRESULT', high === 0x8007 ? asWin32(low) : without(NT_BIT)),
    ...wrap('as an NTSTATUS', high === 0xc007 ? asWin32(low) : []),
    ...wrap('with the customer bit, which Npcap sets', without(CUSTOMER_BIT)),
  ];
}

const entries = () => [...win32Errors, ...ntStatuses, ...hresults];

export const windowsNames = (): string[] => entries().map(([, name]) => name);

/** By its whole name, in any case. */
export function readingNamed(word: string): Reading | undefined {
  const wanted = word.toUpperCase();
  const code = entries().find(([, name]) => name === wanted)?.[0];
  return code === undefined ? undefined : readingsOf(code).find(({ name }) => name === wanted);
}
