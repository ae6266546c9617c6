// Sets the virtual adapter's link, and listens for the indication of it.
import { on } from 'node:events';
import type { Adapter } from '../adapter/adapter';
import { decode, type QueryValue, type SetValue } from '../oids';
import type { Indication } from '../routes/types';

export const LINK_OID = 'OID_GEN_LINK_PARAMETERS';

export type LinkParameters = SetValue<typeof LINK_OID>;

const [SLOW, SLOWER] = [100_000_000n, 10_000_000n];

/** What keeps the link as it is, or puts it back. */
export function sameLink(state: QueryValue<'OID_GEN_LINK_STATE'>): LinkParameters {
  const { mediaDuplexState, xmitLinkSpeed, rcvLinkSpeed, pauseFunctions, autoNegotiationFlags } = state;
  return { mediaDuplexState, xmitLinkSpeed, rcvLinkSpeed, pauseFunctions, autoNegotiationFlags };
}

/** NDIS may drop an indication that changes nothing. */
export function otherLink(link: LinkParameters): LinkParameters {
  const speed = link.xmitLinkSpeed === SLOW ? SLOWER : SLOW;
  return { ...link, xmitLinkSpeed: speed, rcvLinkSpeed: speed, autoNegotiationFlags: [] };
}

/** Runs `set`, and says whether the link's speed was indicated in time. It does not wait if `set` gives false. */
export async function hearsOf(
  nic: Adapter,
  link: LinkParameters,
  timeoutMs: number,
  set: () => Promise<boolean>,
): Promise<boolean> {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), timeoutMs);
  const indications = on(nic, 'indication', { signal: patience.signal }) as AsyncIterableIterator<[Indication]>;
  try {
    if (!(await set())) return false;
    for await (const [{ status, data }] of indications) {
      if (status !== 'NDIS_STATUS_LINK_STATE') continue;
      if (decode('OID_GEN_LINK_STATE', data).xmitLinkSpeed === link.xmitLinkSpeed) return true;
    }
    return false;
  } catch (error) {
    if (patience.signal.aborted && (error as Error).name === 'AbortError') return false;
    throw error;
  } finally {
    clearTimeout(timer);
    await indications.return!();
  }
}
