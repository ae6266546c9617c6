import { hexCode } from './name-table';
import type { StatusInfo, StatusName } from './statuses';

/** A status by name, or in hex if it has none. */
export type Status = StatusName | `0x${string}`;

let loaded: typeof import('./statuses').table | undefined;

// eslint-disable-next-line @typescript-eslint/no-require-imports -- Importing the package must not build the table.
const table = () => (loaded ??= (require('./statuses') as typeof import('./statuses')).table);

/** Looks up a status by number, signed or not, or by name, spelt as freely as for `oidInfo`. */
export const statusInfo = (status: string | number): StatusInfo | undefined => table().find(status);

export const listStatuses = (): readonly StatusInfo[] => table().entries;

export const statusName = (code: number): Status => statusInfo(code)?.name ?? hexCode(code);

/** A Win32 error for a message: `31 (ERROR_GEN_FAILURE)`. */
export function win32Label(code: number): string {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Only a failure needs the table.
  const name = (require('./statuses/windows') as typeof import('./statuses/windows')).win32Errors.get(code);
  return `${code > 0xffff ? hexCode(code) : code}${name ? ` (${name})` : ''}`;
}
