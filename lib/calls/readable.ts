// Reading all of an adapter, as `check` and `dump` both do.
import { NDISOID_MAX } from '../ioctl/wire';
import { definitionOf, listOids, type OidDefinition } from '../oids';
import type { Reply } from '../routes/types';
import type { Caller } from './caller';
import { nextOutputLength, TOO_SMALL } from './sizing';

export { queryType } from './message';

const ROOMY = 4096;

export const isShort = (reply: Reply | undefined): boolean => !!reply && TOO_SMALL.includes(reply.status);

/** On another vendor's card, the numbers of the lab OIDs can mean anything. */
export const isForeign = (name: string, virtual: boolean): boolean => name.startsWith('OID_LAB_') && !virtual;

/** Each once, though some have several names. */
export function knownQueries(): OidDefinition[] {
  const queries = listOids().filter(({ types }) => types.includes('query'));
  return [...new Set(queries.map(({ code }) => definitionOf(code)))];
}

/** Those that do nothing but read on this adapter, and that its route can send: for any medium, or for just this. */
export function plainQueries({ via, info }: Caller, only?: OidDefinition['medium']): OidDefinition[] {
  return knownQueries().filter(
    ({ name, deferred, path, medium }) =>
      medium === only && !deferred && !isForeign(name, info.virtual) && (path === 'regular' || via !== 'system'),
  );
}

/** Asks until the buffer is large enough, if any is. */
export async function readWhole<T extends { reply?: Reply; error?: { code: string } }>(
  ask: (outputLength: number) => Promise<T>,
  bufferSize: number,
): Promise<T> {
  const refused: number[] = [];
  for (let length = Math.min(Math.max(bufferSize, ROOMY), NDISOID_MAX.BUFFER); ;) {
    const sent = await ask(length);
    if (!isShort(sent.reply) && sent.error?.code !== 'ERR_BUFFER_TOO_SMALL') return sent;
    refused.push(length);
    const next = nextOutputLength(refused, sent.reply?.bytesNeeded ?? 0);
    if (next === undefined) return sent;
    length = next;
  }
}
