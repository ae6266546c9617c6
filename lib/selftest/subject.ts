import type { Adapter } from '../adapter/adapter';
import { open } from '../adapter/open';
import { listAdapters, survey } from '../routes/adapters';
import { greetDriver } from '../routes/driver/connect';
import type { DriverVia } from '../routes/driver/route';
import { openControlDevice } from '../routes/windows';
import { openSimulator } from '../simulator';
import type { NdisReading } from '../simulator/reading';
import { LibraryError } from '../support/errors';
import { version } from '../support/manifest';

/** The virtual adapter to test, and the ways to it. */
export interface Subject {
  readonly kind: 'installed' | 'simulator';
  /** Throws for a route that is not there. */
  open(via: DriverVia | 'system'): Adapter;
  /** A way to open each other adapter that the protocol reaches. Only there can another binding have set RSS. */
  readonly neighbours: readonly (() => Adapter)[];
  driverVersion(via: DriverVia): string;
  close(): void;
}

const LAB_MAC_PREFIX = '02:4e:4f:49:44:';

export function simulated(ndis?: NdisReading): Subject {
  const sim = openSimulator({ ndis });
  return {
    kind: 'simulator',
    open: (via) => sim.open({ via: via as DriverVia }),
    neighbours: [() => openSimulator({ card: 'rssv1', ndis })],
    driverVersion: () => version,
    close: () => sim.close(),
  };
}

export function installed(): Subject {
  const adapters = listAdapters();
  // Without elevation the drivers cannot say which it is, and the system route is still worth observing.
  const found = adapters.find(({ virtual }) => virtual) ?? adapters.find(({ mac }) => mac?.startsWith(LAB_MAC_PREFIX));
  const message = 'There is no virtual adapter. Run "ndis-oid install", or try "ndis-oid selftest sim".';
  if (!found) throw survey().obstacles.miniport ?? new LibraryError('ERR_ADAPTER_NOT_FOUND', message);
  const others = adapters.filter(({ virtual, routes }) => !virtual && routes.includes('protocol'));
  return {
    kind: 'installed',
    open(via) {
      const nic = open(found.guid, { via });
      // The lab OIDs could mean anything to another card. The system route cannot tell, and only reads.
      if (nic.info.virtual || via === 'system') return nic;
      nic.close();
      throw new LibraryError('ERR_NOT_VIRTUAL', 'This is not the virtual adapter.');
    },
    neighbours: others.map(
      ({ guid }) =>
        () =>
          open(guid, { via: 'protocol' }),
    ),
    driverVersion(via) {
      const greeting = greetDriver(openControlDevice, via);
      greeting.device.close();
      return greeting.version;
    },
    close() {},
  };
}

/** Opens an adapter for as long as `use` runs. */
export async function using<T>(openAdapter: () => Adapter, use: (nic: Adapter) => Promise<T>): Promise<T> {
  const nic = openAdapter();
  try {
    return await use(nic);
  } finally {
    nic.close();
  }
}
