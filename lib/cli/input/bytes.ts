import { createReadStream } from 'node:fs';
import { type Command, Option } from 'commander';
import { decodeText } from '../../support/text/decode';
import { UsageError } from '../exit';
import type { Host, Terminal } from '../output/terminal';
import { type Reading, readText, type WordOrder } from './text';

const BYTE_FORMATS = ['auto', 'binary', 'hex', 'decimal', 'base64'] as const;

export interface FormatOptions {
  format: (typeof BYTE_FORMATS)[number];
  words?: WordOrder;
}

// Room for the largest OID buffer as a dump in UTF-16.
const MAX_FILE_MIB = 16;
// Up to here, a value such as a MAC address is often free of control characters by chance.
const SHORT_VALUE = 16;

export function addFormatOptions(command: Command): Command {
  return command
    .addOption(new Option('--format <format>', 'what the file holds').choices(BYTE_FORMATS).default('auto'))
    .addOption(
      new Option('--words <order>', 'the byte order of wider words: little for numbers, big for as written').choices([
        'little',
        'big',
      ]),
    );
}

/** Reads a file, or standard input for `-`. */
export async function readInput(file: string, host: Host, maxMiB = MAX_FILE_MIB): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of file === '-' ? host.stdin : createReadStream(file)) {
      length += chunk.length;
      if (length > maxMiB * 2 ** 20) throw new Error(`it is larger than ${maxMiB} MiB`);
      chunks.push(Buffer.from(chunk));
    }
  } catch (error) {
    throw new UsageError(`cannot read ${file === '-' ? 'standard input' : file}: ${(error as Error).message}`);
  }
  return Buffer.concat(chunks);
}

/** Whether a file that did not parse was still meant as text: decoding its characters as a reply would be nonsense. */
function looksLikeText(file: Buffer, text: string): boolean {
  // eslint-disable-next-line no-control-regex
  if (!/[\0-\x08\x0e-\x1a\x1c-\x1f]/.test(text)) return file.length > SHORT_VALUE || /^[\s!-~]*$/.test(text);
  const characters = file.toString('latin1').replaceAll('\0', '');
  return characters.length > SHORT_VALUE && characters.replace(/[\s\da-fx,]/gi, '').length < characters.length / 4;
}

function readBase64(text: string): Reading {
  const digits = text.replace(/[\s"]/g, '').replace(/==?$/, '');
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) throw new UsageError('the input is not base64');
  return { bytes: Buffer.from(digits, 'base64'), form: 'base64' };
}

/** Only a short run of characters with no sign of hex can be a value by chance. Text read as binary gives nonsense. */
function remedyFor(file: Buffer, text: string): string {
  if (/^[\w+/\n]{2,}==?\s*$/.test(text)) return '\nIf it is base64, pass --format base64.';
  const mayBeValue = file.length <= SHORT_VALUE && !/[\n\\]|0x| = |^[\da-f]{2}[\da-f\s:,-]/i.test(text);
  return mayBeValue ? '\nIf these characters are the bytes themselves, pass --format binary.' : '';
}

function asBinary(file: Buffer, text: string): Reading {
  const isText = file.length > 8 && /^[\s!-~]*$/.test(text) && /[\da-f]{2}/i.test(text);
  const doubt = 'The input looks like text. Without --format binary, the bytes that it spells out are read.';
  return { bytes: file, form: 'binary', doubt: isText ? doubt : undefined };
}

/** The bytes that a file holds or spells out, and which it did. */
export function extractBytes(file: Buffer, { format, words }: FormatOptions): Reading {
  // In a legacy code page only a dump's column of characters goes beyond ASCII, and that is not read.
  const text = decodeText(file) ?? file.toString('latin1').replace(/\r\n?/g, '\n');
  if (format === 'binary') return asBinary(file, text);
  try {
    // Binary data could otherwise pass as two digits and a comment.
    if (text.includes('\0')) throw new UsageError('the input is not whole UTF-8 or UTF-16 text');
    const radix = format === 'hex' || format === 'decimal' ? format : undefined;
    const reading = format === 'base64' ? readBase64(text) : readText(text, { radix, words });
    if (reading.bytes.length === 0 && reading.form !== 'JSON') throw new UsageError('the input holds no bytes');
    return reading;
  } catch (error) {
    if (format !== 'auto' || file.length === 0 || !(error instanceof UsageError)) throw error;
    if (!looksLikeText(file, text)) return { bytes: file, form: 'binary' };
    throw new UsageError(error.message + remedyFor(file, text));
  }
}

/** Bytes from words of the command line, or else from a file. A doubt about them goes to standard error. */
export async function readBytes(
  source: string[] | string,
  options: FormatOptions,
  terminal: Terminal,
): Promise<Reading> {
  const { format, words } = options;
  const reading = Array.isArray(source)
    ? format === 'base64'
      ? readBase64(source.join(''))
      : readText(source.join(' '), { radix: format === 'decimal' ? format : 'hex', words })
    : extractBytes(await readInput(source, terminal.host), options);
  if (reading.doubt) terminal.note(reading.doubt, 'yellow');
  return reading;
}
