import type { NativeDevice } from '../../ioctl/addon';
import { Device, systemError } from '../../ioctl/device';
import { type Slot, Win32 } from '../../ioctl/slot';
import {
  IOCTL_NDISOID,
  NDISOID_ADAPTER as ADAPTER,
  NDISOID_ADAPTER_LIST as LIST,
  NDISOID_ADAPTER_VIRTUAL,
  NDISOID_MAX,
  NDISOID_MINIPORT_DEVICE,
  NDISOID_OPEN as OPEN,
  NDISOID_OPEN_UNSAFE,
  NDISOID_OPENED as OPENED,
  NDISOID_PROTOCOL_DEVICE,
  NDISOID_VERSION as VERSION,
  NDISOID_WIRE_VERSION,
} from '../../ioctl/wire';
import { DEFAULT_TIMEOUT_MS } from '../../support/deadline';
import { LibraryError } from '../../support/errors';
import { formatGuid, parseGuid } from '../../support/guid';
import type { AdapterInfo, Processor } from '../types';
import { DriverTransport, type DriverVia } from './route';

/** Opens a control device by its bare name, or gives a Win32 error. */
export type Opener = (deviceName: string) => NativeDevice | number;

export type DriverAdapter = Pick<AdapterInfo, 'guid' | 'index' | 'mac' | 'virtual'> & {
  /** An NDIS_MEDIUM. */
  readonly medium: number;
};

interface Greeting {
  readonly device: Device;
  readonly version: string;
  readonly wireVersion: number;
}

const DRIVERS = {
  protocol: { device: NDISOID_PROTOCOL_DEVICE, file: 'ndisoid.sys' },
  miniport: { device: NDISOID_MINIPORT_DEVICE, file: 'ndisoidmp.sys' },
};

const INSTALL = 'Run "ndis-oid install" as an administrator.';

/** Opens a driver's device, whatever its version. */
export function greetDriver(opener: Opener, via: DriverVia): Greeting {
  const { device: name, file } = DRIVERS[via];
  const native = opener(name);
  if (typeof native === 'number') throw openError(file, native);
  const device = new Device(native);
  const read = ({ error, view }: Slot) => {
    if (error !== 0) throw systemError(`Asking ${file} for its version`, error);
    const version = [VERSION.Major, VERSION.Minor, VERSION.Patch].map((at) => view.getUint16(at, true)).join('.');
    return { device, version, wireVersion: view.getUint32(VERSION.WireVersion, true) };
  };
  const ioctl = { code: IOCTL_NDISOID.VERSION, inputLength: 0, outputLength: VERSION.size, read };
  return closeOnError(device, () => device.callSync(ioctl, DEFAULT_TIMEOUT_MS));
}

/** Why this library will not use a driver, if it will not. */
export function incompatibility({ version, wireVersion }: Greeting): string | undefined {
  if (wireVersion !== NDISOID_WIRE_VERSION) {
    return `speaks wire version ${wireVersion}, and this library version ${NDISOID_WIRE_VERSION}`;
  }
  // These gave synchronous requests an id, and let any handle send a card what it may not survive.
  return /^0\.[01]\./.test(version) ? 'is older than 0.2.0, and can stop the machine' : undefined;
}

/** Opens a driver's device, and checks that this library can work with it. */
export function openDriverDevice(opener: Opener, via: DriverVia): Device {
  const greeting = greetDriver(opener, via);
  const problem = incompatibility(greeting);
  if (problem === undefined) return greeting.device;
  greeting.device.close();
  throw new LibraryError('ERR_DRIVER_VERSION', `${DRIVERS[via].file} ${greeting.version} ${problem}. ${INSTALL}`);
}

/** The adapters that a driver can reach. */
export function listDriverAdapters(device: Device, room = 64): DriverAdapter[] {
  const read = (slot: Slot) => {
    if (slot.error !== 0) throw systemError('Listing the adapters', slot.error);
    const length = slot.view.getUint32(LIST.Returned, true);
    const adapters = Array.from({ length }, (_, index) => readAdapter(slot, LIST.size + index * ADAPTER.size));
    return { adapters, total: slot.view.getUint32(LIST.Total, true) };
  };
  const ioctl = { code: IOCTL_NDISOID.LIST, inputLength: 0, outputLength: LIST.size + room * ADAPTER.size, read };
  const { adapters, total } = device.callSync(ioctl, DEFAULT_TIMEOUT_MS);
  return total > room ? listDriverAdapters(device, total) : adapters;
}

export function connect(
  opener: Opener,
  via: DriverVia,
  { guid, name, unsafe }: { guid: string; name: string; unsafe?: boolean },
): DriverTransport {
  const write = ({ view, bytes }: Slot) => {
    view.setUint32(OPEN.WireVersion, NDISOID_WIRE_VERSION, true);
    view.setUint32(OPEN.Flags, unsafe ? NDISOID_OPEN_UNSAFE : 0, true);
    bytes.set(parseGuid(guid)!, OPEN.Guid);
  };
  const read = (slot: Slot): AdapterInfo => {
    if (slot.error === Win32.notFound) {
      throw new LibraryError(
        'ERR_ADAPTER_NOT_FOUND',
        `${DRIVERS[via].file} does not reach the adapter ${guid}. It may be disabled, or not bound to the driver.`,
      );
    }
    if (slot.error !== 0) throw systemError(`Opening the adapter ${guid}`, slot.error);
    const adapter = readAdapter(slot, OPENED.Adapter);
    return Object.freeze({
      name,
      guid: adapter.guid,
      index: adapter.index,
      mac: adapter.mac,
      virtual: adapter.virtual,
      processors: readProcessors(slot, OPENED.ActiveProcessors),
      rssProcessors: readProcessors(slot, OPENED.RssProcessors),
    });
  };
  const ioctl = { code: IOCTL_NDISOID.OPEN, inputLength: OPEN.size, outputLength: OPENED.size, write, read };
  const device = openDriverDevice(opener, via);
  const info = closeOnError(device, () => device.callSync(ioctl, DEFAULT_TIMEOUT_MS));
  return new DriverTransport(device, via, info, () => connect(opener, 'miniport', { guid, name, unsafe }));
}

export function closeOnError<T>(resource: { close(): void }, action: () => T): T {
  try {
    return action();
  } catch (error) {
    resource.close();
    throw error;
  }
}

function openError(file: string, win32Error: number): LibraryError {
  switch (win32Error) {
    case Win32.fileNotFound:
    case Win32.pathNotFound:
      return new LibraryError('ERR_DRIVER_NOT_INSTALLED', `The driver ${file} is not running. ${INSTALL}`);
    case Win32.accessDenied:
      return new LibraryError('ERR_ACCESS_DENIED', `Only an administrator may use ${file}. Use an elevated prompt.`);
    default:
      return systemError(`Opening ${file}`, win32Error);
  }
}

export function formatMac(bytes: Buffer): string | null {
  return bytes.toString('hex').match(/../g)?.join(':') ?? null;
}

function readAdapter({ view, bytes }: Slot, at: number): DriverAdapter {
  const macStart = at + ADAPTER.Mac;
  return {
    guid: formatGuid(bytes, at + ADAPTER.Guid),
    index: view.getUint32(at + ADAPTER.IfIndex, true),
    mac: formatMac(bytes.subarray(macStart, macStart + view.getUint32(at + ADAPTER.MacLength, true))),
    medium: view.getUint32(at + ADAPTER.Medium, true),
    virtual: (view.getUint32(at + ADAPTER.Flags, true) & NDISOID_ADAPTER_VIRTUAL) !== 0,
  };
}

function readProcessors({ view }: Slot, at: number): readonly Processor[] {
  const processors: Processor[] = [];
  for (let group = 0; group < NDISOID_MAX.GROUPS; group++) {
    let mask = view.getBigUint64(at + group * 8, true);
    for (let number = 0; mask !== 0n; number++, mask >>= 1n) {
      if (mask & 1n) processors.push(Object.freeze({ group, number }));
    }
  }
  return Object.freeze(processors);
}
