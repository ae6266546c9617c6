import type { InterfaceRow } from '../ioctl/addon';
import { decode, type QueryValue } from '../oids';
import { LibraryError } from '../support/errors';
import { formatGuid } from '../support/guid';
import { type DriverAdapter, formatMac, listDriverAdapters, openDriverDevice } from './driver/connect';
import type { DriverVia } from './driver/route';
import { interfaceTable, openAdapterDevice, openControlDevice } from './windows';

/** A route to an adapter of this machine. */
export type AdapterRoute = DriverVia | 'system';

type Medium = QueryValue<'OID_GEN_MEDIA_IN_USE'>[number];

// IF_OPER_STATUS, which counts from 1.
const STATES = ['up', 'down', 'testing', 'unknown', 'dormant', 'notPresent', 'lowerLayerDown'] as const;

export interface ListedAdapter {
  /** The name that Windows shows, such as `Ethernet 2`. An adapter that it does not list is named by its GUID. */
  readonly name: string;
  /** Usually the model of the card. */
  readonly description: string;
  /** The interface GUID, in capitals and braces. */
  readonly guid: string;
  /** The interface index. */
  readonly index: number;
  /** Null on a medium without addresses. */
  readonly mac: string | null;
  readonly medium: Medium;
  readonly state: (typeof STATES)[number];
  /** Whether this is the project's own virtual adapter. */
  readonly virtual: boolean;
  /** Those that this process can open, the best first. */
  readonly routes: readonly AdapterRoute[];
}

export interface Survey {
  /** Their routes are those of the drivers alone. */
  readonly adapters: ListedAdapter[];
  /** Why a driver cannot be used at all. */
  readonly obstacles: Partial<Record<DriverVia, LibraryError>>;
}

const IF_TYPE_SOFTWARE_LOOPBACK = 24;

export function listAdapters(): ListedAdapter[] {
  return survey().adapters.map((adapter) => {
    const device = openAdapterDevice(adapter.guid);
    if (typeof device === 'number') return adapter;
    device.close();
    return { ...adapter, routes: [...adapter.routes, 'system'] };
  });
}

/** Joins what Windows lists with what the drivers do. */
export function survey(): Survey {
  const rows = interfaceTable().filter((row) => !row.filter && row.type !== IF_TYPE_SOFTWARE_LOOPBACK);
  const byGuid = new Map(rows.map(fromTable).map((adapter) => [adapter.guid, adapter]));
  const obstacles: Survey['obstacles'] = {};
  // The miniport reaches only the virtual adapter, whose lab OIDs NDIS need not pass on its synchronous path.
  for (const via of ['miniport', 'protocol'] as const) {
    try {
      for (const reached of reachedBy(via)) {
        const adapter = byGuid.get(reached.guid) ?? fromDriver(reached);
        byGuid.set(adapter.guid, { ...adapter, virtual: reached.virtual, routes: [...adapter.routes, via] });
      }
    } catch (error) {
      if (!(error instanceof LibraryError)) throw error;
      obstacles[via] = error;
    }
  }
  return { adapters: [...byGuid.values()].sort((a, b) => a.index - b.index), obstacles };
}

function reachedBy(via: DriverVia): DriverAdapter[] {
  const device = openDriverDevice(openControlDevice, via);
  try {
    return listDriverAdapters(device);
  } finally {
    device.close();
  }
}

function fromTable(row: InterfaceRow): ListedAdapter {
  return {
    name: row.alias,
    description: row.description,
    guid: formatGuid(row.guid),
    index: row.index,
    mac: formatMac(row.mac),
    medium: mediumName(row.medium),
    state: STATES[row.operStatus - 1] ?? 'unknown',
    virtual: false,
    routes: [],
  };
}

function fromDriver({ guid, index, mac, medium, virtual }: DriverAdapter): ListedAdapter {
  const description = virtual ? 'ndis-oid virtual adapter' : '';
  return {
    name: guid,
    description,
    guid,
    index,
    mac,
    medium: mediumName(medium),
    state: 'unknown',
    virtual,
    routes: [],
  };
}

function mediumName(medium: number): Medium {
  return decode('OID_GEN_MEDIA_IN_USE', Buffer.from(Uint32Array.of(medium).buffer))[0]!;
}
