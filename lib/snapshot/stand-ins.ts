import { createHash } from 'node:crypto';
import { formatGuid, parseGuid } from '../support/guid';

// Groups that every machine joins: IPv4's and IPv6's local control blocks, and those of bridges.
const WELL_KNOWN_GROUP = /^(01005e0000|3333000000|0180c20000)..$/;
const SPELT_GUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;
const SPELT_MAC = /(?<![\da-f])[\da-f]{2}([:-]?)[\da-f]{2}(?:\1[\da-f]{2}){4}(?![\da-f])/gi;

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

  /** Replaces the GUIDs and MAC addresses that free text spells out. Its length stays. */
  inText(text: string): string {
    const guids = (spelt: string) => formatGuid(this.guid(parseGuid(spelt)!)).slice(1, -1);
    const macs = (spelt: string, separator: string) => {
      const standIn = this.mac(Buffer.from(spelt.replace(/[:-]/g, ''), 'hex'));
      return standIn.toString('hex').replace(/..(?!$)/g, `$&${separator}`);
    };
    // A GUID ends in what looks like an address.
    const spelt = text.match(SPELT_GUID)?.map(guids) ?? [];
    return text
      .split(SPELT_GUID)
      .map((rest, index) => rest.replace(SPELT_MAC, macs) + (spelt[index] ?? ''))
      .join('');
  }

  /** All zeros and all ones mean "none" and "any", which a reader needs to see. */
  #replace(kind: string, secret: Buffer, make: (number: number) => Buffer): Buffer {
    const hex = secret.toString('hex');
    return /^(0*|f*)$/.test(hex) ? secret : make(this.#numberOf(kind, hex));
  }

  #numberOf(kind: string, secret: string): number {
    const numbers = this.#seen.get(kind) ?? new Map<string, number>();
    if (!numbers.has(secret)) this.#seen.set(kind, numbers.set(secret, numbers.size + 1));
    return numbers.get(secret)!;
  }
}
