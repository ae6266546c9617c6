// The name of a Wi-Fi network, in the two forms in which drivers give it.
import { Malformed, need, toRecord, wrongType } from '../../support/buffers';
import { ansi, bytes, hidden, optional, sensitive, u8 } from '../layout';
import type { Field, Layout, Part } from '../layout/types';

const LONGEST = 32;
const SSID_ELEMENT = 0;

function toSsid(value: unknown, path: string): Buffer {
  if (typeof value !== 'string') throw wrongType(path, 'a string', value);
  const encoded = Buffer.from(value);
  if (encoded.length > LONGEST)
    throw new RangeError(`${path} takes ${encoded.length} bytes, but an SSID has ${LONGEST}`);
  return encoded;
}

const bare = sensitive<Layout<string>>('name', {
  ...ansi(),
  write: (out, at, value, path) => out.put(at, toSsid(value, path)),
});

/** NDIS_802_11_SSID and DOT11_SSID: a length, and room for 32 bytes, of which a reply may lack the unused ones. */
export const ssid: Layout<string> = {
  ...bare,
  size: 4 + LONGEST,
  align: 4,
  minSize: 4,
  read(view, at, end) {
    const length = view.getUint32(at, true);
    if (length > LONGEST) throw new Malformed(`an SSID has at most ${LONGEST} bytes, not ${length}`);
    need('the SSID', length, end - at - 4);
    return bare.read(view, at + 4, at + 4 + length);
  },
  write(out, at, value, path) {
    const encoded = toSsid(value, path);
    out.reserve(at + 4 + LONGEST);
    out.buffer.writeUInt32LE(encoded.length, at);
    out.put(at + 4, encoded);
  },
};

/** They can hold the network's name again, and the names and serial numbers of its devices. */
export const elements = optional(sensitive('name', bytes()));

const FIELDS: Field[] = [
  { name: 'elementId', layout: hidden(u8), offset: 0 },
  { name: 'length', layout: hidden(u8), offset: 1 },
  { name: 'ssid', layout: bare, offset: 2 },
  { name: 'others', layout: elements, offset: 2 },
];

function beaconParts(view: DataView, at: number, end: number): Part[] {
  const named = end - at >= 2 && view.getUint8(at) === SSID_ELEMENT;
  const start = named ? at + 2 : at;
  const length = named ? view.getUint8(at + 1) : 0;
  need('the SSID', length, end - start);
  return [
    { key: 'ssid', layout: bare, start, end: start + length },
    { key: 'others', layout: elements, start: start + length, end },
  ];
}

type Beacon = { ssid: string; others: Buffer };

/** The information elements of a beacon. IEEE 802.11 puts the SSID first; the others stay bytes. */
export const beacon: Layout<Beacon, { ssid: string; others?: Uint8Array }> = {
  kind: 'struct',
  size: 0,
  align: 1,
  minSize: 0,
  fields: FIELDS,
  parts: beaconParts,
  read: (view, at, end) =>
    Object.fromEntries(
      beaconParts(view, at, end).map((part) => [part.key, part.layout.read(view, part.start, part.end)]),
    ) as Beacon,
  write(out, at, value, path) {
    const given = toRecord(value, ['ssid', 'others'], path);
    const name = toSsid(given.ssid, `${path}.ssid`);
    out.put(at, Buffer.from([SSID_ELEMENT, name.length, ...name]));
    if (given.others !== undefined) elements.write(out, at + 2 + name.length, given.others, `${path}.others`);
  },
};
