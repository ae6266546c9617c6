// SetupAPI's restart of a device, and its errors.
import { join } from 'node:path';
import { systemError } from '../ioctl/device';
import type { DeviceState } from '../ioctl/native-setup';
import { LibraryError } from '../support/errors';
import { Remote } from '../support/remote';

export const ERROR_ACCESS_DENIED = 5;

export function explained(action: string, error: unknown): unknown {
  const { win32Error } = error as LibraryError;
  if (win32Error === undefined) return error;
  if (win32Error !== ERROR_ACCESS_DENIED)
    return systemError(`${action} (${(error as Error).message.replace(/ failed$/, '')})`, win32Error);
  return new LibraryError('ERR_ACCESS_DENIED', `${action} needs an elevated administrator.`, { win32Error });
}

/** The restart blocks for as long as the driver takes, so it runs in a process that can be ended. */
export async function restartDevice(guid: string, timeoutMs: number): Promise<DeviceState> {
  const remote = new Remote(join(__dirname, 'worker.js'));
  try {
    return (await remote.call('restartAdapter', [guid], timeoutMs)) as DeviceState;
  } catch (error) {
    throw explained('Restarting the adapter', error);
  } finally {
    remote.close();
  }
}
