import { isUtf8 } from 'node:buffer';

function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes.length < 2) return undefined;
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  // Without a mark: every format that this package reads starts in ASCII, whose high bytes are zero.
  if (bytes[0] !== 0 && bytes[1] === 0) return 'little';
  if (bytes[0] === 0 && bytes[1] !== 0) return 'big';
  return undefined;
}

/**
 * Reads a text file as Windows tools save it: UTF-8 or UTF-16 of either byte order, with or without a byte-order mark.
 * Returns `undefined` for anything else, a legacy code page included.
 */
export function decodeUnicode(file: Uint8Array): string | undefined {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.byteLength);
  const order = utf16Order(bytes);
  if (order ? bytes.length % 2 !== 0 : !isUtf8(bytes)) return undefined;
  const text = (order === 'big' ? Buffer.from(bytes).swap16() : bytes).toString(order ? 'utf16le' : 'utf8');
  // Joined files carry a mark each, and DOS tools end a file with Ctrl-Z.
  // eslint-disable-next-line no-control-regex
  return text.includes('\0') ? undefined : text.replace(/(?<=^|[\n\ufeff])\ufeff|\x1a$/g, '');
}

/** The same, with lines that end in `\n`. */
export function decodeText(file: Uint8Array): string | undefined {
  return decodeUnicode(file)?.replace(/\r\n?/g, '\n');
}
