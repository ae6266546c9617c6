import { createHash } from 'node:crypto';
import { formatGuid } from '../support/guid';

// Groups that every machine joins: IPv4's and IPv6's local control blocks, and those of bridges.
const WELL_KNOWN_GROUP = /^(01005e0000|3333000000|0180c20000)..$/;
/** Fewer hex digits than this are met by chance. */
const SHORTEST_KNOWN = 6;

/** `length` bytes that start with `prefix` and end in the number. */
function numbered(prefix: readonly number[], length: number, number: number): Buffer {
  const bytes = Buffer.alloc(length);
  const room = Math.min(length - 1, 4);
  if (room > 0) bytes.writeUIntBE(number % 256 ** room, length - room, room);
  prefix.forEach((byte, index) => (bytes[index]! |= byte));
  return bytes;
}

/**
 * What takes a secret's place. The same secret always gets the same stand-in, and a stand-in depends only on how many
 * came before it: a hash of an address could be undone by trying them all.
 */
export class StandIns {
  /** The secrets so far and their stand-ins, in each order of hex digits that people write them in. */
  readonly knownDigits = new Map<string, string>();
  readonly knownLengths = new Set<number>();
  readonly #seen = new Map<string, Map<string, number>>();

  /** A locally administered address, which is multicast if the secret is. */
  mac(secret: Buffer): Buffer {
    if (WELL_KNOWN_GROUP.test(secret.toString('hex'))) return secret;
    return this.#replace('mac', secret, (n) => numbered([2 | (secret[0]! & 1)], secret.length, n));
  }

  /** From 198.18.0.0/15, which is set aside for benchmarks. */
  ipv4(secret: Buffer): Buffer {
    return this.#replace('ipv4', secret, (n) => numbered([198, 18], 4, n));
  }

  /** From the ranges for documentation. */
  ipv6(secret: Buffer): Buffer {
    const prefix = secret[0] === 0xff ? [0xff, 0x0e, 0, 0, 0, 0, 0, 0, 0, 0, 0x0d, 0xb8] : [0x20, 0x01, 0x0d, 0xb8];
    return this.#replace('ipv6', secret, (n) => numbered(prefix, 16, n));
  }

  guid(secret: Buffer): Buffer {
    return this.#replace('guid', secret, (n) => numbered([], 16, n));
  }

  /** It looks random, so that an RSS hash with it still spreads flows. */
  key(secret: Buffer): Buffer {
    const make = (n: number) => createHash('shake256', { outputLength: secret.length }).update(`key ${n}`).digest();
    return this.#replace('key', secret, make);
  }

  name(secret: string): string {
    return secret && `name ${this.#numberOf('name', secret)}`;
  }

  get knownNames(): string[] {
    return [...(this.#seen.get('name')?.keys() ?? [])];
  }

  #remember(secret: string, standIn: string): void {
    if (secret.length < SHORTEST_KNOWN) return;
    this.knownDigits.set(secret, standIn);
    this.knownLengths.add(secret.length);
  }

  /** All zeros and all ones mean "none" and "any", which a reader needs to see. */
  #replace(kind: string, secret: Buffer, make: (number: number) => Buffer): Buffer {
    const hex = secret.toString('hex');
    if (/^(0*|f*)$/.test(hex)) return secret;
    const standIn = make(this.#numberOf(kind, hex));
    const spellings: ((bytes: Buffer) => string)[] = [(bytes) => bytes.toString('hex')];
    // The half after the maker's prefix is what product names and IPv6's interface ids carry.
    if (kind === 'mac') spellings.push((bytes) => bytes.toString('hex', 3));
    if (kind === 'guid' && secret.length === 16)
      spellings.push((bytes) => formatGuid(bytes).replace(/\W/g, '').toLowerCase());
    for (const spell of spellings) this.#remember(spell(secret), spell(standIn));
    return standIn;
  }

  #numberOf(kind: string, secret: string): number {
    const numbers = this.#seen.get(kind) ?? new Map<string, number>();
    if (!numbers.has(secret)) this.#seen.set(kind, numbers.set(secret, numbers.size + 1));
    return numbers.get(secret)!;
  }
}
