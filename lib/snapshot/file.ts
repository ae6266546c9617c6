import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isUint8Array } from 'node:util/types';
import { writeAtomically } from '../support/atomic-write';
import { printable } from '../support/text/printable';
import { show } from '../support/validate';
import { checkSnapshot, invalid } from './schema';
import { formatSnapshot, MAX_FILE_BYTES, parseSnapshot, tooLarge } from './text';
import type { Snapshot, SnapshotSource } from './types';

const CHUNK_SIZE = 65_536;

function checkPath(file: unknown, expected: string): string {
  if (file instanceof URL) return fileURLToPath(file);
  if (typeof file === 'string' && file !== '' && !file.startsWith('{"') && !file.includes('\n')) return file;
  throw new TypeError(`${expected}, not ${show(file)}`);
}

/** A pipe or a device states no size, and may never end. */
function readLimited(path: string, source: string): Buffer {
  const fd = openSync(path, 'r');
  try {
    const stats = fstatSync(fd);
    if (stats.isDirectory()) throw invalid(source, 'is a folder.');
    if (stats.size > MAX_FILE_BYTES) throw tooLarge(source);
    let bytes = Buffer.alloc(stats.size + CHUNK_SIZE);
    for (let length = 0; length <= MAX_FILE_BYTES;) {
      if (length === bytes.length) bytes = Buffer.concat([bytes], Math.min(length * 4, MAX_FILE_BYTES + 1));
      const read = readSync(fd, bytes, length, bytes.length - length, null);
      if (read === 0) return bytes.subarray(0, length);
      length += read;
    }
    throw tooLarge(source);
  } finally {
    closeSync(fd);
  }
}

export function readSnapshot(source: SnapshotSource): Snapshot {
  if (isUint8Array(source)) return parseSnapshot(source, 'The data');
  if (typeof source === 'object' && source !== null && !(source instanceof URL)) {
    return checkSnapshot(source, 'The object');
  }
  const path = checkPath(source, "a snapshot must be given as a path, a URL, a file's bytes or an object");
  return parseSnapshot(readLimited(path, printable(path)), printable(path));
}

export function writeSnapshot(file: string | URL, snapshot: Snapshot): void {
  writeAtomically(checkPath(file, 'file must be a path or a URL'), formatSnapshot(snapshot));
}
