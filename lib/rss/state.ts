import type { Adapter } from '../adapter/adapter';
import { OidError } from '../adapter/oid-error';
import { LibraryError } from '../support/errors';
import { HASH_TYPES, type RssHashType, type RssState } from './types';

// The size that every adapter has to offer, for one too old to state its own.
const STANDARD_ENTRIES = 128;

// Capabilities have no flags for the hashes of addresses alone: those come with the TCP hash of their family.
const CAPABILITY_FOR: Record<RssHashType, string> = {
  ipv4: 'hashTypeTcpIpv4',
  tcpIpv4: 'hashTypeTcpIpv4',
  udpIpv4: 'hashTypeUdpIpv4',
  ipv6: 'hashTypeTcpIpv6',
  tcpIpv6: 'hashTypeTcpIpv6',
  udpIpv6: 'hashTypeUdpIpv6',
  ipv6Ex: 'hashTypeTcpIpv6Ex',
  tcpIpv6Ex: 'hashTypeTcpIpv6Ex',
  udpIpv6Ex: 'hashTypeUdpIpv6Ex',
};

/** Gives `undefined` for an OID that the adapter does not have. */
function unlessMissing(error: unknown): undefined {
  const missing = error instanceof OidError && /^NDIS_STATUS_(NOT_SUPPORTED|INVALID_OID)$/.test(error.code);
  if (!missing) throw error;
  return undefined;
}

export async function readState(nic: Adapter): Promise<RssState> {
  const capabilities = await nic.query('OID_GEN_RECEIVE_SCALE_CAPABILITIES').catch(unlessMissing);
  if (!capabilities) {
    throw new LibraryError('ERR_RSS_UNSUPPORTED', 'The adapter has no RSS, or its *RSS setting has turned it off.');
  }
  const flags: readonly unknown[] = capabilities.capabilitiesFlags;
  const version = flags.includes('supportsIndependentEntryMove') ? 2 : 1;
  // Only the version 1 OID returns the table, and only the version 2 OID the number of queues.
  const parameters = await nic.query('OID_GEN_RECEIVE_SCALE_PARAMETERS');
  const v2 = version === 2 ? await nic.query('OID_GEN_RECEIVE_SCALE_PARAMETERS_V2').catch(unlessMissing) : undefined;
  return {
    version,
    enabled: !parameters.flags.includes('disableRss') && parameters.hashInformation.includes('toeplitz'),
    hashTypes: HASH_TYPES.filter((type) => parameters.hashInformation.includes(type)),
    key: parameters.hashSecretKey,
    table: parameters.indirectionTable,
    defaultProcessor: parameters.defaultProcessorNumber ?? null,
    queues: v2?.numberOfQueues || capabilities.numberOfReceiveQueues,
    maxQueues: capabilities.numberOfReceiveQueues,
    maxEntries: capabilities.numberOfIndirectionTableEntries || STANDARD_ENTRIES,
    supportedHashTypes: HASH_TYPES.filter((type) => flags.includes(CAPABILITY_FOR[type])),
  };
}
