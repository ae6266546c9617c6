// Between a snapshot and the bytes of its file.
import { LibraryError } from '../support/errors';
import { decodeUnicode } from '../support/text/decode';
import { toJson } from '../support/text/json';
import { printable } from '../support/text/printable';
import { checkSnapshot, foreign, FORMAT, invalid } from './schema';
import type { Snapshot } from './types';

export const MAX_FILE_MIB = 64;
export const MAX_FILE_BYTES = MAX_FILE_MIB * 2 ** 20;

// 64 MiB of brackets would cost JSON.parse gigabytes.
const MAX_DEPTH = 64;
const MAX_VALUES = 1_000_000;

/** Without its last zero, the UTF-16 spelling is there in either byte order. */
const MARKS = [Buffer.from(FORMAT), Buffer.from(FORMAT, 'utf16le').subarray(0, -1)];
const SHORT_FILE = 4096;

export const tooLarge = (source: string, limit = `${MAX_FILE_MIB} MiB`): LibraryError =>
  new LibraryError('ERR_SNAPSHOT_TOO_LARGE', `${source} is too large for a snapshot, whose limit is ${limit}.`);

/** Refuses JSON that would be dear to parse, and tells whether it closes all that it opens. */
function survey(json: string, source: string): { whole: boolean } {
  let depth = 0;
  let values = 0;
  let inString = false;
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (inString) {
      if (character === '\\') at++;
      else inString = character !== '"';
    } else if (character === '"') inString = true;
    else if (character === ']' || character === '}') depth--;
    else if (character === '[' || character === '{' || character === ',') {
      if (character !== ',' && ++depth > MAX_DEPTH) throw invalid(source, `is nested more than ${MAX_DEPTH} deep.`);
      if (++values > MAX_VALUES) throw tooLarge(source, 'a million values');
    }
  }
  return { whole: depth <= 0 && !inString };
}

/** Says what a file holds instead, where that is plain. */
function notASnapshot(bytes: Buffer, source: string): LibraryError {
  const text = bytes.length <= SHORT_FILE ? decodeUnicode(bytes)?.trim() : undefined;
  if (text === '') return invalid(source, 'is empty.');
  if (text?.startsWith('{"error":')) return invalid(source, `holds the error of a failed command: ${printable(text)}`);
  return foreign(source);
}

function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = 0; at < position; at++) if (text[at] === '\n') line++;
  return line;
}

function notText(bytes: Buffer, source: string): LibraryError {
  if (!bytes.includes(MARKS[0]!)) return invalid(source, 'is cut short, or is damaged UTF-16.');
  const text = bytes.toString();
  const line = lineAt(text, text.search(/[\0\ufffd]/));
  return invalid(source, `has a byte in line ${line} that is not UTF-8 text. Save it as UTF-8 or UTF-16.`);
}

function notJson(json: string, { message }: Error, source: string): LibraryError {
  // V8 gives either a position or the text around it.
  const [, problem = message, position] = /^(.*) (?:in|after) JSON at position (\d+)/.exec(message) ?? [];
  const place = position ? ` in line ${lineAt(json, Number(position))}` : '';
  return invalid(source, `is not valid JSON${place}: ${printable(problem.replace(/ is not valid JSON$/, ''))}.`);
}

export function parseSnapshot(file: Uint8Array, source: string): Snapshot {
  if (file.length > MAX_FILE_BYTES) throw tooLarge(source);
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (!MARKS.some((mark) => bytes.includes(mark))) throw notASnapshot(bytes, source);
  // JSON takes any line ends, and rewriting millions of them would take gigabytes.
  const json = decodeUnicode(bytes);
  if (json === undefined) throw notText(bytes, source);
  if (!survey(json, source).whole) throw invalid(source, 'is cut short, or lacks a closing bracket or quote.');
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch (error) {
    throw notJson(json, error as Error, source);
  }
  return checkSnapshot(value, source);
}

/** Pure ASCII. What could not be read again is refused. */
export function formatSnapshot(snapshot: Snapshot): string {
  const source = 'The recording';
  const json = `${toJson(checkSnapshot(snapshot, source), 2)}\n`;
  if (json.length > MAX_FILE_BYTES) throw tooLarge(source);
  survey(json, source);
  return json;
}
