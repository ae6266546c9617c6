// The properties of an adapter of this Windows machine: its driver key, and a restart through SetupAPI.
import { setTimeout } from 'node:timers/promises';
import { loadBinding } from '../ioctl/addon';
import type { NativeAdapterKey, RawValue } from '../ioctl/native-setup';
import type { Configuration, PropertyValues } from '../routes/configuration';
import { countDown, type Deadline } from '../support/deadline';
import { goneError, LibraryError } from '../support/errors';
import { unsafeError } from '.';
import { fold, isoDate, parseProperties, type RegistryValue, typedLike } from './params';
import { ERROR_ACCESS_DENIED, explained, restartDevice } from './setupapi';

const REG = { SZ: 1, EXPAND_SZ: 2, DWORD: 4, MULTI_SZ: 7 } as const;
const POLL_MS = 100;

const PROBLEMS = new Map([
  [10, 'its driver failed to start'],
  [22, 'it is disabled'],
  [31, 'its driver failed to load'],
  [38, 'a program keeps its old driver loaded'],
  [43, 'its driver reported a failure'],
]);

function decodeValue({ type, data }: RawValue): RegistryValue {
  if (type === REG.DWORD && data.length === 4) return data.readUInt32LE();
  const strings = data.toString('utf16le').split('\0');
  if (type === REG.SZ || type === REG.EXPAND_SZ) return strings[0]!;
  return type === REG.MULTI_SZ ? strings.filter(Boolean) : data;
}

function encodeValue(value: string | number): RawValue {
  if (typeof value === 'string') return { type: REG.SZ, data: Buffer.from(`${value}\0`, 'utf16le') };
  return { type: REG.DWORD, data: Buffer.from(Uint32Array.of(value).buffer) };
}

export class WindowsConfiguration<Handle> implements Configuration<Handle> {
  constructor(
    private readonly guid: string,
    private readonly isLocked: boolean,
    private readonly reopen: () => Handle,
  ) {}

  read(): ReturnType<Configuration<Handle>['read']> {
    const { hardwareId, values } = this.#readKey();
    const rows = values.map((value) => ({ key: value.key, name: value.name, value: decodeValue(value) }));
    const text = (wanted: string) => {
      const value = rows.find(({ key, name }) => key === '' && fold(name) === fold(wanted))?.value;
      return typeof value === 'string' ? value : undefined;
    };
    const device = {
      hardwareId: hardwareId || (text('MatchingDeviceId') ?? null),
      driverVersion: text('DriverVersion') ?? null,
      driverDate: isoDate(text('DriverDate')),
      provider: text('ProviderName') ?? null,
    };
    return { properties: parseProperties(rows), device };
  }

  assertWritable(): void {
    if (this.isLocked) throw unsafeError();
    // A restart alone writes nothing, and would fail only once the handle had been closed.
    if (!loadBinding().setup!().isElevated())
      throw explained('Changing a property', { win32Error: ERROR_ACCESS_DENIED });
  }

  write(values: PropertyValues): () => void {
    const { properties } = this.read();
    const present = this.#readKey().values.filter(({ key }) => key === '');
    const written: [name: string, old: RawValue | undefined][] = [];
    const undo = () => written.forEach(([name, old]) => this.#writeValue(name, old));
    try {
      for (const [name, text] of values) {
        const old = present.find((value) => fold(value.name) === fold(name));
        const base = properties.find((property) => property.name === name)?.base;
        this.#writeValue(name, text === null ? undefined : encodeValue(typedLike(old && decodeValue(old), text, base)));
        written.push([name, old]);
      }
    } catch (error) {
      undo();
      throw error;
    }
    return undo;
  }

  async restart({ timeoutMs, signal }: Deadline): Promise<Handle> {
    const timeLeft = countDown(timeoutMs);
    const { needsReboot, problem } = await restartDevice(this.guid, timeoutMs);
    if (problem !== 0 && (PROBLEMS.has(problem) || !needsReboot)) {
      const meaning = PROBLEMS.has(problem) ? `: ${PROBLEMS.get(problem)}` : '';
      throw new LibraryError('ERR_SYSTEM', `Device Manager gives it problem code ${problem}${meaning}.`);
    }
    if (needsReboot) {
      throw new LibraryError('ERR_SYSTEM', 'Windows wants a reboot to restart it. A program may have it open.');
    }
    // NDIS binds its protocols some time after the device has started.
    for (;;) {
      signal?.throwIfAborted();
      try {
        return this.reopen();
      } catch (cause) {
        if (!(cause instanceof LibraryError)) throw cause;
        if (timeLeft() === 0) {
          throw new LibraryError('ERR_TIMEOUT', `After ${timeoutMs} ms it could not be opened: ${cause.message}`, {
            cause,
          });
        }
      }
      await setTimeout(Math.min(POLL_MS, timeLeft()));
    }
  }

  #readKey(): NativeAdapterKey {
    let key: NativeAdapterKey | undefined;
    try {
      key = loadBinding().setup?.().readAdapterKey(this.guid);
    } catch (error) {
      throw explained("Reading the adapter's registry key", error);
    }
    if (key) return key;
    throw new LibraryError('ERR_UNSUPPORTED', 'Plug and Play has no device for this adapter, so it has no properties.');
  }

  #writeValue(name: string, value: RawValue | undefined): void {
    let found: boolean;
    try {
      found = loadBinding().setup!().writeAdapterValue(this.guid, name, value);
    } catch (error) {
      throw explained("Writing the adapter's registry key", error);
    }
    if (!found) throw goneError('Its properties cannot be written.');
  }
}
