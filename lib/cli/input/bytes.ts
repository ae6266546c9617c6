import { createReadStream } from 'node:fs';
import { type Command, Option } from 'commander';
import { decodeText } from '../../support/text/decode';
import { UsageError } from '../exit';
import type { Host } from '../output/terminal';
import { parseHex } from './hex';

const BYTE_FORMATS = ['auto', 'binary', 'hex'] as const;
export type ByteFormat = (typeof BYTE_FORMATS)[number];

// Room for the largest OID buffer as a dump in UTF-16.
const MAX_FILE_MIB = 16;
// Up to here, a value such as a MAC address is often free of control characters by chance.
const SHORT_VALUE = 16;

export function addFormatOption(command: Command): Command {
  return command.addOption(
    new Option('--format <format>', 'what the file holds').choices(BYTE_FORMATS).default('auto'),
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

/** The bytes that a file holds or spells out, and which of the two it did. */
export function extractBytes(file: Buffer, format: ByteFormat): { bytes: Buffer; format: ByteFormat } {
  if (format === 'binary') return { bytes: file, format };
  // In a legacy code page only a dump's column of characters goes beyond ASCII, and that is not read.
  const text = decodeText(file) ?? file.toString('latin1').replace(/\r\n?/g, '\n');
  try {
    // Binary data could otherwise pass as two digits and a comment.
    if (text.includes('\0')) throw new UsageError('the input is not whole UTF-8 or UTF-16 text');
    const bytes = parseHex(text, format === 'auto');
    if (bytes.length === 0) throw new UsageError('the input holds no bytes');
    return { bytes, format: 'hex' };
  } catch (error) {
    if (format === 'hex' || file.length === 0) throw error;
    if (!looksLikeText(file, text)) return { bytes: file, format: 'binary' };
    throw new UsageError(`${(error as Error).message}\nIf the input is the bytes themselves, pass --format binary.`);
  }
}
