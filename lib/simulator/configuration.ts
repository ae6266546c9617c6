// The properties and the restart of an adapter on a simulated machine.
import { unsafeError } from '../properties';
import { simulatedConfiguration, type SimulatedKey } from '../properties/simulated';
import type { Configuration, DeviceInfo } from '../routes/configuration';
import { closeOnError } from '../routes/driver/connect';
import { goneError } from '../support/errors';
import { installationOf } from './keywords';
import { Machine } from './machine';
import type { RegistryValue } from './registry';

/** How an adapter is installed, and how to start it again with other values and open it with these options. */
export interface Installed<Handle, Options> extends SimulatedKey<RegistryValue> {
  readonly device: DeviceInfo;
  /** Whether it stands for real hardware, on which a change needs `unsafe`. */
  readonly isGuarded: boolean;
  start(key: SimulatedKey<RegistryValue>, options: Options): Handle;
}

/** For the virtual adapter and the stand-in cards. */
export function installedHere<Handle, Options>(
  { hardware, guid }: Machine,
  open: (machine: Machine, options: Options) => Handle,
): Installed<Handle, Options> {
  return {
    ...installationOf(hardware.driver),
    settings: hardware.settings ?? {},
    isGuarded: hardware.driver !== undefined,
    start({ settings }, options) {
      const machine = new Machine({ ...hardware, guid, settings });
      return closeOnError(machine, () => open(machine, options));
    },
  };
}

export function configure<Handle, Options extends { unsafe: boolean }>(
  machine: Machine,
  installed: Installed<Handle, Options>,
  options: Options,
): Configuration<Handle> {
  return simulatedConfiguration({
    ...installed,
    assertWritable() {
      // The handle that owned the machine has closed it, or has passed it on in a restart.
      if (machine.closed) throw goneError('Its properties cannot be changed.');
      if (installed.isGuarded && !options.unsafe) throw unsafeError();
    },
    replug(key) {
      machine.close();
      return installed.start(key, options);
    },
  });
}
