// Signs that bytes which did decode are not what the user takes them for.
import type { Layout, Part } from '../../oids';
import { alignUp } from '../../support/buffers';
import { count } from './layout';
import type { Terminal } from './terminal';

/** Where the last byte that belongs to the value ends. A structure's padding belongs to it. */
function extent(view: DataView, { layout, start, end, stride }: Omit<Part, 'key'>): number {
  if (!layout.parts) return layout.size === 0 ? end : start + layout.size;
  const sized = layout.kind === 'struct' && layout.header;
  const own = sized ? view.getUint16(start + 2, true) : layout.size;
  const last = layout
    .parts(view, start, end, stride)
    .reduce((most, part) => Math.max(most, extent(view, part)), start + own);
  return start + alignUp(last - start, layout.align);
}

function misfits(layout: Layout, bytes: Buffer): string[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const unused = bytes.subarray(extent(view, { layout, start: 0, end: bytes.length }));
  const type = layout.kind === 'struct' ? layout.header?.type : undefined;
  const hex = (byte: number) => `0x${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  const found: string[] = [];
  if (unused.length > 0) {
    const verdict = unused.every((byte) => byte === 0)
      ? ', all zero.'
      : '. The bytes may be of another OID, or have a header before them.';
    found.push(
      `${count(unused.length, 'byte')} of ${bytes.length} ${unused.length === 1 ? 'is' : 'are'} unused${verdict}`,
    );
  }
  if (type !== undefined && bytes[0] !== type) found.push(`The header's Type is ${hex(bytes[0]!)}, not ${hex(type)}.`);
  return found;
}

export function noteMisfits(layout: Layout, bytes: Buffer, terminal: Terminal): void {
  for (const misfit of misfits(layout, bytes)) terminal.note(misfit, 'yellow');
}
