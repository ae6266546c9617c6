import { bytesOf, bytesOfView, copyOfView, Malformed, show, wrongType } from '../../support/buffers';
import { formatGuid, parseGuid } from '../../support/guid';
import { toUnsigned } from './numbers';
import type { Layout, Shape } from './types';

/** A value that is made from a run of bytes. Without a size it takes all that there are. */
function run<Out, In = Out>(
  shape: Shape,
  size: number | undefined,
  readRun: (view: DataView, start: number, end: number) => Out,
  toBytes: (value: unknown, path: string) => Uint8Array,
): Layout<Out, In> {
  if (size !== undefined) toUnsigned(size, 4, 'size');
  return {
    ...shape,
    size: size ?? 0,
    align: 1,
    minSize: size ?? 0,
    read: (view, at, end) => readRun(view, at, size === undefined ? end : at + size),
    write(out, at, value, path) {
      const encoded = toBytes(value, path);
      if (size !== undefined && encoded.length > size) {
        throw new RangeError(`${path} takes ${encoded.length} bytes, but there is room for ${size}`);
      }
      out.put(at, encoded);
    },
  };
}

const asBytes =
  <Out>(fromBytes: (shared: Buffer) => Out) =>
  (view: DataView, start: number, end: number): Out =>
    fromBytes(bytesOf(view, start, end));

/** Raw bytes: `length` of them, or all the rest. Encoding takes hex digits too. */
export function bytes(length?: number): Layout<Buffer, Uint8Array> {
  const toBytes = (value: unknown, path: string): Uint8Array => {
    const isHex = typeof value === 'string' && value.length % 2 === 0 && !/[^\da-f]/i.test(value);
    const encoded = isHex ? Buffer.from(value, 'hex') : value;
    if (!ArrayBuffer.isView(encoded)) throw wrongType(path, 'a Uint8Array or pairs of hex digits', value);
    const given = bytesOfView(encoded, path);
    if (length !== undefined && given.length !== length) {
      throw new RangeError(`${path} must have ${length} bytes, not ${given.length}`);
    }
    return given;
  };
  return run({ kind: 'bytes' }, length, copyOfView, toBytes);
}

/** Marks what a redacted snapshot must not contain. Addresses and GUIDs are marked already. */
export const sensitive = <L extends Layout>(as: NonNullable<Layout['sensitive']>, layout: L): L => ({
  ...layout,
  sensitive: as,
});

function toText(value: unknown, path: string): string {
  if (typeof value !== 'string') throw wrongType(path, 'a string', value);
  if (value.includes('\0')) throw new RangeError(`${path} cannot contain a NUL character`);
  return value;
}

const fromUtf16 = (raw: Buffer): string => raw.toString('utf16le').split('\0', 1)[0] as string;

/** Drivers do not say which code page they use. Latin-1 at least keeps every byte. */
function fromAnsi(raw: Buffer): string {
  const terminator = raw.indexOf(0);
  const used = terminator < 0 ? raw : raw.subarray(0, terminator);
  const text = used.toString('utf8');
  return Buffer.from(text).equals(used) ? text : used.toString('latin1');
}

/** Nearly all text is short and ASCII, which takes no Buffer to read. */
function readAnsi(view: DataView, start: number, end: number): string {
  const codes: number[] = [];
  for (let at = start; at < end; at++) {
    const code = view.getUint8(at);
    if (code === 0) break;
    if (code > 0x7f || codes.length === 256) return fromAnsi(bytesOf(view, start, end));
    codes.push(code);
  }
  return String.fromCharCode(...codes);
}

/** 8-bit text in `length` bytes, or in all the rest. It ends at a NUL, if it has one. */
export const ansi = (length?: number): Layout<string> =>
  run({ kind: 'text', encoding: 'ansi' }, length, readAnsi, (value, path) =>
    Buffer.from(toText(value, path) + (length === undefined ? '\0' : '')),
  );

/** UTF-16 text in `length` WCHARs, or in all the rest. It ends at a NUL, if it has one. */
export const utf16 = (length?: number): Layout<string> => ({
  ...run(
    { kind: 'text', encoding: 'utf16' },
    length === undefined ? undefined : length * 2,
    asBytes(fromUtf16),
    (value, path) => Buffer.from(toText(value, path) + (length === undefined ? '\0' : ''), 'utf16le'),
  ),
  align: 2,
});

/** A USHORT count of bytes, then room for `length` WCHARs and a NUL. The default is IF_COUNTED_STRING. */
export function countedString(length = 256): Layout<string> {
  const content = utf16(length);
  const size = content.size + 4;
  return {
    ...content,
    size,
    minSize: size,
    read(view, at) {
      const used = view.getUint16(at, true);
      if (used > size - 2) throw new Malformed(`a string of ${used} bytes cannot lie in a field of ${size - 2}`);
      return fromUtf16(bytesOf(view, at + 2, at + 2 + used));
    },
    write(out, at, value, path) {
      content.write(out, at + 2, value, path);
      out.buffer.writeUInt16LE((value as string).length * 2, at);
    },
  };
}

function toMac(value: unknown, path: string): Uint8Array {
  const text = toText(value, path);
  if (!/^[\da-f]{2}([:-]?[\da-f]{2}){5}$/i.test(text)) {
    throw new RangeError(`${path} must be an address such as 02:00:5e:10:00:01, not ${show(value)}`);
  }
  return Buffer.from(text.replace(/[-:]/g, ''), 'hex');
}

const COLON = 0x3a;
const digit = (nibble: number): number => nibble + (nibble < 10 ? 0x30 : 0x57);

function readMac(view: DataView, start: number, end: number): string {
  const codes: number[] = [];
  for (let at = start; at < end; at++) {
    if (at > start) codes.push(COLON);
    codes.push(digit(view.getUint8(at) >> 4), digit(view.getUint8(at) & 15));
  }
  return String.fromCharCode(...codes);
}

export const mac = sensitive('address', run({ kind: 'mac' }, 6, readMac, toMac));

function toGuid(value: unknown, path: string): Uint8Array {
  const parsed = parseGuid(toText(value, path));
  if (!parsed) throw new RangeError(`${path} must be a GUID, not ${show(value)}`);
  return parsed;
}

export const guid: Layout<string> = {
  ...run({ kind: 'guid' }, 16, asBytes(formatGuid), toGuid),
  align: 4,
  sensitive: 'guid',
};

function parseIpv4(value: unknown, path: string): Uint8Array {
  if (typeof value !== 'string') throw wrongType(path, 'an IPv4 address', value);
  const octets = /^\d{1,3}(\.\d{1,3}){3}$/.test(value) ? value.split('.').map(Number) : [];
  if (octets.length === 0 || octets.some((octet) => octet > 255)) {
    throw new RangeError(`${path} must be an IPv4 address, not ${show(value)}`);
  }
  return Uint8Array.from(octets);
}

/** The URL parser knows every spelling of an IPv6 address, and gives the canonical one. */
const canonicalIpv6 = (text: string): string => new URL(`http://[${text}]`).hostname.slice(1, -1);

function parseIpv6(value: unknown, path: string): Uint8Array {
  if (typeof value !== 'string') throw wrongType(path, 'an IPv6 address', value);
  if (/[^\da-f:.]/i.test(value) || !URL.canParse(`http://[${value}]`)) {
    throw new RangeError(`${path} must be an IPv6 address, not ${show(value)}`);
  }
  const [head = '', tail = ''] = canonicalIpv6(value)
    .split('::')
    .map((half) => half.replace(/:?(\w+)/g, (_, group: string) => group.padStart(4, '0')));
  return Buffer.from(head + tail.padStart(32 - head.length, '0'), 'hex');
}

export const ipv4 = sensitive(
  'address',
  run(
    { kind: 'ipv4' },
    4,
    asBytes((raw) => raw.join('.')),
    parseIpv4,
  ),
);
export const ipv6 = sensitive(
  'address',
  run(
    { kind: 'ipv6' },
    16,
    asBytes((raw) => canonicalIpv6(raw.toString('hex').replace(/.{4}(?!$)/g, '$&:'))),
    parseIpv6,
  ),
);
