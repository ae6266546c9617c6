// From the values of an adapter's registry key to its properties.
import type { Property } from '../routes/configuration';

export type RegistryValue = string | number | readonly string[] | Uint8Array;

/** `key` is the path below the adapter's own key, and empty for that. Of two rows of one name, the later counts. */
export interface KeyRow {
  readonly key: string;
  readonly name: string;
  readonly value: RegistryValue;
}

const INT32 = [-0x80000000, 0x7fffffff] as const;
const RANGES = new Map<string, readonly [min: number, max: number]>([
  ['int', INT32],
  ['long', INT32],
  ['word', [0, 0xffff]],
  ['dword', [0, 0xffffffff]],
]);

/** The registry ignores case. */
export const fold = (name: string): string => name.toUpperCase();

function textOf(value: RegistryValue, base = 10): string {
  if (typeof value === 'number') return value.toString(base).toUpperCase();
  if (typeof value === 'string') return value;
  return value instanceof Uint8Array ? Buffer.from(value).toString('hex') : value.join(',');
}

/** Nothing unless all of the text is a whole number. `0x` makes it hex in any base. */
export function parseInteger(text: string, base = 10): number | undefined {
  const [, sign, prefix, digits] = /^([-+]?)(0x)?([\da-f]+)$/i.exec(text.trim()) ?? [];
  if (digits === undefined || (!prefix && base === 10 && /\D/.test(digits))) return undefined;
  const magnitude = parseInt(digits, prefix ? 16 : base);
  return sign === '-' ? 0 - magnitude : magnitude;
}

/** A new value is text, as the Advanced page writes it, unless the INF has made this one a `REG_DWORD`. */
export function typedLike(old: RegistryValue | undefined, text: string, base?: number): string | number {
  const number = typeof old === 'number' ? parseInteger(text, base) : undefined;
  return number !== undefined && number >= INT32[0] && number <= 0xffffffff ? number : text;
}

class Key {
  readonly values = new Map<string, { name: string; value: RegistryValue }>();
  readonly children = new Map<string, Key>();

  constructor(readonly name: string) {}

  child(name: string): Key {
    const child = this.children.get(fold(name)) ?? new Key(name);
    this.children.set(fold(name), child);
    return child;
  }

  text(name: string, base?: number): string | undefined {
    const entry = this.values.get(fold(name));
    return entry && textOf(entry.value, base);
  }

  number(name: string, base?: number): number | undefined {
    const number = parseInteger(this.text(name, base) ?? '', base);
    return Number.isSafeInteger(number) ? number : undefined;
  }
}

/** What a property of each type may be. Nothing for a type that Windows does not have. */
function domainOf(key: Key): (Pick<Property, 'type'> & Partial<Property>) | undefined {
  const type = key.text('Type')?.trim().toLowerCase() ?? '';
  if (type === 'enum') {
    const choices = Array.from(key.child('Enum').values.values(), ({ name, value }) => ({
      value: name,
      description: textOf(value),
    }));
    return { type, choices: choices.sort((a, b) => a.value.localeCompare(b.value, 'en', { numeric: true })) };
  }
  if (type === 'edit') {
    const maxLength = key.number('LimitText') ?? 0;
    return { type: 'text', ...(maxLength > 0 && { maxLength }) };
  }
  const range = RANGES.get(type);
  if (!range) return undefined;
  const base = key.number('Base') === 16 ? 16 : 10;
  const [min = range[0], max = range[1], step = 1] = ['Min', 'Max', 'Step'].map((name) => key.number(name, base));
  return { type: 'number', min, max, ...(step > 1 && { step }), ...(base === 16 && { base }) };
}

/** In order of name. */
export function parseProperties(rows: readonly KeyRow[]): Property[] {
  const root = new Key('');
  for (const { key, name, value } of rows) {
    const owner = key.split('\\').reduce((parent, part) => (part ? parent.child(part) : parent), root);
    owner.values.set(fold(name), { name, value });
  }
  const declared = [...root.child('Ndi').child('Params').children].sort(([a], [b]) => (a < b ? -1 : 1));
  return declared.flatMap(([, key]) => {
    const domain = domainOf(key);
    if (!domain) return [];
    const { type, ...limits } = domain;
    return {
      name: key.name,
      description: key.text('ParamDesc') ?? '',
      type,
      value: root.text(key.name, limits.base) ?? null,
      default: key.text('Default', limits.base) ?? null,
      optional: key.number('Optional') === 1,
      ...limits,
    };
  });
}

/** From the month, day and year of an INF or of the registry. */
export function isoDate(text: string | undefined): string | null {
  const [, month, day, year] = /^(\d\d?)[-/](\d\d?)[-/](\d{4})$/.exec(text ?? '') ?? [];
  return year ? `${year}-${month!.padStart(2, '0')}-${day!.padStart(2, '0')}` : (text ?? null);
}
