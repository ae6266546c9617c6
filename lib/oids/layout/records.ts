import { Malformed, need, wrongType } from '../../support/buffers';
import type { ListLayout } from './lists';
import type { Decoded, Layout, Part } from './types';

export interface RecordRule {
  /** How many bytes the record at `at` takes. Its fixed part is there. */
  extent(view: DataView, at: number): number;
  /** Records start at multiples of this, and their first ULONG gives their extent. Default: they are packed. */
  readonly selfSized?: number;
  /** The ULONG just before the list counts them. Default: they fill the room. */
  readonly counted?: boolean;
}

/** Structures of differing lengths, one after the other, such as the networks that a Wi-Fi scan found. */
export function records<L extends Layout>(element: L, { extent, selfSized, counted }: RecordRule): ListLayout<L> {
  const parts = (view: DataView, at: number, end: number): Part[] => {
    const count = counted ? view.getUint32(at - 4, true) : undefined;
    const found: Part[] = [];
    for (let start = at; count === undefined ? start < end : found.length < count;) {
      const name = `element ${found.length}`;
      need(name, element.minSize, end - start);
      const length = extent(view, start);
      if (length < element.minSize) throw new Malformed(`${name} claims ${length} bytes, too few for its fields`);
      need(name, length, end - start);
      found.push({ key: found.length, layout: element, start, end: (start += length) });
    }
    return found;
  };
  return {
    kind: 'list',
    element,
    size: 0,
    align: 1,
    minSize: 0,
    parts,
    read: (view, at, end) => parts(view, at, end).map((part) => element.read(view, part.start, part.end) as Decoded<L>),
    write(out, at, value, path) {
      if (!Array.isArray(value)) throw wrongType(path, 'an array', value);
      const { length } = value;
      for (let index = 0, start = at; index < length; index++, start = out.length) {
        out.reserve(start + element.minSize);
        element.write(out, start, value[index], `${path}[${index}]`);
        if (!selfSized) continue;
        out.reserve(start + Math.ceil((out.length - start) / selfSized) * selfSized);
        out.buffer.writeUInt32LE(out.length - start, start);
      }
      if (counted) out.buffer.writeUInt32LE(length, at - 4);
    },
  };
}
