// eslint-disable-next-line no-control-regex
const TAKES_NO_CELL = /\x1b\[\d+m|[\u0300-\u036f]|[\u200b-\u200d]|[\ufe00-\ufe0f]/g;
// East Asian wide characters. Those beyond U+FFFF count twice anyway, being two code units.
const TAKES_TWO_CELLS =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;

/** How many cells of a terminal `text` fills. */
export function width(text: string): number {
  return text.replace(TAKES_NO_CELL, '').replace(TAKES_TWO_CELLS, '  ').length;
}

/** Lines up rows of cells, which may be painted. The columns listed in `alignRight` are for numbers. */
export function columns(rows: readonly (readonly string[])[], alignRight: readonly number[] = []): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, width(cell))));
  const pad = (cell: string, i: number) => {
    const padding = ' '.repeat(widths[i]! - width(cell));
    return alignRight.includes(i) ? padding + cell : cell + padding;
  };
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

/** Breaks `text` at spaces into lines of at most `limit` cells. A longer word gets a line of its own. */
export function wrap(text: string, limit = 76): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && width(last) + 1 + width(word) <= limit) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** `count(1, 'entry', 'entries')` is "1 entry". */
export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${amount} ${amount === 1 ? singular : plural}`;
}

/** The least room that is worth keeping a line's columns for. */
const NARROWEST_COLUMN = 24;

/** Breaks a line that a terminal of `limit` cells would break in mid-word. What follows stays in its column. */
export function fit(line: string, limit: number): string[] {
  if (width(line) <= limit) return [line];
  const gaps = line.slice(0, 2 * limit).matchAll(/^ +| {2,}/g);
  const columnStarts = Array.from(gaps, (gap) => width(line.slice(0, gap.index + gap[0].length)));
  const margin = columnStarts.findLast((start) => start <= limit - NARROWEST_COLUMN) ?? 0;
  const lines = [''];
  for (const [spaced, word = ''] of line.trimEnd().matchAll(/ *([^ ]+)/g)) {
    if (width(lines.at(-1) + spaced) <= limit) lines[lines.length - 1] += spaced;
    else lines.push(' '.repeat(Math.max(0, Math.min(margin, limit - width(word)))) + word);
  }
  return lines.filter(Boolean);
}
