import { ASK_ORDER, hexForm, type Hints, problem, quote, type Reading, wordBytes, type WordOrder } from './common';
import { readRow, type Row } from './row';

const RULER = /^(offset\S* +)?00 01 02 03 04 05 06 07 +08 09 0a 0b 0c 0d 0e 0f$/i;
const LOOSE_BYTES =
  /(^|\s)(([\da-f]{2}[ -]){3}[\da-f]{2}|([\da-f]{4} ){3}[\da-f]{4})(\s|$)|^[\da-f]{7,8}(`?[\da-f]{8})?:? [ \da-f]{3}/i;
const LARGEST_BUFFER = 2 ** 20;

/** A row, or the bare address with which hexdump and od end. */
interface Step {
  readonly row: Row;
  /** A `*` stands before it, for repeats of the row before. */
  readonly afterRepeats: boolean;
}

function collect(lines: readonly string[], rows: readonly (Row | undefined)[]): Step[] {
  const steps: Step[] = [];
  let afterRepeats = false;
  for (const [index, line] of lines.entries()) {
    const last = steps.at(-1)?.row;
    const ends = line.length === last?.address.length && /^[\da-f]+$/i.test(line);
    const row = rows[index] ?? (ends ? { index, address: line, groups: [] } : undefined);
    if (row) steps.push({ row, afterRepeats });
    // Prompts and headings go by, but nothing that may hold data.
    else if (LOOSE_BYTES.test(line) && !RULER.test(line)) throw problem(index, `${quote(line)} is not a whole row`);
    if (row || line === '*') afterRepeats = !row;
  }
  if (afterRepeats || steps[0]!.afterRepeats) {
    throw problem(lines.lastIndexOf('*'), "'*' stands for rows that were left out; use hexdump -v");
  }
  return steps;
}

function orderOf(rows: readonly Row[], lines: readonly string[], given: WordOrder | undefined): WordOrder | undefined {
  const matters = rows.find(({ groups }) =>
    groups.some((word) => !wordBytes(word, 'big').equals(wordBytes(word, 'little'))),
  );
  if (!matters) return undefined;
  const proof = rows.find(({ proven }) => proven);
  if (proof && given && proof.proven !== given)
    throw problem(proof.index, `this row shows that its words are ${proof.proven}-endian`);
  const objdump = lines.some((line) => line.startsWith('Contents of section')) ? 'big' : undefined;
  const order = proof?.proven ?? given ?? objdump ?? rows[0]!.customary;
  if (!order) throw problem(matters.index, `this dump shows words, whose byte order is unknown; ${ASK_ORDER}`);
  return order;
}

function toAddress(digits: string, radix: number): bigint | undefined {
  if (radix === 16) return BigInt(`0x${digits}`);
  if (radix === 8) return /^[0-7]+$/.test(digits) ? BigInt(`0o${digits}`) : undefined;
  return /^\d+$/.test(digits) ? BigInt(digits) : undefined;
}

/** The bytes, if the addresses follow each other in this radix; else what is wrong. */
function assemble(steps: readonly Step[], order: WordOrder, radix: number): Buffer | Error {
  const parts: Buffer[] = [];
  let expected: bigint | undefined;
  let [total, padding] = [0, 0];
  for (const { row, afterRepeats } of steps) {
    const address = toAddress(row.address, radix);
    const ahead = address === undefined ? NaN : Number(address - (expected ?? address));
    const last = parts.at(-1)!;
    const ends = row.groups.length === 0;
    if (afterRepeats && ahead > 0 && last.length > 0 && (ends || ahead % last.length === 0)) {
      if ((total += ahead) > LARGEST_BUFFER) return problem(row.index, 'the dump is longer than any OID buffer');
      parts.push(Buffer.alloc(ahead, last));
    } else if (ends && ahead < 0 && -ahead <= padding) {
      parts.push(parts.pop()!.subarray(0, ahead));
    } else if (ahead !== 0) {
      const place = expected?.toString(radix);
      return problem(row.index, `expected the row at ${place}: rows are missing, or these are two dumps`);
    }
    const bytes = Buffer.concat(row.groups.map((group) => wordBytes(group, order)));
    parts.push(bytes);
    // The last word of hexdump and od is filled up with zeros.
    padding = (row.groups[0]?.length ?? 0) / 2 - 1;
    expected = address! + BigInt(bytes.length);
  }
  return Buffer.concat(parts);
}

/** Rows with addresses, as debuggers and dumping tools print them. Undefined if the text has none. */
export function readDump(lines: readonly string[], hints: Hints): Reading | undefined {
  const found = lines.map(readRow);
  const rows = found.filter((row) => row !== undefined);
  if (rows.length === 0 || (rows.length === 1 && rows[0]!.unmarked)) return undefined;
  const steps = collect(lines, found);
  const order = orderOf(rows, lines, hints.words);
  // Only od counts in octal, and a log may count in decimal.
  const radixes = rows[0]!.octal ? [8] : rows[0]!.address.length === 7 ? [16, 8] : [16];
  const attempts = radixes.map((radix) => assemble(steps, order ?? 'big', radix));
  const [bytes, rival] = attempts.filter((attempt) => Buffer.isBuffer(attempt));
  if (bytes && rival && !bytes.equals(rival)) {
    throw problem(
      lines.indexOf('*'),
      "the addresses may be hex or octal, so '*' may stand for more or fewer rows; use -v",
    );
  }
  if (bytes) return { bytes, form: rows[0]!.octal ? 'octal, in little-endian words' : hexForm(order) };
  const decimal = steps.length > 1 && !lines.includes('*') && assemble(steps, order ?? 'big', 10);
  if (Buffer.isBuffer(decimal)) return { bytes: decimal, form: hexForm(order) };
  throw attempts[0];
}
