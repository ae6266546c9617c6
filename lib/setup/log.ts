// setupapi.dev.log, where Windows says why it refused a driver.
import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from './system';

/** The log grows for years, and only its end matters. */
const MAX_READ = 4 * 2 ** 20;
const MAX_ERRORS = 30;
const MAX_SECTIONS = 6;

const logFile = ({ windowsFolder }: Environment) => join(windowsFolder, 'INF', 'setupapi.dev.log');

/** Nothing, if the log cannot be read: that must not hide the failure which it would have explained. */
function linesFrom(system: Environment, offset: number): string[] {
  let fd: number | undefined;
  try {
    fd = openSync(logFile(system), 'r');
    const { size } = fstatSync(fd);
    // Windows starts a new log when the old one is full.
    const start = Math.max(offset > size ? 0 : offset, size - MAX_READ);
    const bytes = Buffer.alloc(size - start);
    return bytes.toString('latin1', 0, readSync(fd, bytes, 0, bytes.length, start)).split(/\r?\n/);
  } catch {
    return [];
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

function logSize(system: Environment): number {
  try {
    return statSync(logFile(system)).size;
  } catch {
    return 0;
  }
}

/** Returns a function that gives the error lines which the log has gained since this call. */
export function watchLog(system: Environment): () => string[] {
  const offset = logSize(system);
  // The first error is the cause, and the others follow from it.
  return () =>
    linesFrom(system, offset)
      .filter((line) => line.startsWith('!!!'))
      .slice(0, MAX_ERRORS)
      .map((line) => line.replace(/\s+/g, ' ').trim());
}

/** The latest sections that name our drivers. The others are about the machine's own devices. */
export function ownSections(system: Environment): string[][] {
  const sections: string[][] = [];
  let isOpen = false;
  for (const line of linesFrom(system, 0)) {
    if (/^>>> +\[/.test(line)) isOpen = sections.push([]) > 0;
    if (isOpen && line.trim()) sections.at(-1)!.push(line);
    if (/^<<< +\[/.test(line)) isOpen = false;
  }
  return sections.filter((lines) => lines.some((line) => /ndis-?oid/i.test(line))).slice(-MAX_SECTIONS);
}
