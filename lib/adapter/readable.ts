// Reading all of an adapter, as `check` and `dump` both do.
import { NDISOID_MAX } from '../ioctl/wire';
import { definitionOf, listOids, type OidDefinition } from '../oids';
import type { Reply } from '../routes/types';
import type { Adapter } from './adapter';
import { TOO_SMALL } from './typed';

const MAX_ATTEMPTS = 5;
const ROOMY = 4096;
const GROWTH = 16;

export const isShort = (reply: Reply | undefined): boolean => !!reply && TOO_SMALL.includes(reply.status);

/** On another vendor's card, the numbers of the lab OIDs can mean anything. */
export const isForeign = (name: string, virtual: boolean): boolean => name.startsWith('OID_LAB_') && !virtual;

/** Each once, though some have several names. */
export function knownQueries(): OidDefinition[] {
  const queries = listOids().filter(({ types }) => types.includes('query'));
  return [...new Set(queries.map(({ code }) => definitionOf(code)))];
}

/** Those that do nothing but read on this adapter, and that its route can send. */
export function plainQueries({ via, info }: Adapter): OidDefinition[] {
  return knownQueries().filter(
    ({ name, deferred, path }) =>
      !deferred && !isForeign(name, info.virtual) && (path === 'regular' || via !== 'system'),
  );
}

/** Asks until the buffer is large enough, if any is. */
export async function readWhole<T extends { reply?: Reply; error?: { code: string } }>(
  ask: (outputLength: number) => Promise<T>,
  bufferSize: number,
): Promise<T> {
  let length = Math.min(Math.max(bufferSize, ROOMY), NDISOID_MAX.BUFFER);
  for (let attempt = 1; ; attempt++) {
    const sent = await ask(length);
    const wrongSize = isShort(sent.reply) || sent.error?.code === 'ERR_BUFFER_TOO_SMALL';
    if (!wrongSize || attempt === MAX_ATTEMPTS) return sent;
    // An adapter may insist on the exact size, so BytesNeeded counts even when it is smaller.
    const needed = sent.reply?.bytesNeeded ?? 0;
    length = Math.min(needed > 0 && needed !== length ? needed : length * GROWTH, NDISOID_MAX.BUFFER);
  }
}
