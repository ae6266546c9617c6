// Bytes without addresses: plain hex, and the arrays of programming languages.
import { UsageError } from '../../exit';
import { ASK_ORDER, hexForm, type Hints, problem, quote, type Reading, wordBytes } from './common';
import { shows } from './row';

const DECIMAL = /^(0|-?[1-9]\d{0,2})$/;
const TIME =
  /^((\d{4}[-/])?\d\d[-/]\d\d[T ]|[A-Z][a-z]{2} +\d\d? )?\d\d?:\d\d:\d\d([.,]\d+)?(Z|[+-]\d\d:?\d\d)?:?\s+(?![\da-f]{2}:)/i;
const TAGS = /^(\[[^\],]{0,80}\]\s*(?=[^\s;])){1,8}/;
const BRACKETED_BYTES =
  /^\[(0x[\da-f]{1,2}|[\da-f]{2}( [\da-f]{2}){1,40}|\d[a-f]|[a-f][\da-f])\]|^\[[\da-f]{2}\]\s*\[[\da-f]{2}\]/i;
const NOT_THE_DATA = /\b(len|length|size|count|offset|status|oid|id)\s*[=:]\s*[\da-f]{2}\s+[\da-f]{2}\b/i;
const WIDE_ARRAY =
  /\b(u?long(long|32|64)?|[dq]?word|u?short|u?int(16|32|64)?(_t)?|[us](16|32|64)|unsigned|wchar)\s+\w+\s*\[\w*\]\s*=/i;
const LONGEST_LOGGED_ROW = 400;
const MOST_REPEATS = 2 ** 20;

/** A log's time, its tags in brackets, and a label that ends in a colon. */
function stripPrefix(line: string): string {
  const timeless = line.replace(TIME, '');
  const rest = BRACKETED_BYTES.test(timeless) ? timeless : timeless.replace(TAGS, '');
  const label = /^.{0,200}[^\s]:\s+(?=\S)/.exec(rest)?.[0] ?? '';
  // Bytes with colons between them are no label, and neither is a label that bytes come before.
  return /^([\da-f]{2}[:\s]+){2}|^[\da-f]{2}: /i.test(label) ? rest : rest.slice(label.length);
}

/** Of a dump that has a column of characters, but no addresses. */
function bytesBeforeCharacters(line: string): string | undefined {
  if (line.length > LONGEST_LOGGED_ROW) return undefined;
  const [, digits, column] = /(?<=^|[:\]] )([\da-f]{2}(?: [\da-f]{2}){0,31}) {2,}(\S.{0,33})$/i.exec(line) ?? [];
  return column && shows(column, Buffer.from(digits!.replaceAll(' ', ''), 'hex')) ? digits : undefined;
}

const stripComments = (line: string): string => line.replace(/(\/\/|#).*|\/\*.*?(\*\/|$)/g, ' ').trim();

/** A line such as `length: 04` looks like a byte too, so every line of data must have the same label, or none. */
function checkLabels(lines: readonly string[], rows: readonly string[][]): void {
  const labelOf = (line: string) => /^.{0,200}(: |=)/.exec(stripComments(line))?.[0].replace(/[^a-z]/gi, '') ?? '';
  const first = rows.findIndex((row) => row.length > 0);
  if (first < 0) return;
  const label = labelOf(lines[first]!);
  const allowed = rows[first]!.length > 1 || rows[first]![0]!.startsWith('0x') ? [label, ''] : [label];
  const stray = rows.findIndex((row, index) => row.length > 0 && !allowed.includes(labelOf(lines[index]!)));
  if (stray >= 0)
    throw problem(stray, `its label is not that of line ${first + 1}; give only the lines with the bytes`);
}

/** Drops the source code around a list: comments, `UCHAR data[] =`, brackets and quotes. */
function stripCode(line: string): string {
  const code = stripComments(line).replace(
    /\bbyteLength: \d+|ArrayBuffer \{|\[Uint8Contents\]:|\[\](byte|uint8)/g,
    ' ',
  );
  return stripPrefix(code.trim())
    .replace(/^(unsigned int \w+_len = \d+;|\(gdb\) .*)$/, '')
    .replace(/^[^=]*=(?=\s*([{[(@'"<]|0x|$|[\da-f]{2}\b|new |Uint8))/i, ' ')
    .replace(/<Buffer|\[byte\[\]\]|new byte ?\[\d*\]|Uint8Array\(\d+\)|\bbyte(s|array)(?=\()/gi, ' ')
    .replace(/[{}[\]()@;<>'"]/g, ' ');
}

function expandRepeats(line: string): string {
  let total = 0;
  return line.replace(/\b(\w{1,18}) <repeats (\d{1,7}) times>/g, (_, word: string, times: string) => {
    if ((total += Number(times)) > MOST_REPEATS) throw new UsageError('the input is longer than any OID buffer');
    return `${word}, `.repeat(Number(times));
  });
}

function readDecimal(rows: readonly string[][]): Reading {
  const bytes = rows.flatMap((row, index) =>
    row.map((word) => {
      if (/^-?\d{1,3}$/.test(word) && Number(word) >= -128 && Number(word) <= 255) return Number(word) & 0xff;
      throw problem(index, `${quote(word)} is not a byte in decimal`);
    }),
  );
  return { bytes: Buffer.from(bytes), form: 'decimal' };
}

/** Whether the numbers are decimal, as PowerShell, Python and Node print arrays. Throws if that cannot be told. */
function isDecimal(lines: readonly string[], rows: readonly string[][]): boolean {
  const words = rows.flat();
  if (words.length === 0 || !words.every((word) => DECIMAL.test(word))) return false;
  if (lines.some((line) => /Uint8Array|\bbyte(s|array)\(/.test(line))) return true;
  if (words.length === 1 || lines.some((line) => line.includes('<Buffer'))) return false;
  if (words.some((word) => word.length > 2 || word.startsWith('-')) || words.every((word) => word.length === 1))
    return true;
  const listed = lines.some((line) => /,|\]$/.test(line)) || rows.every((row) => row.length <= 1);
  if (!listed && words.every((word) => word.length === 2)) return false;
  throw new UsageError('these numbers may be decimal; pass --format decimal or --format hex');
}

/** Refuses what would be read as bytes, though something around it says that it is none. */
function checkContext(lines: readonly string[], rows: readonly string[][], { radix }: Hints): void {
  const words = rows.flat();
  for (const [index, line] of lines.entries()) {
    if (line.length > LONGEST_LOGGED_ROW) continue;
    const code = stripComments(line);
    const [, type] = WIDE_ARRAY.exec(code) ?? [];
    if (type && words.some((word) => !/^0x[\da-f]{4}/i.test(word))) {
      throw problem(index, `an element of ${type} is wider than a byte; give each in hex, with all its digits`);
    }
    const [, label] = NOT_THE_DATA.exec(code) ?? [];
    if (label) throw problem(index, `the number after ${quote(label)} may be no part of the data; give only the bytes`);
    const data = ` ${stripCode(line)} `;
    if (/[\da-f]:[\da-f]/i.test(data) && /\s[\da-f]{2}\s+[\da-f]{2}\s/i.test(data)) {
      throw problem(index, 'some bytes have colons between them and others spaces; give only the bytes');
    }
    if (!radix && words.length === 1 && /^[1-9]\d{3,}$/.test(rows[index]![0] ?? '') && /[[{=]/.test(code)) {
      throw problem(index, `${quote(words[0]!)} may be one decimal number; if it is bytes, pass --format hex`);
    }
  }
}

function readHex(rows: readonly string[][], { words: order, radix }: Hints): Reading {
  const all = rows.flat();
  const prefixed = all.some((word) => /^(0x|\\x)/i.test(word));
  const widest = all.reduce((most, word) => Math.max(most, word.replace(/^(0x|\\x)/i, '').length), 0);
  const digitsOf = (word: string, alone: boolean, index: number): string => {
    const [, prefix, digits] = /^(0x|\\x)?([\da-f]+)$/i.exec(word) ?? [];
    if (word.startsWith('...')) throw problem(index, "'...' stands for bytes that were left out");
    if (digits === undefined) throw problem(index, `${quote(word)} is not hexadecimal`);
    if (prefixed && !prefix && !/^\d$/.test(word)) {
      throw problem(index, `${quote(word)} lacks the 0x of the others, so it may be decimal`);
    }
    if (!prefixed && digits.length % 2 !== 0) throw problem(index, `${quote(word)} has an odd number of digits`);
    if (digits.length > 2 && !order && (prefix || !alone)) {
      throw problem(index, `${quote(word)} is wider than a byte, so its byte order is unknown; ${ASK_ORDER}`);
    }
    if (prefixed && widest > 2 && (digits.length !== widest || widest % 2 !== 0)) {
      throw problem(index, `${quote(word)} does not show how wide it is; give every word all its digits`);
    }
    if (order === 'little' && digits.length > 16) throw problem(index, `${quote(word)} is wider than any word`);
    return digits.padStart(2, '0');
  };
  const groups = rows.flatMap((row, index) => row.map((word) => digitsOf(word, row.length === 1, index)));
  const bytes = Buffer.from(
    groups.map((group) => (order ? wordBytes(group, order).toString('hex') : group)).join(''),
    'hex',
  );
  // Plain hex is in the order written, but words may be numbers. Hex that was announced is doubted less.
  const wordSized = [4, 8, 16].includes(widest) && groups.every((group) => group.length === widest);
  const mayBeNumber = (group: string) =>
    radix ? /^00.*[^0]0?$/.test(group) : !wordBytes(group, 'little').equals(bytes);
  const doubtful = !order && wordSized && (groups.length > 1 || mayBeNumber(groups[0]!));
  const doubt = 'The byte order was taken as written. If each word is a number, pass --words little.';
  return { bytes, form: hexForm(widest > 2 ? order : undefined), doubt: doubtful ? doubt : undefined };
}

export function readList(lines: readonly string[], hints: Hints): Reading {
  // A dash parts bytes, except where it is the sign of one of Java's.
  const split = (line: string) => line.match(/(?<![^\s,])-\d+|\\?[^\s,:\\-]+/g) ?? [];
  const rows = lines.map((line) => split(bytesBeforeCharacters(line) ?? stripCode(expandRepeats(line))));
  checkContext(lines, rows, hints);
  const decimal = hints.radix ? hints.radix === 'decimal' : isDecimal(lines, rows);
  const reading = decimal ? readDecimal(rows) : readHex(rows, hints);
  checkLabels(lines, rows);
  return reading;
}
