// Offsets of up to three digits and without a colon, which no single line can tell from data.
import { problem, quote } from './common';

const ROW = /^([\da-f]{1,3})(\s+)([\da-f]{2}(?:(\s+|-).*)?)$/i;
const USUAL_ROW_LENGTHS = [8, 16, 32];

/** The lines with a colon after each such offset, if the rows together show that they have them. */
export function markShortOffsets(lines: readonly string[]): readonly string[] {
  const rows = lines.filter((line) => line !== '').map((line) => ROW.exec(line));
  if (rows.length === 0 || rows.includes(null)) return lines;
  const [, offset = '', gap, data = '', nextGap] = rows[0]!;
  const length = data.split(/[\s-]+/).length;
  const standsApart = offset.length === 3 || (gap !== ' ' && nextGap === ' ');
  const counts = rows.length > 1 && rows.every((row, index) => parseInt(row![1]!, 16) === index * length);
  if (!standsApart && !(counts && USUAL_ROW_LENGTHS.includes(length))) return lines;
  const start = parseInt(offset, 16);
  // Bytes that were only spaced unevenly, or decimal ones.
  if (start % 8 !== 0 || (start > 0 && offset.length === 3 && gap === ' ')) return lines;
  if (start > 0 && rows.length === 1) {
    throw problem(0, `${quote(offset)} may be an offset or a byte; put a colon after it, or one space`);
  }
  return lines.map((line) => line.replace(/^\w+/, '$&:'));
}
