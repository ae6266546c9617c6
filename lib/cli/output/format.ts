import type { Layout, ObjectHeader, Unit } from '../../oids';
import type { Processor } from '../../routes/types';
import { processorName } from '../../rss/processors';
import { hasCode } from '../../support/errors';
import { printable } from '../../support/text/printable';
import { hexDump } from './hex-dump';
import { columns, indent, wrap } from './layout';

const LONGEST_INLINE_BYTES = 40;

/** Such as 2.5 Gbit/s. Nothing is rounded away. */
function withPrefix(value: bigint, unit: Unit): string {
  const digits = value.toString();
  const power = Math.min(Math.floor((digits.length - 1) / 3), 4);
  const point = digits.length - power * 3;
  const fraction = digits.slice(point).replace(/0+$/, '');
  return `${digits.slice(0, point)}${fraction && '.'}${fraction} ${['', 'k', 'M', 'G', 'T'][power]}${unit}`;
}

export function formatQuantity(value: number | bigint, unit?: Unit): string {
  if ((unit === 'bit/s' || unit === 'Hz') && value >= 0) return withPrefix(BigInt(value), unit);
  const digits = value < 100_000 ? String(value) : String(value).replace(/\B(?=(\d{3})+$)/g, ',');
  if (unit === undefined) return digits;
  const power = Math.min(Math.floor(Math.log2(Number(value)) / 10), 6);
  if (unit !== 'bytes' || !(power >= 2))
    return `${digits} ${Number(value) === 1 ? unit.replace(/(?<=byte|packet)s/, '') : unit}`;
  return `${digits} bytes (${(Number(value) / 1024 ** power).toFixed(1)} ${'KMGTPE'[power - 1]}iB)`;
}

const hex = (value: number | bigint, bytes = 0) =>
  `0x${value
    .toString(16)
    .toUpperCase()
    .padStart(bytes * 2, '0')}`;

/** One line for a value that is no structure. */
export function formatScalar(layout: Layout, value: unknown): string {
  if (value === null) return 'unknown';
  switch (layout.kind) {
    case 'integer':
      if (layout.hex) return hex(value as number, layout.size);
      return (layout.unit ?? layout.changes) ? formatQuantity(value as number, layout.unit) : String(value);
    case 'flags':
      return (value as unknown[]).map((flag) => (typeof flag === 'number' ? hex(flag) : flag)).join(', ') || 'none';
    case 'list':
      return (value as unknown[]).map((item) => formatScalar(layout.element, item)).join(', ') || 'none';
    case 'oid':
      return typeof value === 'number' ? hex(value, 4) : String(value);
    case 'boolean':
      return value ? 'yes' : 'no';
    case 'processor':
      return processorName(value as Processor);
    case 'bytes':
      return (value as Buffer).toString('hex') || 'none';
    default:
      return printable(String(value));
  }
}

/** The parts of a structure, or of a list that is too rich for one line. */
function members(layout: Layout, value: unknown): [name: string, layout: Layout, value: unknown][] | undefined {
  if (layout.kind === 'struct') {
    const record = value as Record<string, unknown>;
    return layout.fields.filter(({ name }) => name in record).map(({ name, layout }) => [name, layout, record[name]]);
  }
  if (layout.kind !== 'list' || layout.element.kind !== 'struct' || (value as unknown[]).length === 0) return undefined;
  return (value as unknown[]).map((item, i) => [`[${i}]`, layout.element, item]);
}

/** Every single value inside `value`, with its path, such as `checksum.ipv4Transmit.ipChecksum`. */
export function leaves(layout: Layout, value: unknown, path = ''): { path: string; layout: Layout; value: unknown }[] {
  const join = (name: string) => (path === '' || name.startsWith('[') ? path + name : `${path}.${name}`);
  const inner = members(layout, value)?.flatMap(([name, ...member]) => leaves(...member, join(name)));
  return inner ?? [{ path, layout, value }];
}

function scalarLines(layout: Layout, value: unknown): string[] {
  if (layout.kind === 'bytes' && (value as Buffer).length > LONGEST_INLINE_BYTES) return hexDump(value as Buffer);
  const text = formatScalar(layout, value);
  if (layout.kind === 'list' && layout.element.kind === 'oid') return text.split(', ');
  return layout.kind === 'list' || layout.kind === 'flags' ? wrap(text, 64) : [text];
}

function memberRows(layout: Layout, value: unknown, margin: string): string[][] {
  const { tail } = value as { tail?: Buffer };
  const rows = (name: string, lines: string[]) => lines.map((line, i) => [i === 0 ? margin + name : '', line]);
  return [
    ...members(layout, value)!.flatMap(([name, ...member]) =>
      members(...member)
        ? [[margin + name], ...memberRows(...member, `${margin}  `)]
        : rows(name, scalarLines(...member)),
    ),
    ...(tail ? rows('tail', hexDump(tail)) : []),
  ];
}

/** A titled value: one line where that is enough, else its parts in aligned columns below the title. */
export function formatValue(title: string, layout: Layout, value: unknown): string[] {
  if (!members(layout, value)) {
    const lines = scalarLines(layout, value);
    return lines.length === 1 ? [`${title}  ${lines[0]}`] : [title, ...indent(lines)];
  }
  const { header } = value as { header?: ObjectHeader };
  return [
    header ? `${title}  (revision ${header.revision})` : title,
    ...indent(columns(memberRows(layout, value, ''))),
  ];
}

/** For bytes that are worth showing even if they do not decode: their value, or why there is none. */
export function tryDecoding(decode: () => unknown): { value?: unknown; decodeError?: string } {
  try {
    return { value: decode() };
  } catch (error) {
    if (!hasCode(error, 'ERR_DECODE')) throw error;
    return { decodeError: error.message };
  }
}
