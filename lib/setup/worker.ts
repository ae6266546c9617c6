// The process in which the system calls run.
import { loadBinding } from '../ioctl/addon';
import { listAdapters } from '../routes/adapters';
import { greetDriver, incompatibility, listDriverAdapters } from '../routes/driver/connect';
import { openControlDevice } from '../routes/windows';
import { serve } from '../support/remote';
import type { NativeSetup, SystemCalls } from './system';

const libraryCalls: Omit<SystemCalls, keyof NativeSetup> = {
  askDriver(kind) {
    const greeting = greetDriver(openControlDevice, kind);
    const { device, version } = greeting;
    try {
      const compatible = incompatibility(greeting) === undefined;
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
