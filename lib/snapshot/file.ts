import { fileURLToPath } from 'node:url';
import { isUint8Array } from 'node:util/types';
import { writeAtomically } from '../support/atomic-write';
import { readLimited } from '../support/read-limited';
import { printable } from '../support/text/printable';
import { show } from '../support/validate';
import { checkSnapshot, invalid } from './schema';
import { formatSnapshot, MAX_FILE_BYTES, parseSnapshot, tooLarge } from './text';
import type { Snapshot, SnapshotSource } from './types';

function checkPath(file: unknown, expected: string): string {
  if (file instanceof URL) return fileURLToPath(file);
  if (typeof file === 'string' && file !== '' && !file.startsWith('{"') && !file.includes('\n')) return file;
  throw new TypeError(`${expected}, not ${show(file)}`);
}

export function readSnapshot(source: SnapshotSource): Snapshot {
  if (isUint8Array(source)) return parseSnapshot(source, 'The data');
  if (typeof source === 'object' && source !== null && !(source instanceof URL)) {
    return checkSnapshot(source, 'The object');
  }
  const path = checkPath(source, "a snapshot must be given as a path, a URL, a file's bytes or an object");
  const name = printable(path);
  const errors = { folder: () => invalid(name, 'is a folder.'), tooLarge: () => tooLarge(name) };
  return parseSnapshot(readLimited(path, MAX_FILE_BYTES, errors), name);
}

export function writeSnapshot(file: string | URL, snapshot: Snapshot): void {
  writeAtomically(checkPath(file, 'file must be a path or a URL'), formatSnapshot(snapshot));
}
