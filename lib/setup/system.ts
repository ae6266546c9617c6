import type { NativeSetup } from '../ioctl/native-setup';
import type { ListedAdapter } from '../routes/adapters';
import type { DriverVia } from '../routes/driver/route';

export type * from '../ioctl/native-setup';

export const ServiceState = { stopped: 1, stopping: 3, running: 4 } as const;

export interface DriverAnswer {
  readonly version: string;
  /** Whether this library can use it. */
  readonly compatible: boolean;
  /** The GUIDs of the adapters that it serves. */
  readonly adapters: readonly string[];
}

export interface SystemCalls extends NativeSetup {
  /** Asks a loaded driver about itself, through its control device. */
  askDriver(kind: DriverVia): DriverAnswer;
  /** The adapters that a protocol could be bound to now. */
  activeAdapters(): ListedAdapter[];
}

export interface Environment {
  readonly windowsBuild: number;
  /** As in `process.arch`. */
  readonly nodeArch: string;
  readonly windowsFolder: string;
  /** A folder to create, where only administrators can write: what is in it gets signed. */
  readonly workFolder: string;
  /** How long a driver may take to stop, or to answer after it has started. */
  readonly patienceMs: number;
}

/**
 * All that set-up knows of Windows. A call fails with `ERR_SYSTEM` and a `win32Error`, or with `ERR_TIMEOUT`; none
 * waits for ever.
 */
export type System = Environment & {
  readonly [Name in keyof SystemCalls]: (
    ...args: Parameters<SystemCalls[Name]>
  ) => Promise<ReturnType<SystemCalls[Name]>>;
} & {
  /** Keeps any other install or uninstall out until `close`. False if one is running. */
  lock(): boolean;
  close(): void;
};

/** A failure that set-up itself noticed, with what to do about it. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
  readonly code = 'ERR_SETUP';

  constructor(
    message: string,
    readonly remedy: string,
    readonly needsReboot = false,
  ) {
    super(message);
  }
}
