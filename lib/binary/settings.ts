import type { RegistryValue, Setting } from '../simulator/registry';
import { checkInteger, show } from '../support/validate';

/** What a driver finds in its registry key: a `REG_DWORD`, `REG_SZ`, `REG_MULTI_SZ` or `REG_BINARY`. */
export type DriverSettings = Readonly<Record<string, Setting>>;

function checkText(value: unknown, name: string): string {
  if (typeof value !== 'string') throw new TypeError(`${name} must be a string, not ${show(value)}`);
  if (value.includes('\0')) throw new RangeError(`${name} must not have a zero character`);
  return value;
}

function checkSetting(value: unknown, name: string): Setting {
  if (typeof value === 'number') return checkInteger(value, name, -0x8000_0000);
  if (typeof value === 'string') return checkText(value, name);
  if (value instanceof Uint8Array) return Uint8Array.from(value);
  if (Array.isArray(value)) return Object.freeze(Array.from(value, (line, at) => checkText(line, `${name}[${at}]`)));
  throw new TypeError(`${name} must be a number, a string, an array of strings or bytes, not ${show(value)}`);
}

/** Returns a copy. */
export function checkSettings(settings: unknown): DriverSettings {
  if (Object.prototype.toString.call(settings) !== '[object Object]') {
    throw new TypeError(`settings must be an object, not ${show(settings)}`);
  }
  const entries = Object.entries(settings as object).map(([name, value]) => {
    if (checkText(name, "a setting's name") === '') throw new RangeError("a setting's name must not be empty");
    return [name, checkSetting(value, `settings[${show(name)}]`)] as const;
  });
  return Object.freeze(Object.fromEntries(entries));
}

/** Text, which is all that a command line has, takes the type that the INF gives the value. */
export function typedAsInstalled(settings: DriverSettings, registry: readonly RegistryValue[]): DriverSettings {
  const own = registry.filter(({ root, key }) => root === 'driver' && key === '');
  const installed = new Map(own.map(({ name, value }) => [name.toLowerCase(), value]));
  const convert = (value: Setting, old: Setting | undefined): Setting => {
    if (typeof value !== 'string') return value;
    if (Array.isArray(old)) return [value];
    return typeof old === 'number' && /^(\d{1,9}|0x[\da-f]{1,8})$/i.test(value) ? Number(value) : value;
  };
  return Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [name, convert(value, installed.get(name.toLowerCase()))]),
  );
}
