import { type Binding, type InterfaceRow, loadBinding, type NativeDevice } from '../ioctl/addon';
import { systemError } from '../ioctl/device';
import { LibraryError } from '../support/errors';

function windowsBinding(): Required<Pick<Binding, 'openWindows' | 'listInterfaces'>> {
  const binding = loadBinding();
  if (binding.openWindows) return binding as Required<Binding>;
  throw new LibraryError(
    'ERR_UNSUPPORTED_PLATFORM',
    `Real adapters can only be reached on Windows, and this is ${process.platform}. ` +
      'The simulator runs anywhere: call openSimulator(), or give the command the adapter "sim".',
  );
}

export function interfaceTable(): InterfaceRow[] {
  const rows = windowsBinding().listInterfaces();
  if (typeof rows === 'number') throw systemError('Reading the interface table', rows);
  return rows;
}

/** The device of one of the project's drivers, or a Win32 error. */
export function openControlDevice(name: string): NativeDevice | number {
  return windowsBinding().openWindows(`\\\\.\\${name}`, true);
}

/** The device that NDIS makes for an adapter, or a Win32 error. */
export function openAdapterDevice(guid: string): NativeDevice | number {
  return windowsBinding().openWindows(`\\\\.\\${guid}`, false);
}
