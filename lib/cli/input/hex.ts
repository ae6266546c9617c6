import { UsageError } from '../exit';

// A row of WinDbg's `db`, PowerShell's Format-Hex, `hexdump -C` or Wireshark: an address, then bytes.
const ROW =
  /^(?:([\da-f]{8}`[\da-f]{8}|[\da-f]{8,16})|([\da-f]{4,7})(?=:? {2}|: )):?( +)((?:[\da-f]{2}|\?\?)(?:[ -].*)?)$/i;
const ROW_BYTE = /(?:[\da-f]{2}|\?\?)(?=[ -]|$)/iy;
const ROW_OF_WORDS = /^[\da-f]{8}(`?[\da-f]{8})?(: | {2})[\da-f]{4,8}\b/i;
const RULER = /^00 01 02 03 04 05 06 07 +08 09 0a 0b 0c 0d 0e 0f$/i;
const LOOSE_BYTES = /(^|\s)([\da-f]{2}[ -]){3}[\da-f]{2}(\s|$)|^[\da-f]{8}(`?[\da-f]{8})? /i;
const BYTES_IN_A_ROW = 16;
// Room for a dump of the largest OID buffer, 1 MiB.
const MAX_LINES = 300_000;
const MAX_WORDS = 2_000_000;

function problem(index: number, message: string): UsageError {
  return new UsageError(`line ${index + 1}: ${message}`);
}

function quote(word: string): string {
  return `'${word.length > 40 ? `${word.slice(0, 40)}...` : word}'`;
}

/** The bytes of a row, without the column of characters after them, which can look like more bytes. */
function rowBytes(text: string, limit: number, index: number): string[] {
  const bytes: string[] = [];
  let at = 0;
  for (; bytes.length < limit; at += 3) {
    if (bytes.length === 8 && text[at] === ' ') at++; // some tools leave a gap in the middle
    ROW_BYTE.lastIndex = at;
    const byte = ROW_BYTE.exec(text)?.[0];
    if (byte === undefined) break;
    if (byte === '??') throw problem(index, "the debugger could not read this memory ('??')");
    bytes.push(byte);
  }
  const rest = text.slice(at);
  if (bytes.length < limit && /^\S/.test(rest) && rest.length !== bytes.length) {
    throw problem(index, `cannot tell whether ${quote(rest)} is bytes or the column of characters`);
  }
  return bytes;
}

function parseDump(lines: readonly string[]): string {
  let digits = '';
  let expected: bigint | undefined;
  lines.forEach((line, index) => {
    const row = ROW.exec(line);
    if (!row) {
      // Prompts and headings go by, but nothing that may hold data.
      if (line === '*') throw problem(index, "'*' stands for rows that were left out; use hexdump -v");
      if (LOOSE_BYTES.test(line) && !RULER.test(line)) throw problem(index, `${quote(line)} is not a whole row`);
      return;
    }
    const address = BigInt(`0x${(row[1] ?? row[2]!).replace('`', '')}`);
    if (expected !== undefined && address !== expected) {
      throw problem(index, `expected the row at ${expected.toString(16)}: rows are missing, or these are two dumps`);
    }
    // PowerShell 7 puts just one space after the address, and just one before the characters.
    const bytes = rowBytes(row[4]!, row[3] === ' ' ? BYTES_IN_A_ROW : Infinity, index);
    digits += bytes.join('');
    expected = address + BigInt(bytes.length);
  });
  return digits;
}

/** Drops the source code around a list: comments, `UCHAR data[] =`, brackets and quotes. */
function stripCode(line: string): string {
  return line
    .replace(/(\/\/|#).*|\/\*.*?(\*\/|$)/g, ' ')
    .replace(/^[^=]*=(?=\s*([{[(@'"]|0x|$))|<Buffer|\[byte\[\]\]/gi, ' ')
    .replace(/[{}[\]()@;>'"]/g, ' ');
}

function parseList(lines: readonly string[], mayBeDecimal: boolean): string {
  const rows = lines.map((line) => stripCode(line).match(/\\?[^\s,:\\-]+/g) ?? []);
  const words = rows.flat();
  const listed = lines.some((line) => line.includes(',')) || rows.every((row) => row.length <= 1);
  if (mayBeDecimal && listed && words.length > 1 && words.every((word) => /^(0|[1-9]\d{0,2})$/.test(word))) {
    throw new UsageError('these numbers may be decimal; write bytes as 0x01, 0x02, or pass --format hex');
  }

  const prefixed = words.some((word) => /^(0x|\\x)/i.test(word));
  const readWord = (word: string, alone: boolean, index: number): string => {
    const [, prefix, digits] = /^(0x|\\x)?([\da-f]+)$/i.exec(word) ?? [];
    if (digits === undefined) throw problem(index, `${quote(word)} is not hexadecimal`);
    if (prefixed && !prefix) throw problem(index, `${quote(word)} lacks the 0x of the others, so it may be decimal`);
    if (digits.length > 2 && (prefix || !alone)) {
      throw problem(index, `${quote(word)} is wider than a byte, so its byte order is unknown; give single bytes`);
    }
    if (!prefix && digits.length % 2 !== 0) throw problem(index, `${quote(word)} has an odd number of digits`);
    return digits.padStart(2, '0');
  };
  return rows.flatMap((row, index) => row.map((word) => readWord(word, row.length === 1, index))).join('');
}

/**
 * Reads bytes written as text: plain or spaced hex, a `0x01, 0x02` list, or a pasted dump. With `mayBeDecimal`, a
 * list such as `10, 20`, which is how PowerShell and Node print arrays of bytes, is refused rather than taken as hex.
 */
export function parseHex(text: string, mayBeDecimal = false): Buffer {
  if (text.split('\n', MAX_LINES).length === MAX_LINES || text.split(/[^\da-z]+/i, MAX_WORDS).length === MAX_WORDS) {
    throw new UsageError('the input is longer than any OID buffer');
  }
  const lines = text
    // eslint-disable-next-line no-control-regex
    .replace(/\x1b\[[\d;]*m|[\u200b\ufeff]/g, '') // colours, and what web pages add
    .replace(/[^\S\n ]/g, ' ')
    .split('\n')
    .map((line) => line.trim());
  const words = lines.findIndex((line) => ROW_OF_WORDS.test(line));
  if (words >= 0) throw problem(words, "this dump shows words, whose byte order is unknown; use 'db' or 'hexdump -C'");
  return Buffer.from(lines.some((line) => ROW.test(line)) ? parseDump(lines) : parseList(lines, mayBeDecimal), 'hex');
}

/** Rows of offset, bytes and characters, which `parseHex` reads back. */
export function hexDump(bytes: Uint8Array): string[] {
  const rows: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += BYTES_IN_A_ROW) {
    const row = Buffer.from(bytes.subarray(offset, offset + BYTES_IN_A_ROW));
    const digits = row.toString('hex').replace(/../g, '$& ');
    const characters = row.toString('latin1').replace(/[^ -~]/g, '.');
    rows.push(`${offset.toString(16).padStart(8, '0')}  ${digits.padEnd(BYTES_IN_A_ROW * 3)} ${characters}`);
  }
  return rows;
}
