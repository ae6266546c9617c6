import { SIM_MAX_REGISTRY, SIM_ROOT, SIM_REGISTRY_VALUE as RECORD } from './wire';

export const REG = { NONE: 0, SZ: 1, EXPAND_SZ: 2, BINARY: 3, DWORD: 4, MULTI_SZ: 7, QWORD: 11 } as const;

/** A `REG_DWORD`, `REG_SZ`, `REG_MULTI_SZ` or `REG_BINARY`. */
export type Setting = number | string | readonly string[] | Uint8Array;

/** A value that is in the registry before the driver loads. A later one replaces an earlier one of the same name. */
export interface RegistryValue {
  /** The adapter's key, the service's, the device's hardware key, or `HKEY_LOCAL_MACHINE`. */
  readonly root: keyof typeof SIM_ROOT;
  /** The path below the root; empty for the root itself. */
  readonly key: string;
  readonly name: string;
  readonly value: Setting;
  /** A `REG_` number, where `value` alone does not tell it. */
  readonly type?: number;
}

/** Windows's own limits: characters in a name, and levels that one call can create. */
export const MAX_KEY_NAME = 255;
export const MAX_KEY_DEPTH = 32;
const MAX_VALUE_NAME = 16_383;

function typed(value: Setting): [type: number, data: Uint8Array] {
  if (typeof value === 'string') return [REG.SZ, Buffer.from(`${value}\0`, 'utf16le')];
  if (value instanceof Uint8Array) return [REG.BINARY, value];
  if (typeof value !== 'number') return [REG.MULTI_SZ, Buffer.from(`${[...value, ''].join('\0')}\0`, 'utf16le')];
  const data = Buffer.alloc(4);
  data.writeUInt32LE(value >>> 0);
  return [REG.DWORD, data];
}

function encodeValue({ root, key, name, value, type }: RegistryValue): Buffer {
  if (name.length > MAX_VALUE_NAME) throw new RangeError(`A setting's name has at most ${MAX_VALUE_NAME} characters.`);
  const [impliedType, data] = typed(value);
  const names = Buffer.from(key + name, 'utf16le');
  const record = Buffer.alloc((RECORD.size + names.length + data.length + 3) & ~3);
  record.writeUInt32LE(SIM_ROOT[root], RECORD.Root);
  record.writeUInt32LE(type ?? impliedType, RECORD.Type);
  record.writeUInt32LE(key.length * 2, RECORD.KeyLength);
  record.writeUInt32LE(name.length * 2, RECORD.NameLength);
  record.writeUInt32LE(data.length, RECORD.DataLength);
  record.set(names, RECORD.size);
  record.set(data, RECORD.size + names.length);
  return record;
}

/** What a value counts towards `SIM_MAX_REGISTRY`. */
export const encodedSize = (value: RegistryValue): number => encodeValue(value).length;

/** The records that follow a `SIM_ADD_ADAPTER`. `settings` go into the adapter's key, over what `registry` has. */
export function encodeRegistry(
  registry: readonly RegistryValue[] = [],
  settings: Readonly<Record<string, Setting>> = {},
): Buffer {
  const overrides = Object.entries(settings).map(
    ([name, value]) => ({ root: 'driver', key: '', name, value }) as const,
  );
  const records = Buffer.concat([...registry, ...overrides].map(encodeValue));
  if (records.length > SIM_MAX_REGISTRY) {
    throw new RangeError(`The settings take ${records.length} bytes, and at most ${SIM_MAX_REGISTRY} fit.`);
  }
  return records;
}
