// The process in which the system calls run.
import { loadBinding } from '../ioctl/addon';
import { NDISOID_WIRE_VERSION } from '../ioctl/wire';
import { listAdapters } from '../routes/adapters';
import { greetDriver, listDriverAdapters } from '../routes/driver/connect';
import { openControlDevice } from '../routes/windows';
import { serve } from '../support/remote';
import type { NativeSetup, SystemCalls } from './system';

const libraryCalls: Omit<SystemCalls, keyof NativeSetup> = {
  askDriver(kind) {
    const { device, version, wireVersion } = greetDriver(openControlDevice, kind);
    try {
      const compatible = wireVersion === NDISOID_WIRE_VERSION;
      return { version, compatible, adapters: compatible ? listDriverAdapters(device).map(({ guid }) => guid) : [] };
    } finally {
      device.close();
    }
  },
  // Those without an address are tunnels and WAN miniports, which no such protocol binds to.
  activeAdapters: () => listAdapters().filter(({ state, mac }) => state === 'up' && mac !== null),
};

serve((name, args) => {
  const calls: SystemCalls = { ...loadBinding().setup!(), ...libraryCalls };
  return Reflect.apply(calls[name as keyof SystemCalls], undefined, args);
});
