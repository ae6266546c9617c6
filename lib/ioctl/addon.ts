import { LibraryError } from '../support/errors';
import type { NativeProperties, NativeSetup } from './native-setup';

/** One IOCTL at a time, through memory that the addon owns. native/slot.h gives the layout. */
export interface NativeSlot {
  readonly memory: ArrayBuffer;
  readonly id: number;
  /** One word, and one `start`, serve every slot: native/starter.h says why. */
  readonly choice: Uint32Array;
  /** Sends the IOCTL that the chosen slot's memory describes. The result, or that it is pending, is put there too. */
  readonly start: () => void;
  /** Blocks for at most this long. True if the IOCTL has finished, and then `notify` calls nobody. */
  readonly wait: (timeoutMs: number) => boolean;
  /** Calls back once the IOCTL in flight finishes. This does not keep the process alive. */
  readonly notify: (callback: () => void) => void;
  readonly cancel: () => void;
}

export interface NativeDevice {
  readonly createSlot: (size: number) => NativeSlot;
  readonly close: () => void;
}

/** A process that runs a driver binary. native/binary/channel.h gives the layouts. */
export interface NativeHost {
  readonly pid: number;
  /** As `openSimulated`. */
  readonly open: (device: { name: string; machine: number }) => NativeDevice | number;
  /** The `HOST_REPORT`s since the last call, if there are any. */
  readonly takeReports: () => Buffer | undefined;
  /** Blocks until the driver has returned from what it is doing. Taking longer than this is a hang. */
  readonly settle: (limitMs: number) => void;
  readonly kill: () => void;
}

/** Part of a MIB_IF_ROW2. */
export interface InterfaceRow {
  readonly alias: string;
  readonly description: string;
  readonly guid: Buffer;
  readonly index: number;
  readonly mac: Buffer;
  readonly type: number;
  readonly medium: number;
  readonly operStatus: number;
  readonly filter: boolean;
}

/** The addon. Where a function returns a number instead of its result, that is a Win32 error. */
export interface Binding {
  openSimulated(name: string, machine: number): NativeDevice | number;
  /** Only on Linux x64. Takes a `HOST_IMAGE`. A host that cannot start reports a stop. */
  startHost?(image: Buffer, hangMs: number): NativeHost;
  /** Only on Windows. */
  openWindows?(path: string, writable: boolean): NativeDevice | number;
  listInterfaces?(): InterfaceRow[] | number;
  setup?(): NativeSetup & NativeProperties;
}

const ADDON = 'ndis_oid.node';

let binding: Binding | undefined;

/** Loads the addon on first use, so that whatever is pure works without it. */
export function loadBinding(): Binding {
  return (binding ??= findAddon());
}

/** Replaces the addon, for tests. Without an argument, the next use loads the real one. */
export function setBinding(replacement?: Binding): void {
  binding = replacement;
}

function findAddon(): Binding {
  const target = `${process.platform}-${process.arch}`;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- importing the package must stay cheap
  const bindings = require('bindings') as (options: object) => Binding;
  try {
    return bindings({
      bindings: ADDON,
      module_root: `${__dirname}/../..`,
      try: [
        ['module_root', 'prebuilds', target, 'bindings'],
        ['module_root', 'build', 'Release', 'bindings'],
        ['module_root', 'build', 'Debug', 'bindings'],
      ],
    });
  } catch (cause) {
    throw new LibraryError(
      'ERR_ADDON_NOT_FOUND',
      `The ndis-oid addon for ${target} is missing or cannot be loaded. Build it with "npm rebuild ndis-oid" ` +
        '("npm run build" in a clone), which needs a C++ compiler. If you use a bundler, leave ndis-oid external.',
      { cause },
    );
  }
}
