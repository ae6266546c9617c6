// A request with what came of it, and whose answer that is.
import { rawMessage } from '../calls/message';
import { decode, isDefinition, type Layout, type OidDefinition } from '../oids';
import { answererOf } from '../oids/answerers';
import { oidLabel } from '../oids/names';
import type { BatchRequest, Reply } from '../routes/types';
import { hasCode } from '../support/errors';
import type { AnsweredBy, Exchange } from './types';

export interface Sent extends Exchange {
  readonly reply?: Reply;
  readonly answeredBy: AnsweredBy;
}

export interface Answered extends Sent {
  readonly reply: Reply;
}

/** A query of a known OID, with a buffer that was large enough if any is. */
export interface Reading extends Sent {
  readonly definition: OidDefinition & { readonly query: Layout };
}

export type Success = Reading & Answered;

/** Any request may meet one of these for a while. */
export const TRANSIENT: readonly string[] = [
  'NDIS_STATUS_RESOURCES',
  'NDIS_STATUS_RESET_IN_PROGRESS',
  'NDIS_STATUS_REQUEST_ABORTED',
  'NDIS_STATUS_ADAPTER_NOT_READY',
];

/** The ways to say that an OID is not served. */
export const UNKNOWN_STATUSES = ['NDIS_STATUS_INVALID_OID', 'NDIS_STATUS_NOT_SUPPORTED', 'NDIS_STATUS_NOT_RECOGNIZED'];

/** Only interface providers get these, and NDIS provides for a miniport straight from its attributes. */
const RELAYED = ['OID_GEN_LINK_SPEED_EX', 'OID_GEN_MEDIA_CONNECT_STATUS_EX', 'OID_GEN_MEDIA_DUPLEX_STATE'];

export const succeeded = <T extends Sent>(sent: T): sent is T & Answered => sent.reply?.ok === true;

/** The status, or the code of the error that came in its place. */
export const outcomeOf = ({ reply, error }: Exchange): string => reply?.status ?? error!.code;

export const byDriver = ({ answeredBy }: Exchange): boolean => answeredBy === 'driver';

/** The value in it is the driver's, whoever delivered it. */
export const fromDriver = (sent: Exchange): boolean => byDriver(sent) || sent.answeredBy === 'attributes';

/** The value in a reply, or why it has none. */
export function decodeReply({ definition, reply }: Pick<Success, 'definition' | 'reply'>): {
  value?: unknown;
  problem?: string;
} {
  try {
    return { value: decode(definition, reply.data, 'query') };
  } catch (error) {
    if (!hasCode(error, 'ERR_DECODE')) throw error;
    return { problem: error.message };
  }
}

export function describeRequest(request: BatchRequest): Exchange['request'] {
  const { type, oid, path, input, outputLength, processor } = rawMessage(request);
  const given = { ...(input.length > 0 && { input: Buffer.from(input) }), ...(processor && { processor }) };
  return { type, oid: isDefinition(request.oid) ? request.oid.name : oidLabel(oid), path, outputLength, ...given };
}

/** What is known of a request's way. `reached` is whether it got to the driver, which only a simulated NDIS tells. */
export interface Way {
  readonly throughNdis: boolean;
  readonly virtual: boolean;
  readonly reached?: boolean;
}

export function whoAnswered({ request, reply }: Exchange, { throughNdis, virtual, reached }: Way): AnsweredBy {
  if (!throughNdis || (virtual && reached)) return 'driver';
  const isQuery = request.type === 'query' || request.type === 'statistics';
  const answerer = isQuery ? answererOf(request.oid) : 'miniport';
  if (answerer === 'attributes' || answerer === 'protocols') return answerer;
  if (answerer !== 'miniport' && answerer !== 'unspecified') {
    return RELAYED.includes(request.oid) ? 'attributes' : 'ndis';
  }
  if (reached !== undefined) return reached ? 'driver' : 'ndis';
  // NDIS may refuse a query on the other two paths by itself.
  const mayBeTurnedAway = isQuery && request.path !== 'regular' && reply?.ok === false;
  return answerer === 'unspecified' || mayBeTurnedAway ? 'unknown' : 'driver';
}

export const ANSWERER_WORDS: Readonly<Record<AnsweredBy, string>> = {
  driver: "the driver's handler",
  attributes: "the driver's attributes",
  protocols: "NDIS's record of what protocols set",
  ndis: 'NDIS',
  unknown: 'NDIS or the driver',
};
