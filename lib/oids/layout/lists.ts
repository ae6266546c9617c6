import { alignUp, elementPath, Malformed, need, wrongType } from '../../support/buffers';
import { toUnsigned } from './numbers';
import type { Decoded, Encodable, Layout, Part } from './types';

export type ListLayout<L> = Layout<Decoded<L>[], readonly Encodable<L>[]>;

/** The length is read once, so that a getter cannot make the array outgrow its check, or grow without end. */
function toArray(value: unknown, path: string): [values: unknown[], length: number] {
  if (!Array.isArray(value)) throw wrongType(path, 'an array', value);
  return [value, value.length];
}

/** Elements one after the other: `length` of them, or as many as there are bytes for. */
export function list<L extends Layout>(element: L, length?: number): ListLayout<L> {
  if (!(element?.size > 0)) throw new TypeError('the element of a list must be a layout of fixed size');
  const size = length === undefined ? 0 : toUnsigned(length, 4, 'length') * element.size;
  const count = (room: number, stride: number): number => {
    if (length !== undefined) return length;
    if (room % stride !== 0) throw new Malformed(`${room} bytes are no whole number of ${stride}-byte elements`);
    return room / stride;
  };
  return {
    kind: 'list',
    element,
    length,
    size,
    align: element.align,
    minSize: size,
    read(view, at, end, stride = element.size) {
      const values: unknown[] = [];
      for (let left = count(end - at, stride); left > 0; left--, at += stride) {
        values.push(element.read(view, at, at + stride));
      }
      return values as Decoded<L>[];
    },
    parts: (_view, at, end, stride = element.size) =>
      Array.from({ length: count(end - at, stride) }, (_, key) => {
        const start = at + key * stride;
        return { key, layout: element, start, end: start + stride };
      }),
    write(out, at, value, path) {
      const [values, given] = toArray(value, path);
      if (length !== undefined && given !== length) {
        throw new RangeError(`${path} must have ${length} elements, not ${given}`);
      }
      for (let index = 0; index < given; index++) {
        out.reserve(at + (index + 1) * element.size);
        element.write(out, at + index * element.size, values[index], elementPath(path, index));
      }
    },
  };
}

/** Structures of which each gives the next one's offset from the start of the list, in the ULONG named `link`. */
export function chain<L extends Layout>(element: L, link: string): ListLayout<L> {
  const field = element.kind === 'struct' ? element.fields.find(({ name }) => name === link) : undefined;
  if (!field) throw new TypeError(`the element of a chain must be a structure with the field ${link}`);
  const parts = (view: DataView, at: number, end: number): Part[] => {
    const found: Part[] = [];
    // An element ends where the next begins, so a list that loops back is one whose element has no room.
    for (let start = at; start < end;) {
      need(`element ${found.length}`, element.minSize, end - start);
      const next = view.getUint32(start + field.offset, true);
      const stop = next === 0 ? end : at + next;
      if (next !== 0 && (stop < start + element.minSize || stop >= end)) {
        throw new Malformed(`${link} of element ${found.length} is ${next}, where no further element can lie`);
      }
      found.push({ key: found.length, layout: element, start, end: stop });
      start = stop;
    }
    return found;
  };
  return {
    kind: 'list',
    element,
    size: 0,
    align: element.align,
    minSize: 0,
    parts,
    read: (view, at, end) => parts(view, at, end).map((part) => element.read(view, part.start, part.end) as Decoded<L>),
    write(out, at, value, path) {
      const [values, given] = toArray(value, path);
      for (let index = 0, start = at; index < given; index++) {
        if (index > 0) {
          const next = alignUp(out.length, 8);
          out.buffer.writeUInt32LE(next - at, start + field.offset);
          start = next;
        }
        out.reserve(start + element.minSize);
        element.write(out, start, values[index], elementPath(path, index));
      }
    },
  };
}
