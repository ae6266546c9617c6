// What NDIS's record of RSS shows, and when. The answers are text for people.
import type { Adapter } from '../adapter/adapter';
import { decode } from '../oids';
import type { Reply } from '../routes/types';
import { hasCode, LibraryError } from '../support/errors';
import { sameProcessor } from '../rss/processors';
import { withMove } from './move';
import { type Subject, using } from './subject';

export const TABLE = 'OID_GEN_RECEIVE_SCALE_PARAMETERS';
export const VIEWS = ['query', 'statistics'] as const;

export type View = (typeof VIEWS)[number];

// Room for a table of 4,096 entries.
const ROOM = 20_000;

const read = (nic: Adapter, type: View, oid = TABLE) => nic.request({ type, oid, path: 'regular', outputLength: ROOM });

function tableIn({ ok, data }: Reply) {
  try {
    return ok && data.length > 0 ? decode(TABLE, data).indirectionTable : [];
  } catch (error) {
    if (hasCode(error, 'ERR_DECODE')) return [];
    throw error;
  }
}

/** Makes the virtual adapter refuse the OID for a moment: if the refusal comes back, the request reached it. */
export async function askPastMiniport(
  nic: Adapter,
  witness: Adapter,
  oid: string,
  type: View = 'query',
): Promise<Reply | undefined> {
  const status = 'NDIS_STATUS_NOT_RECOGNIZED';
  witness.inject({ oid, status, times: Infinity });
  try {
    const reply = await read(nic, type, oid);
    return reply.status === status ? undefined : reply;
  } finally {
    witness.inject({ oid, times: 0 });
  }
}

export async function withoutRecord(nic: Adapter, witness: Adapter, oid: string, type: View): Promise<string> {
  const reply = await askPastMiniport(nic, witness, oid, type);
  if (!reply) return 'the miniport answers';
  if (!reply.ok) return reply.status;
  if (reply.data.length === 0) return 'success, with no bytes';
  const isBlank = oid === TABLE ? tableIn(reply).length === 0 : reply.data.subarray(4).every((byte) => byte === 0);
  return isBlank ? 'RSS is off, with no table' : 'a record: restart the adapter to see NDIS without one';
}

export function followsMoves(nic: Adapter, witness: Adapter): Promise<string> {
  return withMove(nic, witness, async ({ from, to, arrived }) => {
    if (!arrived || sameProcessor(from, to)) return 'not known: no entry could be moved';
    const reply = await askPastMiniport(nic, witness, TABLE, 'statistics');
    if (!reply) return 'the miniport answers';
    const [entry] = tableIn(reply);
    return entry === undefined ? 'no: it has no table' : sameProcessor(entry, to) ? 'yes' : 'no';
  });
}

/** The virtual adapter has one binding, so only a card that TCP/IP steers can tell. It gets these two queries alone. */
export async function whoseRecord({ neighbours }: Subject, type: View): Promise<string> {
  const shows = async (nic: Adapter, view: View) => tableIn(await read(nic, view)).length > 0;
  for (const open of neighbours) {
    const answer = await using(open, async (nic) => {
      if (await shows(nic, type)) return "the adapter's";
      return (await shows(nic, type === 'query' ? 'statistics' : 'query')) ? "this binding's" : undefined;
    }).catch((error: unknown) => {
      if (!(error instanceof LibraryError)) throw error;
    });
    if (answer) return answer;
  }
  return `not known: no other adapter shows a table (${neighbours.length} asked)`;
}
