import { wrongType } from '../support/buffers';

/** How codes are spelt everywhere: `0xC0010016`. */
export const hexCode = (code: number): `0x${string}` => `0x${(code >>> 0).toString(16).toUpperCase().padStart(8, '0')}`;

/** Finds entries as people spell them: in any case, with or without the prefix, in hex, or in decimal, signed or not. */
export class NameTable<Entry extends { readonly name: string; readonly code: number }> {
  readonly #byName = new Map<string, Entry>();
  readonly #byCode = new Map<number, Entry>();
  readonly #batches: Iterator<readonly Entry[], undefined>;

  /** Batches are taken only as look-ups need them. Of entries that share a code, the first is found by number. */
  constructor(
    private readonly prefix: string,
    batches: Iterator<readonly Entry[], undefined>,
  ) {
    this.#batches = batches;
  }

  get entries(): Entry[] {
    while (this.#loadMore());
    return [...this.#byName.values()];
  }

  find(key: string | number): Entry | undefined {
    if (typeof key !== 'string' && typeof key !== 'number')
      throw wrongType('the name or number', 'a string or a number', key);
    let found = this.#findLoaded(key);
    while (!found && this.#loadMore()) found = this.#findLoaded(key);
    return found;
  }

  #findLoaded(key: string | number): Entry | undefined {
    if (typeof key === 'number') return this.#byCode.get(key < 0 && key >= -(2 ** 31) ? key + 2 ** 32 : key);
    const exact = this.#byName.get(key);
    if (exact) return exact;
    if (/^(0x[\da-f]+|-?\d+)$/i.test(key)) return this.#findLoaded(Number(key));
    const name = key.toUpperCase();
    return this.#byName.get(name) ?? this.#byName.get(this.prefix + name);
  }

  #loadMore(): boolean {
    const batch = this.#batches.next().value;
    for (const entry of batch ?? []) {
      this.#byName.set(entry.name.toUpperCase(), entry);
      if (!this.#byCode.has(entry.code)) this.#byCode.set(entry.code, entry);
    }
    return batch !== undefined;
  }
}
