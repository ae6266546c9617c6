// The properties of an adapter on the simulator, whose registry key is a list in memory.
import type { Configuration, DeviceInfo, PropertyValues } from '../routes/configuration';
import { unsafeError } from '.';
import { fold, type KeyRow, parseProperties, type RegistryValue } from './params';

export type Settings = Readonly<Record<string, RegistryValue>>;

/** What a driver finds in its key: the rows that installing it wrote, and the settings that override them. */
export interface SimulatedKey<Row extends KeyRow> {
  readonly registry: readonly Row[];
  readonly settings: Settings;
}

export interface SimulatedAdapter<Handle, Row extends KeyRow> extends SimulatedKey<Row> {
  readonly device: DeviceInfo;
  /** Whether the handle lacks an `unsafe` that a change needs. */
  readonly isLocked: boolean;
  /** Tells the rows of the adapter's own key from others. */
  isOwn(row: Row): boolean;
  /** Halts the adapter if it runs, and starts it anew. Throws if the driver does not start. */
  replug(key: SimulatedKey<Row>, timeoutMs: number): Handle;
}

export function simulatedConfiguration<Handle, Row extends KeyRow>(adapter: SimulatedAdapter<Handle, Row>): Configuration<Handle> {
  let key: SimulatedKey<Row> = { registry: adapter.registry, settings: adapter.settings };

  function withValues(values: PropertyValues): SimulatedKey<Row> {
    const changed = new Set(Array.from(values.keys(), fold));
    const kept = Object.entries(key.settings).filter(([name]) => !changed.has(fold(name)));
    const given = [...values].filter((entry): entry is [string, string] => entry[1] !== null);
    return {
      registry: key.registry.filter((row) => !(adapter.isOwn(row) && row.key === '' && changed.has(fold(row.name)))),
      settings: Object.fromEntries([...kept, ...given]),
    };
  }

  return {
    read() {
      const settings = Object.entries(key.settings).map(([name, value]) => ({ key: '', name, value }));
      return { properties: parseProperties([...key.registry.filter(adapter.isOwn), ...settings]), device: { ...adapter.device } };
    },
    assertWritable() {
      if (adapter.isLocked) throw unsafeError();
    },
    write(values) {
      const before = key;
      key = withValues(values);
      return () => void (key = before);
    },
    restart: async ({ timeoutMs }) => adapter.replug(key, timeoutMs),
  };
}
