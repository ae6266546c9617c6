import { isAnyArrayBuffer } from 'node:util/types';
import { encodeWith, indicationLayout, statusName } from '../../oids';
import { checkStatus } from '../../oids/names';
import { checkBytes, checkLength, checkOptions } from '../../support/validate';
import { OidError } from '../../calls/oid-error';
import type { Channel } from './channel';
import { reworded, ruleError } from './fault';
import { NDISOID_LAB_MAX as MAX } from './wire';

/** In the structure's order, with values that stand in for those which the adapter is to keep. */
const LINK_MEMBERS = {
  mediaConnectState: 0,
  mediaDuplexState: 0,
  xmitLinkSpeed: 0n,
  rcvLinkSpeed: 0n,
  pauseFunctions: 0,
  autoNegotiationFlags: [],
};
const LINK_KEYS = Object.keys(LINK_MEMBERS);

export interface Raised {
  readonly code: number;
  readonly data: Uint8Array;
  /** A bit for each member of a link state that stays as it is. */
  readonly keep: number;
}

export function checkIndication(status: unknown, value: unknown): Raised {
  const code = checkStatus(status);
  if (ArrayBuffer.isView(value) || isAnyArrayBuffer(value)) {
    return { code, data: checkBytes(value, 'value', MAX.DEFERRED_DATA), keep: 0 };
  }
  const layout = indicationLayout(code);
  if (!layout) {
    if (value === undefined) return { code, data: Buffer.alloc(0), keep: 0 };
    throw new TypeError(`${statusName(code)} has no known layout, so value must be bytes`);
  }
  if (statusName(code) !== 'NDIS_STATUS_LINK_STATE') {
    return { code, data: checkLength(encodeWith(layout, value), 'value', MAX.DEFERRED_DATA), keep: 0 };
  }
  const known = checkOptions(value as Record<string, unknown>, 'value', ['header', ...LINK_KEYS]);
  const given = Object.fromEntries(Object.entries(known).filter(([, member]) => member !== undefined));
  const keep = LINK_KEYS.reduce((bits, key, index) => (key in given ? bits : bits | (1 << index)), 0);
  return { code, data: encodeWith(layout, { ...LINK_MEMBERS, ...given }), keep };
}

/** The driver decides which indications break a rule of NDIS. */
export function raise(channel: Channel, { code, data, keep }: Raised): void {
  try {
    channel.send('INDICATE', [code, keep], data);
  } catch (error) {
    throw error instanceof OidError ? explain(error, statusName(code)) : error;
  }
}

function explain(error: OidError, status: string): Error {
  const isLink = status === 'NDIS_STATUS_LINK_STATE';
  switch (error.code) {
    case 'NDIS_STATUS_INVALID_DATA':
      return new RangeError(
        isLink
          ? 'value must be one NDIS_LINK_STATE of revision 1, with its header'
          : `${status} is never indicated: it carries kernel pointers or handles`,
      );
    case 'NDIS_STATUS_NOT_SUPPORTED':
      return ruleError(`This ${status}`, brokenRule(status));
    case 'NDIS_STATUS_RESOURCES':
      return reworded(
        error,
        `The virtual adapter is behind with its indications, of which ${MAX.WAITING_INDICATIONS} can wait. Try again.`,
      );
    default:
      return error;
  }
}

function brokenRule(status: string): string {
  if (/_(LINK_STATE|NETWORK_CHANGE)$/.test(status)) return 'it has a value that a miniport may not report';
  if (/_(MEDIA_(DIS)?CONNECT|LINK_SPEED_CHANGE)$/.test(status)) {
    return 'an NDIS 6 miniport indicates NDIS_STATUS_LINK_STATE instead';
  }
  return 'only NDIS indicates it, or an adapter with a medium or feature that this one has not declared';
}
