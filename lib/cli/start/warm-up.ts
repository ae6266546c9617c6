// node warm-up.js [FILE]: writes the command's cache, from what a query of the simulator loads and compiles.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import type { Script } from 'node:vm';
import { writeAtomically } from '../../support/atomic-write';
import { CACHE_FILE, type Contents, ENGINE, MAIN, ROOT } from './cache';
import { compile, load, type ReadyModule } from './loader';

const seen = new Map<string, { source: Buffer; script: Script; requires: Record<string, string> }>();

function record(file: string): ReadyModule | undefined {
  if (!file.endsWith('.js')) return undefined;
  const source = readFileSync(file);
  // Only a module that Node compiled can import. A comment may say so too.
  if (/^(?!\s*\*).*\bimport\(/m.test(source.toString())) return undefined;
  const script = compile(file, source);
  const requires: Record<string, string> = {};
  seen.set(file, { source, script, requires });
  const resolve = (request: string): string | undefined => {
    const resolved = resolveScript(file, request);
    if (resolved) requires[request] = relative(ROOT, resolved);
    return resolved;
  };
  return { script, resolve };
}

function resolveScript(from: string, request: string): string | undefined {
  try {
    const resolved = createRequire(from).resolve(request);
    return resolved.endsWith('.js') ? resolved : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(cacheFile: string): void {
  const parts: Buffer[] = [];
  const modules: Contents['modules'] = {};
  let length = 0;
  const add = (part: Buffer): number => (parts.push(part), (length += part.length));
  for (const [file, { source, script, requires }] of seen) {
    modules[relative(ROOT, file)] = {
      source: length,
      code: add(source),
      end: add(script.createCachedData()),
      requires,
    };
  }
  const contents: Contents = { engine: ENGINE, length, modules };
  writeAtomically(cacheFile, Buffer.concat([Buffer.from(`${JSON.stringify(contents)}\n`), ...parts]));
}

const { run } = load(MAIN, record) as typeof import('../main');
void run(['query', 'sim', 'gen_link_state'], process).then(() => writeCache(process.argv[2] ?? CACHE_FILE));
