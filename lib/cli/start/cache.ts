// Finding and compiling a hundred small modules takes longer than Node takes to start, so the command keeps them
// compiled. An entry counts only while its file is the same to the byte: a stale cache is slow, and never wrong.
import { readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { compile, type ReadyModule } from './loader';

export const CACHE_FILE = join(__dirname, 'modules.cache');
export const ROOT = join(__dirname, '..', '..', '..');
export const MAIN = join(__dirname, '..', 'main.js');

/** Compiled code suits only the Node that made it. */
export const ENGINE = `${process.version} ${process.platform} ${process.arch}`;

/** The first line of the file, in JSON. Paths are relative to ROOT, and offsets to the end of that line. */
export interface Contents {
  readonly engine: string;
  readonly length: number;
  readonly modules: Record<string, Entry>;
}

export interface Entry {
  readonly source: number;
  readonly code: number;
  readonly end: number;
  readonly requires: Record<string, string>;
}

function readIfThere(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

function parse(bytes: Buffer): [modules: Contents['modules'], body: Buffer] | undefined {
  const start = bytes.indexOf('\n') + 1;
  try {
    const { engine, length, modules } = JSON.parse(bytes.toString('utf8', 0, start)) as Contents;
    return engine === ENGINE && length === bytes.length - start ? [modules, bytes.subarray(start)] : undefined;
  } catch {
    return undefined;
  }
}

// Even `join` is worth sparing, several hundred times over.
const absolute = (path: string): string => (path.startsWith('..') ? join(ROOT, path) : ROOT + sep + path);

export function readCache(cacheFile = CACHE_FILE): (file: string) => ReadyModule | undefined {
  // Compiled code has no counters for coverage.
  const bytes = process.env.NODE_V8_COVERAGE ? undefined : readIfThere(cacheFile);
  const [modules, body] = (bytes && parse(bytes)) ?? [{}, Buffer.alloc(0)];
  const entries = new Map(Object.entries(modules).map(([path, entry]) => [absolute(path), entry]));
  return (file) => {
    const entry = entries.get(file);
    const source = entry && readIfThere(file);
    if (!entry || !source?.equals(body.subarray(entry.source, entry.code))) return undefined;
    return {
      script: compile(file, source, body.subarray(entry.code, entry.end)),
      resolve: (request) => (Object.hasOwn(entry.requires, request) ? absolute(entry.requires[request]!) : undefined),
    };
  };
}
