// The properties of an adapter on the simulator, whose registry key is a list in memory.
import type { Configuration, DeviceInfo, PropertyValues } from '../routes/configuration';
import { fold, type KeyRow, parseProperties, type RegistryValue, typedLike } from './params';

export type Settings = Readonly<Record<string, RegistryValue>>;

/** A row of the adapter's own key has the root `driver`. */
export type RootedRow = KeyRow & { readonly root: string };

/** What a driver finds in its key: the rows that installing it wrote, and the settings that override them. */
export interface SimulatedKey<Row extends RootedRow> {
  readonly registry: readonly Row[];
  readonly settings: Settings;
}

export interface SimulatedAdapter<Handle, Row extends RootedRow> extends SimulatedKey<Row> {
  readonly device: DeviceInfo;
  assertWritable(): void;
  /** Halts the adapter if it runs, and starts it anew. Throws if the driver does not start. */
  replug(key: SimulatedKey<Row>): Handle;
}

const isOwn = ({ root }: RootedRow) => root === 'driver';

export function simulatedConfiguration<Handle, Row extends RootedRow>(
  adapter: SimulatedAdapter<Handle, Row>,
): Configuration<Handle> {
  let key: SimulatedKey<Row> = { registry: adapter.registry, settings: adapter.settings };

  const ownRows = (): KeyRow[] => [
    ...key.registry.filter(isOwn),
    ...Object.entries(key.settings).map(([name, value]) => ({ key: '', name, value })),
  ];

  function withValues(values: PropertyValues): SimulatedKey<Row> {
    const rows = ownRows();
    const changed = new Set(Array.from(values.keys(), fold));
    const kept = Object.entries(key.settings).filter(([name]) => !changed.has(fold(name)));
    const given = parseProperties(rows).flatMap(({ name, base }) => {
      const text = values.get(name);
      if (text === undefined || text === null) return [];
      const old = rows.findLast((row) => row.key === '' && fold(row.name) === fold(name));
      return [[name, typedLike(old?.value, text, base)] as const];
    });
    return {
      registry: key.registry.filter((row) => !(isOwn(row) && row.key === '' && changed.has(fold(row.name)))),
      settings: Object.fromEntries([...kept, ...given]),
    };
  }

  return {
    read: () => ({ properties: parseProperties(ownRows()), device: { ...adapter.device } }),
    assertWritable: adapter.assertWritable,
    write(values) {
      const before = key;
      key = withValues(values);
      return () => void (key = before);
    },
    restart: async () => adapter.replug(key),
  };
}
