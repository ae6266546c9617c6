import { UsageError } from '../../exit';

/** Of a word that is wider than a byte: whether its lowest byte comes first in memory, or the one written first. */
export type WordOrder = 'little' | 'big';

/** What the user has said about the text. */
export interface Hints {
  /** Without it, numbers that could be hex or decimal are refused. */
  readonly radix?: 'hex' | 'decimal';
  readonly words?: WordOrder;
}

export interface Reading {
  readonly bytes: Buffer;
  /** Ends the sentence "Read 4 bytes as". */
  readonly form: string;
  /** Another reading that the user may have meant. */
  readonly doubt?: string;
}

export const ASK_ORDER =
  'pass --words little if these are numbers, as a debugger shows them, or --words big if the bytes are in the order written';

export const problem = (index: number, message: string): UsageError => new UsageError(`line ${index + 1}: ${message}`);

export const quote = (word: string): string => `'${word.length > 40 ? `${word.slice(0, 40)}...` : word}'`;

export function wordBytes(digits: string, order: WordOrder): Buffer {
  const bytes = Buffer.from(digits, 'hex');
  return order === 'little' ? bytes.reverse() : bytes;
}

export const hexForm = (order?: WordOrder): string => (order === 'little' ? 'hex, in little-endian words' : 'hex');
