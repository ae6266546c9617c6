import type { Processor, Reply, RouteOptions, WaitOptions } from '../routes/types';

export const HASH_TYPES = [
  'ipv4',
  'tcpIpv4',
  'udpIpv4',
  'ipv6',
  'tcpIpv6',
  'udpIpv6',
  'ipv6Ex',
  'tcpIpv6Ex',
  'udpIpv6Ex',
] as const;

/** Which packets are hashed, and over which of their fields. */
export type RssHashType = (typeof HASH_TYPES)[number];

/** A processor, or its index counted through all groups: with groups of 48 and 16, 50 is `{ group: 1, number: 2 }`. */
export type RssProcessor = Processor | number;

export interface RssState {
  /** Version 2 can move single entries. Version 1 only takes a whole table. */
  version: 1 | 2;
  enabled: boolean;
  hashTypes: RssHashType[];
  key: Buffer;
  /** The indirection table: the low bits of a packet's hash are the index. Empty until someone sets one. */
  table: Processor[];
  /** Gets the packets that have no hash. Null where NDIS does not name it. */
  defaultProcessor: Processor | null;
  /** How many different processors the table and the default processor may use. */
  queues: number;
  maxQueues: number;
  maxEntries: number;
  supportedHashTypes: RssHashType[];
}

/** What is left out stays as it is. */
export interface RssSettings {
  readonly enabled?: boolean;
  /** A power of two. A table grows by repeating itself, and shrinks to its first entries. */
  readonly entries?: number;
  readonly queues?: number;
  /** 40 bytes. */
  readonly key?: Uint8Array;
  readonly hashTypes?: readonly RssHashType[];
}

/** `moves` is RSSv2 on the synchronous path. `table` is one set of the whole table, which any RSS card takes. */
export type RssMethod = 'table' | 'moves';

/** `timeoutMs` covers the whole call, its wait for earlier calls included. */
export interface RssOptions extends WaitOptions {
  /** The default is `table`, but `moves` on the virtual adapter and for `move` on an RSSv2 card. */
  readonly method?: RssMethod;
}

export interface RssReadOptions extends WaitOptions, Pick<RouteOptions, 'port' | 'vport'> {}

export interface RssMove {
  /** An entry of the table, or the default processor. */
  readonly index: number | 'default';
  readonly to: RssProcessor;
}

/** A move, with the adapter's verdict on it. */
export interface RssMoveResult extends Pick<Reply, 'ok' | 'status' | 'statusCode'> {
  readonly index: number | 'default';
  readonly from: Processor;
  readonly to: Processor;
}

/** A packet as the adapter receives it, so `source` is the remote end. */
export interface RssFlow {
  readonly source: string;
  readonly destination: string;
  readonly sourcePort?: number;
  readonly destinationPort?: number;
  /** Needs the ports. With ports, the default is `tcp`. */
  readonly protocol?: 'tcp' | 'udp';
}

/** Where a flow lands while RSS is on. With no table, or no hash type for it, all but `processor`, the default one, are null. */
export interface RssHash {
  hashType: RssHashType | null;
  hash: number | null;
  index: number | null;
  processor: Processor | null;
}
