import type { AdapterInfo, Processor } from '../routes/types';
import { checkInteger, checkProcessor } from '../support/validate';
import type { RssProcessor } from './types';

/** A number that identifies a processor and sorts as processors do. */
export const processorKey = ({ group, number }: Processor): number => group * 256 + number;

export const processorOfKey = (key: number): Processor => ({ group: key >> 8, number: key & 0xff });

export const processorName = ({ group, number }: Processor): string => `${group}:${number}`;

/** Ascending numbers as `0-3, 8`. `name` spells the first of each run, and `end` the last. */
export function ranges(numbers: readonly number[], name: (n: number) => string = String, end = name): string {
  const runs: [first: number, last: number][] = [];
  for (const n of numbers) {
    const run = runs.at(-1);
    if (run?.[1] === n - 1) run[1] = n;
    else runs.push([n, n]);
  }
  return runs.map(([first, last]) => name(first) + (last > first ? `-${end(last)}` : '')).join(', ');
}

/** Such as `0:0-47, 1:0-15`. */
export function processorRanges(processors: readonly Processor[]): string {
  const keys = [...new Set(processors.map(processorKey))].sort((a, b) => a - b);
  return ranges(
    keys,
    (key) => processorName(processorOfKey(key)),
    (key) => String(processorOfKey(key).number),
  );
}

/** The processors that the adapter may steer to. */
export function rssSet({ processors, rssProcessors }: AdapterInfo): readonly Processor[] {
  return rssProcessors.length > 0 ? rssProcessors : processors;
}

function toProcessor(value: RssProcessor, name: string, { processors }: AdapterInfo): Processor {
  if (typeof value !== 'number') return checkProcessor(value, name);
  const found = processors[checkInteger(value, name)];
  if (!found) throw new RangeError(`${name} is CPU ${value}, but the machine's last is ${processors.length - 1}`);
  return found;
}

export function checkTarget(value: RssProcessor, name: string, info: AdapterInfo): Processor {
  const target = toProcessor(value, name, info);
  const allowed = rssSet(info);
  if (includesProcessor(allowed, target)) return target;
  throw new RangeError(
    `${name} is ${processorName(target)}, which is not one of the adapter's RSS processors (${processorRanges(allowed)})`,
  );
}

export const sameProcessor = (a: Processor, b: Processor): boolean => a.group === b.group && a.number === b.number;

export function includesProcessor(processors: readonly Processor[], wanted: Processor): boolean {
  for (let i = 0; i < processors.length; i++) if (sameProcessor(processors[i]!, wanted)) return true;
  return false;
}

export const copyProcessor = ({ group, number }: Processor): Processor => ({ group, number });

/** Each once, in the order of their first appearance. */
export function distinctProcessors(processors: readonly (Processor | null)[]): Processor[] {
  const found: Processor[] = [];
  for (const processor of processors) if (processor && !includesProcessor(found, processor)) found.push(processor);
  return found;
}

/** Reads a PROCESSOR_NUMBER. */
export function readProcessor(bytes: Uint8Array, at: number): Processor {
  return { group: bytes[at]! | (bytes[at + 1]! << 8), number: bytes[at + 2]! };
}
