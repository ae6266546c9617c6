// Values as words of a command line, because quoting JSON for cmd and PowerShell is painful.
import type { Layout } from '../../oids';
import type { Processor } from '../../routes/types';
import { decodeText } from '../../support/text/decode';
import { didYouMean } from '../../support/text/suggest';
import { UsageError } from '../exit';

const TRUE = /^(true|yes|on|1)$/i;
const FALSE = /^(false|no|off|0)$/i;
const NUMERAL = /^(\d+|0x[\da-f]+)$/i;

const simplify = (name: string) => name.toLowerCase().replace(/[-_]/g, '');

/** A whole number in decimal or hex. It suits commander as the parser of an option. */
export function parseNumber(word: string): number {
  if (!NUMERAL.test(word)) throw new UsageError(`'${word}' is not a whole number`);
  return Number(word);
}

export function parseProcessor(word: string, name: string): Processor {
  const [, group = '0', number] = /^(?:(\d+):)?(\d+)$/.exec(word) ?? [];
  if (number === undefined) throw new UsageError(`${name} must be a processor such as 0:3, not '${word}'`);
  return { group: Number(group), number: Number(number) };
}

/** The items of `a,b`, `a|b` or `a b`: PowerShell turns the first into the last. */
export function splitList(text: string): string[] {
  return /^none$/i.test(text) ? [] : text.split(/[\s,|]+/).filter(Boolean);
}

/** The name that `word` spells, in any case, and with or without the prefix that it has in C. */
function matchName(word: string, names: readonly string[], what: string, prefixes: readonly string[] = []): string {
  const found = names.find((name) => ['', ...prefixes].some((prefix) => simplify(prefix + name) === simplify(word)));
  if (found !== undefined) return found;
  throw new UsageError(`'${word}' is not ${what}.${didYouMean(word, names) || ` Choose from ${names.join(', ')}.`}`);
}

/** 2.5G and 100Mbit/s as exact numerals. The encoder judges anything else. */
function parseInteger(word: string, scalable: boolean): string {
  const [, whole, fraction = '', prefix] = /^(\d+)(?:\.(\d+))? ?([kmgt])(?:bit\/s|bit|bps|hz)?$/i.exec(word) ?? [];
  const zeros = prefix ? 3 * ('kmgt'.indexOf(prefix.toLowerCase()) + 1) : 0;
  return scalable && prefix && fraction.length <= zeros ? whole + fraction.padEnd(zeros, '0') : word;
}

function parseScalar(layout: Layout, word: string, name: string): unknown {
  switch (layout.kind) {
    case 'integer':
      if (layout.nullable && /^(unknown|null)$/i.test(word)) return null;
      return parseInteger(word, layout.unit === 'bit/s' || layout.unit === 'Hz');
    case 'enum':
    case 'flags': {
      const constant = (item: string) =>
        NUMERAL.test(item)
          ? Number(item)
          : matchName(item, Object.keys(layout.values), `a value of ${name}`, layout.prefixes);
      return layout.kind === 'enum' ? constant(word) : splitList(word).map(constant);
    }
    case 'boolean':
      if (!TRUE.test(word) && !FALSE.test(word)) throw new UsageError(`${name} must be yes or no, not '${word}'`);
      return TRUE.test(word);
    case 'processor':
      return parseProcessor(word, name);
    case 'bytes':
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- Every command loads this file, and few need that.
      return (require('./text') as typeof import('./text')).readText(word, { radix: 'hex' }).bytes;
    case 'list':
      return splitList(word).map((item) => parseScalar(layout.element, item, name));
    case 'struct':
      throw new UsageError(`${name} is a structure: set its fields, as in ${name}.FIELD=VALUE, or give JSON`);
    default:
      return word;
  }
}

/** A copy of `value` in which the member at `path` is `word`. */
function assign(layout: Layout, value: unknown, path: readonly string[], word: string, name: string): unknown {
  const [key, ...rest] = path;
  if (key === undefined) return parseScalar(layout, word, name);
  if (layout.kind === 'struct') {
    const names = layout.fields.filter((field) => !field.layout.hidden).map((field) => field.name);
    const found = matchName(key, names, `a field of ${name}`);
    const field = layout.fields.find((field) => field.name === found)!;
    const record = { ...(value as Record<string, unknown>) };
    return { ...record, [found]: assign(field.layout, record[found], rest, word, found) };
  }
  const items = [...((value ?? []) as unknown[])];
  if (layout.kind !== 'list' || !/^\d+$/.test(key) || Number(key) > items.length) {
    throw new UsageError(`${name} has no member '${key}'`);
  }
  items[Number(key)] = assign(layout.element, items[Number(key)], rest, word, name);
  return items;
}

export function parseJson(source: string | Buffer): unknown {
  const text = typeof source === 'string' ? source : decodeText(source);
  if (text === undefined) throw new UsageError('the JSON file is neither UTF-8 nor UTF-16');
  try {
    return JSON.parse(text);
  } catch (error) {
    const hint = typeof source === 'string' ? '\nThe shell may have taken its quotes: FIELD=VALUE needs none.' : '';
    throw new UsageError(`the value is not JSON: ${(error as Error).message}${hint}`);
  }
}

/** The fields that `value` must have and lacks, by their paths. */
function missingFields(layout: Layout, value: unknown, path = ''): string[] {
  if (layout.kind === 'list' && Array.isArray(value)) {
    return value.flatMap((item, index) => missingFields(layout.element, item, `${path}[${index}]`));
  }
  if (layout.kind !== 'struct') return [];
  return layout.fields.flatMap(({ name, layout: member }) => {
    const given = (value as Record<string, unknown> | undefined)?.[name];
    if (given === undefined && (member.hidden || member.since || member.when || 'fallback' in member)) return [];
    const where = path ? `${path}.${name}` : name;
    const inner = missingFields(member, given, where);
    return given === undefined && inner.length === 0 ? [where] : inner;
  });
}

/** Names every missing field at once, where encoding would stop at the first. */
export function checkComplete(layout: Layout, value: unknown): unknown {
  const hasShape = typeof value === 'object' && Array.isArray(value) === (layout.kind === 'list');
  const missing = hasShape ? missingFields(layout, value) : [];
  if (missing.length > 0) throw new UsageError(`the value lacks ${missing.join(', ')}; give each as FIELD=VALUE`);
  return value;
}

/** Whether `words` name single fields, and so leave the others open. */
export function namesFields(layout: Layout, words: readonly string[]): boolean {
  return (layout.kind === 'struct' || layout.kind === 'list') && /^[\w.[\]-]+=/.test(words[0] ?? '');
}

/** The value that `words` spell: JSON, a plain value, or `field=value` changes to `base`. */
export function parseValue(layout: Layout, words: readonly string[], base?: unknown): unknown {
  const text = words.join(' ');
  if (!namesFields(layout, words)) {
    if (layout.kind !== 'text' && /^[[{"]/.test(text)) return parseJson(text);
    if (layout.kind === 'struct') throw new UsageError(`give FIELD=VALUE words or JSON, not '${text}'`);
    return parseScalar(layout, text, 'the value');
  }
  const assignments: [path: string, word: string][] = [];
  for (const word of words) {
    const at = word.indexOf('=');
    if (at >= 0) assignments.push([word.slice(0, at), word.slice(at + 1)]);
    else assignments.at(-1)![1] += ` ${word}`;
  }
  const name = (layout.kind === 'struct' && layout.name) || 'the value';
  return assignments.reduce(
    (value, [path, word]) => assign(layout, value, path.match(/[^.[\]]+/g) ?? [path], word, name),
    base,
  );
}

/** For an option that takes a list, and can be repeated. */
export const collectList = (word: string, earlier: string[] = []): string[] => [...earlier, ...splitList(word)];
