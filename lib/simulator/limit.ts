import { NDISOID_LAB_MAX } from '../adapter/lab/wire';
import type { NativeDevice } from '../ioctl/addon';
import { listDriverAdapters, openDriverDevice } from '../routes/driver/connect';
import { hasCode, LibraryError } from '../support/errors';

type Open = (name: string, adapterId: number) => NativeDevice | number;

/** The miniport fails one adapter too many as it would for any lack of resources, so the cause is found by counting. */
export function explainLimit(error: unknown, open: Open): unknown {
  if (!hasCode(error, 'ERR_SYSTEM') || countVirtualAdapters(open) < NDISOID_LAB_MAX.ADAPTERS) return error;
  const message = `This process has ${NDISOID_LAB_MAX.ADAPTERS} simulators open, which is the limit. Close one first.`;
  return new LibraryError('ERR_SYSTEM', message, { win32Error: error.win32Error });
}

function countVirtualAdapters(open: Open): number {
  let device;
  try {
    device = openDriverDevice((name) => open(name, 0), 'miniport');
    return listDriverAdapters(device).length;
  } catch {
    return 0;
  } finally {
    device?.close();
  }
}
