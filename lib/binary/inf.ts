/** Finds the two files of a driver package from either, and reads the INF. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { LibraryError } from '../support/errors';
import { printable } from '../support/text/printable';
import { chooseModel, install, type Installation, readModels, sourcePath } from './inf-install';
import { decodeInf, Inf } from './inf-syntax';

export const MAX_INF_BYTES = 4 << 20;

export interface DriverPackage extends Installation {
  /** The path of the .sys. */
  readonly image: string;
  /** The path of the INF. A .sys can do without one. */
  readonly inf?: string;
}

function invalid(message: string, cause?: unknown): LibraryError {
  return new LibraryError('ERR_DRIVER_INVALID', printable(message), { cause });
}

const sameName = (a: string, b: string) => a.toLowerCase() === b.toLowerCase();
const stem = (path: string) => basename(path, extname(path));
const isInf = (path: string) => sameName(extname(path), '.inf');

function readText(path: string): string {
  let bytes: Buffer | undefined;
  try {
    const stats = statSync(path);
    // Reading a pipe or a device might never end.
    if (stats.isFile() && stats.size <= MAX_INF_BYTES) bytes = readFileSync(path);
  } catch (error) {
    throw invalid(`${path} cannot be read (${(error as NodeJS.ErrnoException).code}).`, error);
  }
  if (!bytes) throw invalid(`${path} is not a file of at most ${MAX_INF_BYTES >> 20} MB.`);
  const text = decodeInf(bytes);
  if (text === undefined) throw invalid(`${path} is no INF file: it is not text in UTF-16, UTF-8 or ANSI.`);
  return text;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** Ignores case, as Windows does. A listing has no `..`, so an INF cannot name a file above its own folder. */
function findBelow(folder: string, [first, ...rest]: readonly string[]): string | undefined {
  if (first === undefined) return folder;
  const names = namesIn(folder);
  const name = names.includes(first) ? first : names.find((candidate) => sameName(candidate, first));
  return name === undefined ? undefined : findBelow(join(folder, name), rest);
}

function fromInf(path: string): DriverPackage {
  const inf = new Inf(readText(path), path);
  const model = chooseModel(inf, readModels(inf));
  const source = sourcePath(inf, model);
  const image = findBelow(dirname(path), source) ?? findBelow(dirname(path), source.slice(-1));
  if (image === undefined) throw inf.invalid(`it installs ${source.at(-1)}, which is not beside it`);
  return { image, inf: path, ...install(inf, model) };
}

/** Returns `undefined` for an INF that is about another driver. */
function installationOf(image: string, path: string): DriverPackage | undefined {
  let text: string;
  try {
    text = readText(path);
  } catch (error) {
    if (sameName(stem(path), stem(image))) throw error;
    return undefined;
  }
  // The name may be put together from strings, so only its stem is sure to be there.
  if (!sameName(stem(path), stem(image)) && !text.toLowerCase().includes(stem(image).toLowerCase())) return undefined;
  try {
    const inf = new Inf(text, path);
    const bySection = new Map<string, boolean>();
    const models = readModels(inf).filter((model) => {
      const { decorated } = model;
      if (!bySection.has(decorated))
        bySection.set(decorated, sameName(sourcePath(inf, model).at(-1)!, basename(image)));
      return bySection.get(decorated);
    });
    return models.length === 0 ? undefined : { image, inf: path, ...install(inf, chooseModel(inf, models)) };
  } catch (error) {
    if (sameName(stem(path), stem(image)) || text.toLowerCase().includes(basename(image).toLowerCase())) throw error;
    return undefined;
  }
}

function fromImage(image: string): DriverPackage {
  const folder = dirname(image);
  const infs = namesIn(folder).filter(isInf);
  const namesakes = infs.filter((name) => sameName(stem(name), stem(image)));
  for (const names of [namesakes, infs.filter((name) => !namesakes.includes(name))]) {
    const found = names.flatMap((name) => installationOf(image, join(folder, name)) ?? []);
    if (found.length > 1) {
      const choices = found.map(({ inf }) => basename(inf!)).join(' and ');
      throw invalid(`${choices} each install ${basename(image)}. Give the path of the INF that you mean.`);
    }
    if (found[0]) return found[0];
  }
  return { image, service: stem(image), registry: [] };
}

/** Takes the path of a .sys or of its INF. It does not open the .sys. */
export function readPackage(path: string): DriverPackage {
  return isInf(path) ? fromInf(path) : fromImage(path);
}
