import { isUtf8 } from 'node:buffer';
import { bytesOf } from '../../support/buffers';
import { ansi, utf16 } from './strings';
import type { Layout } from './types';

const isControl = (byte: number): boolean => byte < 0x09 || (byte > 0x0d && byte < 0x20 && byte !== 0x1b);

/** Whether text of unknown width is UTF-16. Bytes after the NUL of 8-bit text may be anything, and must not sway it. */
function isWide(raw: Buffer): boolean {
  const firstNul = raw.indexOf(0);
  if (firstNul <= 0 || raw.length < 4) return false;
  if (firstNul === 1) return raw.readUInt16LE(2) !== 0;
  // Text that starts beyond Latin-1 is no sensible 8-bit text, or goes on in Latin letters of two bytes each. It ends
  // the bytes with a NUL of its own width.
  const head = raw.subarray(0, firstNul);
  const goesOnWide = firstNul % 2 === 1 && raw[firstNul + 1]! > 0 && raw[firstNul + 2] === 0;
  if (isUtf8(head) && !head.some(isControl) && !goesOnWide) return false;
  return raw.length % 2 === 0 && raw.toString('utf16le').indexOf('\0') === raw.length / 2 - 1;
}

/** Text in all the rest, whose page asks for UTF-16 and which most drivers give in 8 bits, as encoding does. */
export function eitherText(): Layout<string> {
  const [narrow, wide] = [ansi() as Layout<string> & { kind: 'text' }, utf16()];
  return {
    ...narrow,
    isWide,
    read: (view, at, end) => (isWide(bytesOf(view, at, end)) ? wide : narrow).read(view, at, end),
  };
}
