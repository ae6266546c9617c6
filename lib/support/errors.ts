/** Why a call failed, when the cause is not a status from the adapter. */
export type ErrorCode =
  | 'ERR_ACCESS_DENIED'
  | 'ERR_ADAPTER_AMBIGUOUS'
  | 'ERR_ADAPTER_ASLEEP'
  | 'ERR_ADAPTER_GONE'
  | 'ERR_ADAPTER_NOT_FOUND'
  | 'ERR_ADAPTER_RESTART'
  | 'ERR_ADDON_NOT_FOUND'
  | 'ERR_BUFFER_TOO_SMALL'
  | 'ERR_CLOSED'
  | 'ERR_DECODE'
  | 'ERR_DRIVER_INVALID'
  | 'ERR_DRIVER_NOT_INSTALLED'
  | 'ERR_DRIVER_STOPPED'
  | 'ERR_DRIVER_UNSUPPORTED'
  | 'ERR_DRIVER_VERSION'
  | 'ERR_INVALID_STATE'
  | 'ERR_NOT_RECORDED'
  | 'ERR_NOT_VIRTUAL'
  | 'ERR_OID_FORBIDDEN'
  | 'ERR_OID_UNSAFE'
  | 'ERR_QUERY_FAILED'
  | 'ERR_READ_ONLY'
  | 'ERR_RSS_UNSUPPORTED'
  | 'ERR_SNAPSHOT_INVALID'
  | 'ERR_SNAPSHOT_TOO_LARGE'
  | 'ERR_SNAPSHOT_VERSION'
  | 'ERR_SYSTEM'
  | 'ERR_TIMEOUT'
  | 'ERR_UNSUPPORTED'
  | 'ERR_UNSUPPORTED_PLATFORM';

/** A rule that a driver binary broke without having to be stopped. */
export interface Finding {
  readonly rule: string;
  readonly detail: string;
}

export interface ErrorDetails {
  readonly cause?: unknown;
  /** The OID concerned: its name, or its number in hex. */
  readonly oid?: string;
  /** With `ERR_DECODE`, the bytes that could not be decoded. */
  readonly data?: Buffer;
  /** The error that Windows gave. */
  readonly win32Error?: number;
  /** With `ERR_DRIVER_STOPPED`, the rule that the driver broke. */
  readonly rule?: string;
  /** Where in its image a driver binary stopped. */
  readonly address?: number;
  /** What a driver binary had been found to do before it stopped, or failed to start. */
  readonly findings?: readonly Finding[];
}

/** A failure with a stable `code`. Misuse is a `TypeError` or `RangeError`, and an adapter's refusal an `OidError`. */
export class LibraryError extends Error implements ErrorDetails {
  override readonly name = 'LibraryError';
  declare readonly oid?: string;
  declare readonly data?: Buffer;
  declare readonly win32Error?: number;
  declare readonly rule?: string;
  declare readonly address?: number;
  declare readonly findings?: readonly Finding[];

  constructor(
    readonly code: ErrorCode,
    message: string,
    { cause, ...details }: ErrorDetails = {},
  ) {
    super(message, cause === undefined ? undefined : { cause });
    Object.assign(this, details);
  }
}

export function hasCode(error: unknown, code: ErrorCode): error is LibraryError {
  return error instanceof LibraryError && error.code === code;
}

export function goneError(consequence: string, oid?: string): LibraryError {
  const message = `The adapter is gone: it was removed, disabled or restarted. ${consequence} Open it again when it is back.`;
  return new LibraryError('ERR_ADAPTER_GONE', message, { oid });
}
