import { isIPv4, isIPv6 } from 'node:net';
import { checkChoice, checkInteger, checkOptions, show } from '../support/validate';
import { toeplitz } from './toeplitz';
import type { RssFlow, RssHash, RssHashType, RssState } from './types';

function addressBytes(address: unknown, name: string): Buffer {
  if (typeof address === 'string' && isIPv4(address)) return Buffer.from(address.split('.').map(Number));
  if (typeof address !== 'string' || !isIPv6(address)) {
    throw new TypeError(`${name} must be an IPv4 or IPv6 address, not ${show(address)}`);
  }
  // The URL parser leaves only groups of hex digits and at most one '::'.
  const canonical = new URL(`http://[${address.replace(/%.*/, '')}]`).hostname.slice(1, -1);
  const [head = '', tail = ''] = canonical
    .split('::')
    .map((half) => half.replace(/(\w+):?/g, (_, group: string) => group.padStart(4, '0')));
  return Buffer.from(head + tail.padStart(32 - head.length, '0'), 'hex');
}

const IPV4_MAPPED = Buffer.from('00000000000000000000ffff', 'hex');

const unmapped = (address: Buffer) =>
  address.subarray(0, IPV4_MAPPED.length).equals(IPV4_MAPPED) ? address.subarray(IPV4_MAPPED.length) : address;

/** A dual-stack socket reports an IPv4 end as `::ffff:192.0.2.9`, and between two such ends the packets are IPv4. */
function onTheWire(from: Buffer, to: Buffer): [Buffer, Buffer] {
  return unmapped(from).length === unmapped(to).length ? [unmapped(from), unmapped(to)] : [from, to];
}

/** The hash types that can apply to a flow, best first, each with the bytes that it covers. */
export type HashInputs = [RssHashType, Buffer][];

export function hashInputs(flow: RssFlow): HashInputs {
  const { source, destination, sourcePort, destinationPort, protocol } = checkOptions(flow, 'flow', [
    'source',
    'destination',
    'sourcePort',
    'destinationPort',
    'protocol',
  ]);
  const [from, to] = onTheWire(addressBytes(source, 'flow.source'), addressBytes(destination, 'flow.destination'));
  if (from.length !== to.length)
    throw new TypeError('flow.source and flow.destination must both be IPv4, or both IPv6');
  const addresses = Buffer.concat([from, to]);
  // Without extension headers, an Ex type hashes the same fields as its plain one.
  const versions = from.length === 4 ? (['pv4'] as const) : (['pv6', 'pv6Ex'] as const);
  const byAddress: HashInputs = versions.map((version) => [`i${version}`, addresses]);
  if ([sourcePort, destinationPort, protocol].every((field) => field === undefined)) return byAddress;

  const ports = Buffer.alloc(4);
  ports.writeUInt16BE(checkInteger(sourcePort, 'flow.sourcePort', 0, 0xffff), 0);
  ports.writeUInt16BE(checkInteger(destinationPort, 'flow.destinationPort', 0, 0xffff), 2);
  const transport = checkChoice(protocol ?? 'tcp', 'flow.protocol', ['tcp', 'udp'] as const);
  const byPort: HashInputs = versions.map((version) => [`${transport}I${version}`, Buffer.concat([addresses, ports])]);
  return [...byPort, ...byAddress];
}

export function steer(inputs: HashInputs, { hashTypes, key, table, defaultProcessor }: RssState): RssHash {
  const [hashType, input] = inputs.find(([type]) => hashTypes.includes(type)) ?? [];
  if (!hashType || !input || key.length === 0 || table.length === 0) {
    return { hashType: null, hash: null, index: null, processor: defaultProcessor };
  }
  const hash = toeplitz(key, input);
  const index = hash & (table.length - 1);
  return { hashType, hash, index, processor: table[index]! };
}
