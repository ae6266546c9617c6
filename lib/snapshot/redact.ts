// A redacted reply is built up from zeros, out of the fields that its layout names. So what nobody can vouch for is
// gone too: padding, reserved bytes, a newer revision's fields, and whatever a driver left behind its answer.
import { encodeWith, type Layout } from '../oids';
import { formatMac } from '../routes/driver/connect';
import { formatGuid, parseGuid } from '../support/guid';
import { redactProperties } from './configuration';
import { bytesOf, compact, describeDriver, isReply, isSuccess, withData } from './entries';
import { Glossary } from './glossary';
import { replaceSpellings } from './spellings';
import { StandIns } from './stand-ins';
import type { DumpOptions, Snapshot, SnapshotEntry, SnapshotError } from './types';

const HEADER_SIZE = 4;
const MAC_SIZE = 6;

interface Stretch {
  readonly layout: Layout;
  readonly start: number;
  readonly end: number;
  readonly stride?: number;
}

/** A structure's header, and the offsets and counts that lead to its variable parts. */
function framing({ layout, start, end }: Stretch): [start: number, end: number][] {
  if (layout.kind !== 'struct') return [];
  const hidden = layout.fields.filter(({ layout }) => layout.hidden && layout.kind === 'integer' && !layout.sensitive);
  const ranges = hidden.map(({ offset, layout }) => [offset, offset + layout.size] as const);
  if (layout.header) ranges.push([0, HEADER_SIZE]);
  return ranges.map(([from, to]) => [Math.min(start + from, end), Math.min(start + to, end)]);
}

function secretStandIn(layout: Layout, secret: Buffer, standIns: StandIns): Buffer {
  switch (layout.kind) {
    case 'mac':
      return standIns.mac(secret.subarray(0, MAC_SIZE));
    case 'ipv4':
    case 'ipv6':
    case 'guid':
      return standIns[layout.kind](secret);
    default:
      return layout.sensitive === 'key' && layout.kind === 'bytes' ? standIns.key(secret) : Buffer.alloc(0);
  }
}

/** Without whatever follows the end of the text. */
function textStandIn(layout: Layout & { kind: 'text' }, text: string, field: Buffer, standIns: StandIns): Buffer {
  if (layout.sensitive) {
    // Half of the field's bytes, less a count and a NUL, is room in any encoding.
    return encodeWith(layout, standIns.name(text).slice(0, Math.max((field.length >> 1) - 2, 1)));
  }
  if (layout.encoding === 'utf16') return encodeWith(layout, replaceSpellings(text, standIns));
  if (layout.isWide?.(field)) return Buffer.from(replaceSpellings(text, standIns), 'utf16le');
  // The code page is unknown, and Latin-1 keeps every byte.
  return Buffer.from(replaceSpellings(field.toString('latin1').split('\0', 1)[0]!, standIns), 'latin1');
}

function redactBytes(layout: Layout, bytes: Buffer, standIns: StandIns): Buffer {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const result = Buffer.alloc(bytes.length);
  const replacements: [start: number, end: number, standIn: Buffer][] = [];
  const walk = (stretch: Stretch, inherited: Layout['sensitive']) => {
    const { start, stride } = stretch;
    const layout = inherited ? { ...stretch.layout, sensitive: inherited } : stretch.layout;
    if (layout.parts) {
      for (const [from, to] of framing(stretch)) bytes.copy(result, from, from, to);
      for (const part of layout.parts(view, start, stretch.end, stride)) walk(part, layout.sensitive);
      return;
    }
    const end = layout.size === 0 ? stretch.end : Math.min(stretch.end, start + layout.size);
    const field = bytes.subarray(start, end);
    if (layout.kind === 'text') {
      replacements.push([start, end, textStandIn(layout, layout.read(view, start, end) as string, field, standIns)]);
    } else if (layout.sensitive) replacements.push([start, end, secretStandIn(layout, field, standIns)]);
    else field.copy(result, start);
  };
  walk({ layout, start: 0, end: bytes.length }, undefined);
  // Last, because an adapter's offsets can lay a harmless field over a secret one.
  for (const [start, end, standIn] of replacements) standIn.copy(result.subarray(start, end).fill(0));
  return result;
}

/** Nothing, unless the reply decodes before and after. */
function redactReply(code: number, bytes: Buffer, glossary: Glossary, standIns: StandIns): Buffer | undefined {
  const { layout } = glossary.decode(code, bytes);
  try {
    const redacted = layout && redactBytes(layout, bytes, standIns);
    return redacted && glossary.decode(code, redacted).layout && redacted;
  } catch (error) {
    // A counted string can claim a character more than encoding has room for.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** `oids` are the caller's own definitions, if it has any. */
export function redact(snapshot: Snapshot, oids?: DumpOptions['oids']): Snapshot {
  const { adapter, stopped, properties, propertiesError } = snapshot;
  const glossary = new Glossary(adapter.virtual, oids);
  const standIns = new StandIns();
  const identity = {
    name: standIns.name(adapter.name),
    guid: formatGuid(standIns.guid(parseGuid(adapter.guid)!)),
    mac: adapter.mac && formatMac(standIns.mac(Buffer.from(adapter.mac.replaceAll(':', ''), 'hex'))),
  };
  const redactError = (error: SnapshotError) => ({ ...error, message: replaceSpellings(error.message, standIns) });

  const redactEntry = (recorded: SnapshotEntry): SnapshotEntry => {
    const { code } = recorded;
    const entry = { ...recorded, name: glossary.name(code) };
    if ('error' in entry) return { ...entry, error: redactError(entry.error) };
    if (!isReply(entry)) return entry;
    if (!isSuccess(entry) || entry.data === '')
      return withData({ ...entry, bytesWritten: undefined }, Buffer.alloc(0), glossary);
    const redacted = redactReply(code, bytesOf(entry), glossary, standIns);
    return redacted ? withData(entry, redacted, glossary) : { name: entry.name, code, skipped: 'redacted' };
  };

  // Text can spell a secret that only a later reply shows to be one.
  snapshot.oids.forEach(redactEntry);
  redactProperties(properties ?? [], standIns);
  const entries = snapshot.oids.map(redactEntry);
  return compact({
    ...snapshot,
    redacted: true,
    driver: describeDriver(entries),
    adapter: { ...adapter, ...identity },
    properties: properties && redactProperties(properties, standIns),
    propertiesError: propertiesError && redactError(propertiesError),
    stopped: stopped && redactError(stopped),
    oids: entries,
  });
}
