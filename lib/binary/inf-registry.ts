/** What installing an INF leaves in the registry. */
import { encodedSize, MAX_KEY_DEPTH, MAX_KEY_NAME, REG, type RegistryValue, type Setting } from '../simulator/registry';
import { type Inf, type Line, parseNumber } from './inf-syntax';

type Root = RegistryValue['root'];

/** Half of what the simulator takes, which leaves room for the caller's settings. */
const MAX_BYTES = 512 << 10;

/** SetupAPI's `FLG_ADDREG_` flags. The type is in the high word. */
const FLAG = { BINARY: 0x1, NO_CLOBBER: 0x2, DELETE: 0x4, APPEND: 0x8, KEY_ONLY: 0x2010, OVERWRITE_ONLY: 0x20 };
const TEXT_TYPES = [REG.SZ, REG.MULTI_SZ, REG.EXPAND_SZ];
const BINARY_TYPES = [REG.BINARY, REG.DWORD, REG.NONE];

const identify = (root: Root, key: string, name: string) => `${root}\n${key}\n${name}`.toLowerCase();

export class InfRegistry {
  readonly #values = new Map<string, RegistryValue>();
  #bytes = 0;

  constructor(private readonly inf: Inf) {}

  get values(): RegistryValue[] {
    return [...this.#values.values()];
  }

  /** Carries out a section's `AddReg` directives, in which `HKR` stands for `root`. */
  addFrom(section: string, root: Root): void {
    for (const { fields, number } of this.inf.directives(section, 'AddReg')) {
      for (const name of fields.filter(Boolean)) {
        if (!this.inf.has(name)) throw this.inf.invalid(`AddReg names the section [${name}], which is missing`, number);
        for (const line of this.inf.lines(name)) this.#addLine(line, root);
      }
    }
  }

  /** Leaves a value that the INF has written itself. */
  supply(name: string, value: Setting | undefined, root: Root = 'driver'): void {
    if (value !== undefined && !this.#values.has(identify(root, '', name))) this.#set({ root, key: '', name, value });
  }

  /** As the network class installer does, gives each advanced property that is not optional its default. */
  supplyDefaults(): void {
    for (const { root, key, name, value } of this.values) {
      const keyword = /^ndi\\params\\([^\\]+)$/i.exec(key)?.[1];
      if (root !== 'driver' || keyword === undefined || name.toLowerCase() !== 'default') continue;
      if (Number(this.#values.get(identify(root, key, 'Optional'))?.value) !== 1) this.supply(keyword, value);
    }
  }

  #set(value: RegistryValue): void {
    this.#bytes += encodedSize(value);
    if (this.#bytes > MAX_BYTES) throw this.inf.invalid(`it writes more than ${MAX_BYTES >> 10} KB to the registry`);
    this.#values.set(identify(value.root, value.key, value.name), value);
  }

  #addLine({ fields, number }: Line, relativeRoot: Root): void {
    const [hive = '', path = '', name = '', flagField, ...data] = fields;
    if (!/^HK(R|LM|CR|CU|U)$/i.test(hive)) throw this.inf.invalid(`"${hive}" is no root of the registry`, number);
    const flags = parseNumber(flagField);
    if (flags === undefined) throw this.inf.invalid(`the flags "${flagField}" are no number`, number);
    const parts = path.split('\\').filter(Boolean);
    if (parts.length > MAX_KEY_DEPTH || parts.some((part) => part.length > MAX_KEY_NAME)) {
      throw this.inf.invalid(
        `a key has more than ${MAX_KEY_DEPTH} levels, or ${MAX_KEY_NAME} characters in one`,
        number,
      );
    }
    // A driver sees no user's hive.
    if (!/^HK(R|LM)$/i.test(hive) || flags & FLAG.KEY_ONLY || fields.length < 3) return;

    const root = hive.toUpperCase() === 'HKR' ? relativeRoot : 'machine';
    const key = parts.join('\\');
    const old = this.#values.get(identify(root, key, name))?.value;
    if (flags & FLAG.DELETE) this.#values.delete(identify(root, key, name));
    if (flags & (FLAG.DELETE | (old === undefined ? FLAG.OVERWRITE_ONLY : FLAG.NO_CLOBBER))) return;
    const kept = flags & FLAG.APPEND && Array.isArray(old) ? (old as readonly string[]) : [];
    this.#set({ root, key, name, ...this.#parseData(flags, data, kept, number) });
  }

  #parseData(flags: number, data: string[], kept: readonly string[], line: number): { value: Setting; type?: number } {
    const code = flags >>> 16;
    const type = (flags & FLAG.BINARY ? BINARY_TYPES : TEXT_TYPES)[code] ?? code;
    if (!(flags & FLAG.BINARY)) {
      if (code >= TEXT_TYPES.length) throw this.inf.invalid('the flags name no type of value', line);
      if (type !== REG.MULTI_SZ) return { value: data[0] ?? '', ...(type !== REG.SZ && { type }) };
      const present = new Set(kept.map((text) => text.toLowerCase()));
      return { value: [...kept, ...data.filter((text) => text !== '' && !present.has(text.toLowerCase()))] };
    }
    const given = data.filter(Boolean);
    if (type === REG.DWORD && given.length !== 4) {
      const value = parseNumber(given[0]);
      if (value === undefined) throw this.inf.invalid(`"${given[0]}" is no 32-bit number`, line);
      return { value };
    }
    if (type === REG.QWORD && given.length === 1 && /^(0x[\da-f]{1,16}|\d{1,19})$/i.test(given[0]!)) {
      return { value: new Uint8Array(BigUint64Array.of(BigInt(given[0]!)).buffer), type };
    }
    const bad = given.find((byte) => !/^(0x)?[\da-f]{1,2}$/i.test(byte));
    if (bad !== undefined) throw this.inf.invalid(`"${bad}" is no hexadecimal byte`, line);
    const value = Uint8Array.from(given, (byte) => parseInt(byte, 16));
    if (type === REG.DWORD) return { value: Buffer.from(value).readUInt32LE() };
    return { value, ...(type !== REG.BINARY && { type }) };
  }
}
