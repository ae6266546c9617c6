/* eslint-disable @typescript-eslint/no-require-imports -- This is a loader of modules. */
import { createRequire, Module } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

/** A module that can be run without Node having to find or compile it. */
export interface ReadyModule {
  readonly script: Script;
  /** The file that a `require` of this module means, unless that is left to Node. */
  resolve(request: string): string | undefined;
}

export function compile(file: string, source: Buffer, cachedData?: Buffer): Script {
  const wrapped = `(function (exports, require, module, __filename, __dirname) { ${source.toString()}\n})`;
  return new Script(wrapped, { filename: file, cachedData });
}

/** As `require`, which takes over for any file that is not ready. The two share one cache, so no module runs twice. */
export function load(
  file: string,
  ready: (file: string) => ReadyModule | undefined,
  otherwise = (): unknown => require(file),
): unknown {
  const loaded = require.cache[file];
  if (loaded) return loaded.exports;
  const found = ready(file);
  if (!found) return otherwise();

  let ordinary: NodeJS.Require | undefined;
  const ordinaryRequire = () => (ordinary ??= createRequire(file));
  const requireFromFile = (request: string): unknown => {
    if (request.startsWith('node:')) return require(request);
    const resolved = found.resolve(request);
    // The file may have moved since, as a dependency does when its package is copied.
    const throughNode = (): unknown => ordinaryRequire()(request);
    return resolved === undefined ? throughNode() : load(resolved, ready, throughNode);
  };
  requireFromFile.resolve = (request: string) => ordinaryRequire().resolve(request);

  const module = (require.cache[file] = Object.assign(new Module(file), { filename: file }));
  try {
    found.script.runInThisContext().call(module.exports, module.exports, requireFromFile, module, file, dirname(file));
  } catch (error) {
    delete require.cache[file];
    throw error;
  }
  module.loaded = true;
  return module.exports;
}
