export const ExitStatus = { success: 0, refused: 1, usage: 2, unreachable: 3 } as const;
export type ExitStatus = (typeof ExitStatus)[keyof typeof ExitStatus];

/** The command line, or a file that it names, makes no sense. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

const UNREACHABLE = /^ERR_(ADAPTER_|DRIVER_|ADDON_|ACCESS_DENIED|TIMEOUT|CLOSED|UNSUPPORTED_PLATFORM)/;

export interface Failure {
  status: ExitStatus;
  /** What `--json` prints under `error`: `code`, `message` and whatever else the error carries. */
  error: { code: string; message: string };
}

/** Sorts anything that a command throws by what the user should do about it. */
export function describeFailure(thrown: unknown): Failure {
  const cause: NodeJS.ErrnoException = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { code, message } = cause;
  if (cause instanceof UsageError || cause instanceof TypeError || cause instanceof RangeError || cause.syscall) {
    return { status: ExitStatus.usage, error: { code: 'ERR_USAGE', message } };
  }
  // An error without a code is a fault of this package, so its stack is what a report needs.
  if (typeof code !== 'string') {
    return { status: ExitStatus.refused, error: { code: 'ERR_INTERNAL', message: cause.stack ?? message } };
  }
  if (code.startsWith('ERR_SNAPSHOT_')) return { status: ExitStatus.usage, error: { code, message } };
  const hint =
    code === 'ERR_OID_UNSAFE' && !message.includes('--unsafe') ? '\nOn the command line, that is --unsafe.' : '';
  return {
    status: UNREACHABLE.test(code) ? ExitStatus.unreachable : ExitStatus.refused,
    error: { ...cause, code, message: message + hint },
  };
}

/** Whether the adapter turned down just this request, so that others are still worth sending. */
export function isRefusal(thrown: unknown): boolean {
  const { status, error } = describeFailure(thrown);
  return status === ExitStatus.refused && error.code !== 'ERR_INTERNAL';
}
