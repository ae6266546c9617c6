// One line of a dump: perhaps a log's prefix, an address, groups of digits, and perhaps a column of characters.
import { problem, quote, wordBytes, type WordOrder } from './common';

export interface Row {
  /** Its line, from 0. */
  readonly index: number;
  /** Digits, whose radix shows only in how they grow. */
  readonly address: string;
  /** Hex digits: a byte or a word each. */
  readonly groups: readonly string[];
  /** What its characters or its ragged end prove. */
  readonly proven?: WordOrder;
  /** What the tool does whose format this is. */
  readonly customary?: WordOrder;
  /** Nothing but its width marks the address, so alone this could be a word and some bytes. */
  readonly unmarked?: boolean;
  /** It is od's default, whose addresses are octal too. */
  readonly octal?: boolean;
}

interface Head {
  readonly address: string;
  readonly colon: boolean;
  readonly prefixed: boolean;
  /** All that follows the address, with the gap. */
  readonly body: string;
}

const LONGEST_PREFIX = 300;
/** No tool puts characters beside a longer row. */
const LONGEST_ROW = 64;
const HEAD =
  /(?<=^|[\s\]])((?:0x)?[\da-f]{1,16}(?:`[\da-f]{8})?h?)(?: <[^>]{1,200}>)?(:?)(?=(\s+)(0x)?([\da-f]{8}`[\da-f]{8}|[\da-f]{2,16}|\?{2,8})(?:(\s+)|-|$))/gi;
const GROUP = /(\s+|-)(0x)?([\da-f]{8}`[\da-f]{8}|[\da-f]+|\?\?+)(?=[\s-]|$)/iy;

/** Without a colon, an address must stand out from the data: by its width, or by the gap after it. */
function standsOut([, address = '', , gap = '', prefix, first = '', nextGap]: RegExpMatchArray, prefixed: boolean) {
  const digits = address.replace(/^0x|h$/gi, '');
  if (digits.length < 4 || prefix || first.length % 2 !== (first.includes('`') ? 1 : 0)) return false;
  if (prefixed) return digits.includes('`') || (first.length === 2 && /[08]$/.test(digits));
  if (digits.length === first.length) return gap.length >= 2 && gap !== nextGap;
  return digits.length >= 7 || gap.length >= 2 || digits.endsWith('0');
}

function findHead(line: string): Head | undefined {
  for (const match of line.slice(0, LONGEST_PREFIX).matchAll(HEAD)) {
    const [whole, address = '', colon, , , first = ''] = match;
    const prefixed = match.index > 0;
    const fits = colon ? first.length % 2 === 0 || first.includes('`') : standsOut(match, prefixed);
    if (fits) return { address, colon: colon === ':', prefixed, body: line.slice(match.index + whole.length) };
  }
  return undefined;
}

/** Whether `column` is these bytes as characters. Tools differ in what they show for a space and for the unprintable. */
export function shows(column: string, bytes: Buffer): boolean {
  const text = /^(\|.*\||>.*<)$/.test(column) && column.length === bytes.length + 2 ? column.slice(1, -1) : column;
  const isVisible = (byte: number) => byte > 0x20 && byte < 0x7f;
  const matches = (own: Buffer, shown: string) =>
    own.length === shown.length &&
    own.every((byte, i) =>
      isVisible(byte) ? shown.charCodeAt(i) === byte : byte > 0x7e || !/[!-\-/-~]/.test(shown[i]!),
    );
  const [start, end] = [bytes.findIndex((byte) => byte !== 0x20), bytes.findLastIndex((byte) => byte !== 0x20) + 1];
  // Wireshark's window leaves a gap in the middle of the characters too.
  const joined = text[8] === ' ' ? text.slice(0, 8) + text.slice(9) : text;
  return matches(bytes, text) || matches(bytes, joined) || matches(bytes.subarray(start, end), text);
}

function ordersShown(column: string, groups: readonly string[]): WordOrder[] {
  const orders: WordOrder[] = ['little', 'big'];
  return orders.filter((order) => shows(column, Buffer.concat(groups.map((group) => wordBytes(group, order)))));
}

/** The groups of a row, without the characters after them, which can look like more groups. */
function readGroups({ address, colon, body }: Head, index: number): Pick<Row, 'groups' | 'proven'> {
  const groups: string[] = [];
  // PowerShell 7 leaves one space before its characters, and cuts them short.
  const limit = !colon && /^[\da-f]{16}$/i.test(address) && /^ \S/.test(body) ? 16 : Infinity;
  // `hexdump -x` spreads its words evenly, and has no characters.
  const usualGap = address.length === 7 && body.startsWith('    ') ? 4 : 1;
  let proven: WordOrder | undefined;
  let [at, size] = [0, 0];
  while (at < body.length && size < limit) {
    GROUP.lastIndex = at;
    const [whole = '', gap = '', prefix, token] = GROUP.exec(body) ?? [];
    const digits = token?.replace('`', '') ?? '';
    const width = groups[0]?.length ?? digits.length;
    const regular = groups.length === 0 || gap.length === usualGap || prefix !== undefined;
    if (groups.length > 0 && size <= LONGEST_ROW && (!regular || digits.length !== width || size % 16 === 0)) {
      const orders = ordersShown(body.slice(at).trim(), groups);
      if (orders.length > 0) return { groups, proven: orders.length === 1 ? orders[0] : proven };
    }
    if (
      digits === '' ||
      digits.length % 2 !== 0 ||
      digits.length > width ||
      groups.at(-1)?.length !== groups[0]?.length
    )
      break;
    const middleGap = gap.length === usualGap + 1 && size % 4 === 0 && digits.length === width;
    const alignedRight = digits.length < width && gap.length + digits.length === usualGap + width;
    if (!regular && !middleGap && !alignedRight) break;
    if (digits.startsWith('?')) throw problem(index, "the debugger could not read this memory ('??')");
    if (alignedRight) proven = 'little';
    groups.push(digits);
    at += whole.length;
    size += digits.length / 2;
  }
  // Characters that do not match may be in another code page. They are told by their place and their number.
  const rest = body.slice(at);
  const apart = size === limit || /^\s\s|^ \|/.test(rest);
  if (rest !== '' && !(apart && rest.trim().length <= size * (/[^ -~]/.test(rest) ? 3 : 1) + 2)) {
    throw problem(index, `cannot tell whether ${quote(rest.trim())} is bytes or the column of characters`);
  }
  return { groups, proven };
}

function customOf({ address, colon, prefixed, body }: Head, width: number): WordOrder | undefined {
  if (/^\s+0x/i.test(body) || address.includes('`')) return 'little'; // gdb, lldb; WinDbg
  if (colon) {
    if (width !== 4) return undefined;
    // Linux logs words as numbers in xxd's format, but behind a prefix.
    return /^0x[\da-f]{4}$/i.test(address) || (address.length === 8 && !prefixed) ? 'big' : undefined; // tcpdump; xxd
  }
  if (address.length === 7 || (address.length === 8 && /^ {2}\S/.test(body))) return 'little'; // hexdump, od; WinDbg
  return undefined;
}

/** od pads its hex with zeros, to a word's width, and its decimal with spaces. `hexdump -x` has a wide gap too. */
function isDecimalOfOd(body: string, groups: readonly string[]): boolean {
  const width = groups[0]!.length;
  const isPaddedAsHex = /^ \S/.test(body) ? [2, 4, 8, 16].includes(width) : width === 4 && /^ {4}\S/.test(body);
  return !isPaddedAsHex && groups.every((group) => /^[1-9]\d*$/.test(group));
}

export function readRow(line: string, index: number): Row | undefined {
  const head = findHead(line);
  if (!head) return undefined;
  if (/^0x/i.test(head.address) && /^\t[^0]|^\t0[^x]/.test(head.body)) {
    throw problem(index, 'gdb may show these numbers in decimal; use x/xb');
  }
  const address = head.address.replace(/^0x|`|h$/gi, '');
  const { groups, proven } = readGroups(head, index);
  if (address.length === 7 && !head.colon && groups.every((group) => /^[01][0-7]{5}$/.test(group))) {
    const words = groups.map((group) => parseInt(group, 8).toString(16).padStart(4, '0'));
    return { index, address, groups: words, customary: 'little', octal: true };
  }
  if (address.length === 7 && !head.colon && isDecimalOfOd(head.body, groups)) {
    throw problem(index, 'od may show these numbers in decimal; use od -tx1');
  }
  const unmarked =
    !head.colon && !head.prefixed && address.length <= 8 && /^ \S/.test(head.body) && /[^0]/.test(address);
  return { index, address, groups, proven, unmarked, customary: customOf(head, groups[0]!.length) };
}
