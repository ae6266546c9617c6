// Bytes that are written as text, by whatever tool.
import { UsageError } from '../../exit';
import type { Hints, Reading } from './common';
import { readDump } from './dump';
import { readList } from './list';
import { readJson, readRegistry, readString } from './literals';
import { markShortOffsets } from './offsets';

export type { Hints, Reading, WordOrder } from './common';

// Room for a dump of the largest OID buffer, 1 MiB.
const MAX_LINES = 300_000;
const MAX_WORDS = 2_000_000;

/** Throws a UsageError that names the cause rather than guess between two readings. */
export function readText(text: string, hints: Hints): Reading {
  if (text.split('\n', MAX_LINES).length === MAX_LINES || text.split(/[^\da-z]+/i, MAX_WORDS).length === MAX_WORDS) {
    throw new UsageError('the input is longer than any OID buffer');
  }
  const lines = text
    // eslint-disable-next-line no-control-regex
    .replace(/\x1b\[[\d;]*m|[\u200b\ufeff]/g, '') // colours, and what web pages add
    .replace(/[^\S\n\t ]/g, ' ')
    .split('\n')
    .map((line) => (line.trim().startsWith('```') ? '' : line.trim()));
  const whole = lines.join('\n').trim();
  if (hints.radix === 'decimal') return readList(lines, hints);
  // A dump comes before a string, since its characters can spell one.
  return (
    readJson(whole) ??
    readRegistry(whole) ??
    readDump(markShortOffsets(lines), hints) ??
    readString(whole, hints) ??
    readList(lines, hints)
  );
}
