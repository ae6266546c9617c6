import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';

// On Windows a virus scanner or an indexer can hold either file for a moment.
const BUSY = process.platform === 'win32' ? ['EPERM', 'EBUSY', 'EACCES'] : [];
const RETRIES = 10;
const RETRY_MS = 50;

/** Throws what writing the file would, as far as can be told without touching it. */
export function checkWritable(file: string): void {
  const existing = fs.statSync(file, { throwIfNoEntry: false });
  // Only opening a folder gives the usual error. A rename would ignore that a file is read-only.
  if (existing?.isDirectory()) fs.closeSync(fs.openSync(file, 'w'));
  if (existing) fs.accessSync(file, fs.constants.W_OK);
  if (!existing || existing.isFile())
    fs.accessSync(dirname(existing ? fs.realpathSync(file) : file), fs.constants.W_OK);
}

function rename(from: string, to: string): void {
  for (let retries = RETRIES; ; retries--) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (retries === 0 || !BUSY.includes((error as NodeJS.ErrnoException).code!)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

/** Afterwards the file has all of the content, or is as it was. A link is followed, and a file keeps its mode. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  checkWritable(file);
  const existing = fs.statSync(file, { throwIfNoEntry: false });
  // A device or a pipe has nothing to lose, and must not be replaced.
  if (existing && !existing.isFile()) return fs.writeFileSync(file, content);
  const target = existing ? fs.realpathSync(file) : file;
  const temporary = join(dirname(target), `.ndis-oid-${randomBytes(6).toString('hex')}.tmp`);
  const fd = fs.openSync(temporary, 'wx', existing?.mode);
  try {
    try {
      if (existing && existing.mode !== fs.fstatSync(fd).mode) fs.fchmodSync(fd, existing.mode);
      fs.writeFileSync(fd, content);
      fs.fsyncSync(fd);
    } finally {
      fs.closeSync(fd);
    }
    rename(temporary, target);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}
