import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '../support/errors';
import type { Driver } from './drivers';
import { deviceRemedy, Remedy } from './remedies';
import { ServiceState, SetupError, type System } from './system';

const POLL_MS = 250;
/** ERROR_INVALID_SERVICE_CONTROL, ERROR_SERVICE_REQUEST_TIMEOUT and ERROR_SERVICE_CANNOT_ACCEPT_CTRL. */
const CANNOT_STOP_NOW = [1052, 1053, 1061];

/** False if `isDone` is still false when the system's patience ends. */
async function waitUntil(system: System, isDone: () => Promise<boolean>): Promise<boolean> {
  const deadline = performance.now() + system.patienceMs;
  while (!(await isDone())) {
    const left = deadline - performance.now();
    if (left <= 0) return false;
    await sleep(Math.min(POLL_MS, left));
  }
  return true;
}

/** False if it stays loaded, as a driver does while a program has it open. A miniport's device must be gone first. */
export async function unload(system: System, { kind, name }: Driver): Promise<boolean> {
  if (kind === 'protocol') {
    await system.stopService(name).catch((error: unknown) => {
      const isBusy = hasCode(error, 'ERR_SYSTEM') && CANNOT_STOP_NOW.includes(error.win32Error ?? 0);
      if (!isBusy && !hasCode(error, 'ERR_TIMEOUT')) throw error;
    });
  }
  return waitUntil(
    system,
    async () => ((await system.serviceState(name)) ?? ServiceState.stopped) === ServiceState.stopped,
  );
}

export function stillLoaded({ name }: Driver): SetupError {
  return new SetupError(`${name} did not stop.`, Remedy.release, true);
}

/** Windows reports success before a device has started, and even when it cannot start. Only an answer is proof. */
export async function expectAnswer(system: System, driver: Driver): Promise<void> {
  let failure: unknown;
  const answered = await waitUntil(system, async () => {
    const answer = await system.askDriver(driver.kind).catch((error: unknown) => void (failure = error));
    if (answer && !answer.compatible) {
      throw new SetupError(
        `${driver.name} ${answer.version} is of a version that this package cannot use.`,
        'Install the drivers that belong to this version of ndis-oid.',
      );
    }
    return answer !== undefined;
  });
  if (answered) return;
  const [device] = driver.kind === 'miniport' ? await system.findDevices(driver.id) : [];
  if (!device?.problem) throw failure;
  throw new SetupError(
    `The virtual adapter did not start: problem code ${device.problem}.`,
    deviceRemedy(device.problem),
  );
}
