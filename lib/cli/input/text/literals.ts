// Text that says by itself what it is: JSON, the registry's formats, and the strings of Python and C.
import { UsageError } from '../../exit';
import { type Hints, quote, type Reading } from './common';

const isHex = (text: unknown): text is string =>
  typeof text === 'string' && text.length % 2 === 0 && !/[^\da-f]/i.test(text);

/** What `request --json` and `watch --json` print, an entry of a snapshot, and a Buffer of Node's. */
export function readJson(text: string): Reading | undefined {
  if (!/^\{\s*"\w+"\s*:/.test(text)) return undefined;
  let record: { data?: unknown; ok?: unknown; status?: unknown; oids?: unknown };
  try {
    record = JSON.parse(text) as typeof record;
  } catch (error) {
    throw new UsageError(`the input is not one whole JSON value: ${(error as Error).message}`);
  }
  const { data, ok, status, oids } = record;
  if (oids) throw new UsageError("this is a snapshot; 'ndis-oid query FILE OID' shows its values");
  if (ok === false) throw new UsageError(`this request failed with ${String(status)}, so it holds no answer`);
  if (isHex(data)) return { bytes: Buffer.from(data, 'hex'), form: 'JSON' };
  const isByte = (item: unknown) => typeof item === 'number' && (item & 0xff) === item;
  if (Array.isArray(data) && data.every(isByte)) return { bytes: Buffer.from(data), form: 'JSON' };
  throw new UsageError("this JSON has no bytes under 'data', as that of 'ndis-oid request --json' has");
}

const REGISTRY_VALUE = /(?:^|["@]=)(hex(?:\([\da-f]\))?|dword):(.*)$|\sREG_(BINARY|DWORD|QWORD)\s+(\S+)$/i;

/** One value of a .reg file, or of `reg query`. */
export function readRegistry(text: string): Reading | undefined {
  const lines = text.replaceAll(',\\\n', ',').split('\n');
  const values = lines.map((line) => REGISTRY_VALUE.exec(line)).filter((match) => match !== null);
  if (values.length === 0) return undefined;
  if (values.length > 1) throw new UsageError(`the input holds ${values.length} registry values; give just one`);
  const [, exported, listed, queried, shown] = values[0]!;
  const digits = (listed ?? shown!).replace(/^0x|[, ]/g, '');
  const width = { dword: 8, qword: 16 }[(exported ?? queried!).toLowerCase()];
  // "hex: 01 02" is a label in a log.
  if (listed?.startsWith(' ')) return undefined;
  if (!isHex(digits.padStart(width ?? 0, '0')))
    throw new UsageError(`the registry value ${quote(digits)} is not whole bytes`);
  const bytes = Buffer.from(digits.padStart(width ?? 0, '0'), 'hex');
  return { bytes: width ? bytes.reverse() : bytes, form: 'a registry value' };
}

const ESCAPES: Record<string, number> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  e: 27,
  '\\': 92,
  "'": 39,
  '"': 34,
  '?': 63,
};
const STRING_START = /\bb['"]|['"](?=[^'"\n\\]{0,200}\\)/;
const CHARACTER = /\\x([\da-fA-F]{2})|\\([0-3]?[0-7]{1,2})|\\(.)|([ -[\]-~])/y;
const NEXT_STRING = /[\s\\+]*b?(['"])/y;

/** Adds the bytes of the string whose first character is at `at`, and returns where it has ended. */
function unescape(text: string, at: number, bytes: number[]): number {
  const delimiter = text[at - 1];
  for (; text[at] !== delimiter; at = CHARACTER.lastIndex) {
    CHARACTER.lastIndex = at;
    const [, hex, octal, named, plain] = CHARACTER.exec(text) ?? [];
    const byte = hex ? parseInt(hex, 16) : octal ? parseInt(octal, 8) : named ? ESCAPES[named] : plain?.charCodeAt(0);
    if (byte === undefined)
      throw new UsageError(`the string is cut short or damaged at ${quote(text.slice(at, at + 10))}`);
    bytes.push(byte);
  }
  return at + 1;
}

/** `b'@B\x0f\x00'` and `"\x40\x42"`, in one piece or several. */
export function readString(text: string, { radix }: Hints): Reading | undefined {
  const start = STRING_START.exec(text);
  if (!start || /\/[/*]|#/.test(text.slice(text.lastIndexOf('\n', start.index) + 1, start.index))) return undefined;
  if (/^\$\d+ = /m.test(text)) throw new UsageError("gdb leaves bytes out of a string; use 'p/x' or 'x/xb'");
  const found: number[] = [];
  let at = unescape(text, start.index + start[0].length, found);
  for (NEXT_STRING.lastIndex = at; NEXT_STRING.test(text); NEXT_STRING.lastIndex = at) {
    at = unescape(text, NEXT_STRING.lastIndex, found);
  }
  const rest = text.slice(at);
  if (/['"]|\.\.\./.test(rest))
    throw new UsageError(`the string is followed by ${quote(rest.trim())}; give just one, whole`);
  const bytes = Buffer.from(found);
  const characters = bytes.toString('latin1');
  if (bytes.length === 0 || !isHex(characters) || text.includes('\\')) return { bytes, form: 'a string' };
  if (radix === 'hex') return { bytes: Buffer.from(characters, 'hex'), form: 'hex' };
  throw new UsageError(
    'this string may be hex digits, as from hexlify; if so, pass --format hex, or else give its .hex()',
  );
}
