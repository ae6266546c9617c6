import { closeSync, constants, openSync } from 'node:fs';
import { release } from 'node:os';
import { join } from 'node:path';
import { Remote } from '../support/remote';
import type { Environment, System, SystemCalls } from './system';

const SHORT_MS = 30_000;
/** Plug and Play does one installation at a time, and may be busy with somebody else's. */
const LONG_MS = 180_000;

const TIMEOUTS: Record<keyof SystemCalls, number> = {
  isElevated: SHORT_MS,
  nativeMachine: SHORT_MS,
  codeIntegrityOptions: SHORT_MS,
  bootEntry: SHORT_MS,
  readRegistry: SHORT_MS,
  errorText: SHORT_MS,
  createCertificate: LONG_MS,
  destroyKey: SHORT_MS,
  findCertificates: SHORT_MS,
  addCertificate: SHORT_MS,
  removeCertificate: SHORT_MS,
  hashFile: SHORT_MS,
  createCatalog: SHORT_MS,
  signFile: LONG_MS,
  trustStatus: SHORT_MS,
  stagePackage: LONG_MS,
  unstagePackage: LONG_MS,
  locatePackage: SHORT_MS,
  findDevices: SHORT_MS,
  createDevice: LONG_MS,
  updateDevices: LONG_MS,
  removeDevices: LONG_MS,
  hasProtocol: SHORT_MS,
  addProtocol: LONG_MS,
  removeProtocol: LONG_MS,
  serviceState: SHORT_MS,
  startService: SHORT_MS,
  stopService: SHORT_MS,
  deleteService: SHORT_MS,
  askDriver: SHORT_MS,
  activeAdapters: SHORT_MS,
};

/** Windows deletes the file when this process closes it or ends. Gives nothing if another has it open. */
function openExclusively(path: string): number | undefined {
  // libuv's flags, which Node passes on but does not name.
  const [UV_FS_O_TEMPORARY, UV_FS_O_EXLOCK] = [0x40, 0x10000000];
  try {
    return openSync(path, constants.O_CREAT | constants.O_WRONLY | UV_FS_O_TEMPORARY | UV_FS_O_EXLOCK);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EBUSY') return undefined;
    throw error;
  }
}

/** This machine, or nothing if it does not run Windows. */
export function openSystem(): System | undefined {
  if (process.platform !== 'win32') return undefined;
  const environment: Environment = {
    windowsBuild: Number(release().split('.')[2]),
    nodeArch: process.arch,
    windowsFolder: process.env.SystemRoot ?? 'C:\\Windows',
    workFolder: join(process.env.ProgramFiles ?? 'C:\\Program Files', 'ndis-oid-setup'),
    patienceMs: SHORT_MS,
  };
  const remote = new Remote(join(__dirname, 'worker.js'));
  const calls = Object.entries(TIMEOUTS).map(([name, timeoutMs]) => [
    name,
    (...args: unknown[]) => remote.call(name, args, timeoutMs),
  ]);
  let lockFile: number | undefined;
  return {
    ...environment,
    ...Object.fromEntries(calls),
    lock: () => (lockFile = openExclusively(`${environment.workFolder}.lock`)) !== undefined,
    close() {
      if (lockFile !== undefined) closeSync(lockFile);
      remote.close();
    },
  };
}
