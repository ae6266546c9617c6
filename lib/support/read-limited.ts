import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

const CHUNK_SIZE = 65_536;

/** Reads a whole file of at most `maxBytes`. A pipe or a device states no size, and may never end. */
export function readLimited(
  path: string,
  maxBytes: number,
  errors: Record<'folder' | 'tooLarge', () => Error>,
): Buffer {
  const fd = openSync(path, 'r');
  try {
    const stats = fstatSync(fd);
    if (stats.isDirectory()) throw errors.folder();
    if (stats.size > maxBytes) throw errors.tooLarge();
    let bytes = Buffer.alloc(stats.size + CHUNK_SIZE);
    for (let length = 0; length <= maxBytes;) {
      if (length === bytes.length) bytes = Buffer.concat([bytes], Math.min(length * 4, maxBytes + 1));
      const read = readSync(fd, bytes, length, bytes.length - length, null);
      if (read === 0) return bytes.subarray(0, length);
      length += read;
    }
    throw errors.tooLarge();
  } finally {
    closeSync(fd);
  }
}
