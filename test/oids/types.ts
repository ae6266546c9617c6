// Compiled by types.test.js against the published declarations, and never run.
import { decode, decodeIndication, defineOid, encode, layout, type Adapter, type StatusName } from 'ndis-oid';
import { check, diff, dump, listAdapters, listOids, openSimulator, statusInfo } from 'ndis-oid';

declare const nic: Adapter;
declare const bytes: Buffer;

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** Compiles only if the argument has exactly this type: not a wider one, a narrower one or `any`. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;

const link = nic.querySync('OID_GEN_LINK_STATE');
is<bigint | null>()(link.xmitLinkSpeed);
is<'unknown' | 'connected' | 'disconnected' | number>()(link.mediaConnectState);
is<Promise<bigint>>()(nic.query('OID_GEN_XMIT_OK'));
is<string[]>()(decode('OID_802_3_MULTICAST_LIST', bytes));
is<Buffer>()(nic.methodSync('OID_LAB_ECHO', new Uint8Array(1)));
is<number | undefined>()(decode('OID_GEN_RECEIVE_SCALE_CAPABILITIES', bytes).numberOfIndirectionTableEntries);
is<number>()(nic.methodSync('OID_PM_GET_PROTOCOL_OFFLOAD', 1).priority);
is<unknown>()(decode(0x10207, bytes));
is<unknown>()(decode(String(), bytes));

nic.setSync('OID_LAB_REGISTER', 42n);
nic.setSync('OID_TCP_OFFLOAD_PARAMETERS', { rscIPv4: 'enabled' });
nic.setSync('OID_GEN_RECEIVE_SCALE_PARAMETERS', nic.querySync('OID_GEN_RECEIVE_SCALE_PARAMETERS'));
nic.methodSync('OID_NIC_SWITCH_VPORT_PARAMETERS', { vPortId: 1 });
encode('OID_GEN_LINK_STATE', link);

// @ts-expect-error It can only be queried.
nic.setSync('OID_GEN_LINK_STATE', link);
// @ts-expect-error It can only be set.
nic.querySync('OID_GEN_LINK_PARAMETERS');
// @ts-expect-error It is no method.
nic.methodSync('OID_LAB_REGISTER', 1n);
// @ts-expect-error There is no such OID.
nic.querySync('OID_GEN_LINK_STAET');
// @ts-expect-error The value has the wrong type.
nic.setSync('OID_LAB_REGISTER', 'many');
// @ts-expect-error There is no such flag.
encode('OID_GEN_CURRENT_PACKET_FILTER', ['promiscous']);
// @ts-expect-error There is no such field.
encode('OID_TCP_OFFLOAD_PARAMETERS', { rscIpv4: 'enabled' });
// @ts-expect-error Fields are missing.
encode('OID_GEN_LINK_PARAMETERS', { mediaDuplexState: 'full' });
// @ts-expect-error The encoder works out offsets.
encode('OID_GEN_RECEIVE_HASH', { hashSecretKeyOffset: 20 });
// @ts-expect-error There is no such status.
export const status: StatusName = 'NDIS_STATUS_FINE';

const { enumeration, optional, since, struct, u8, u64 } = layout;
const fan = struct(
  { mode: enumeration({ quiet: 0, full: 1 }), level: optional(u8), stalls: since(2, u64) },
  { header: { type: 0x80, sizes: [9, 24] } },
);
export const FAN = defineOid({ name: 'OID_ACME_FAN', code: 0xff010001, query: fan, set: fan });
export const SERIAL = defineOid({ name: 'OID_ACME_SERIAL', code: 0xff010002, query: u64 });

is<bigint>()(nic.querySync(SERIAL));
is<number>()(nic.querySync(FAN).level);
is<bigint | undefined>()(decode(FAN, bytes).stalls);
nic.setSync(FAN, { mode: 'quiet' });
// @ts-expect-error It can only be queried.
nic.setSync(SERIAL, 1n);
// @ts-expect-error There is no such mode.
nic.setSync(FAN, { mode: 'loud' });

// Every kind of layout can be exported, and so can whatever a call gives.
export const layouts = { ...layout };
export const kinds = {
  list: layout.list(fan),
  flags: layout.flags({ a: 1 }),
  plain: struct({ cpu: layout.processor, key: layout.sensitive('key', layout.bytes(4)), room: layout.reserved(2) }),
  bits: layout.bits(3, layout.hex(u8)),
  arm: layout.when('mode', 'quiet', layout.counter(u64)),
  rest: layout.referenced(layout.ansi(), { length: 'length' }),
};
export const { read, write, parts } = fan;
export const results = {
  simulator: openSimulator(),
  adapters: listAdapters(),
  oids: listOids(),
  status: statusInfo(0),
  filter: nic.querySync('OID_GEN_CURRENT_PACKET_FILTER'),
  offloads: nic.querySync('OID_TCP_OFFLOAD_CURRENT_CONFIG'),
  networks: nic.methodSync('OID_DOT11_ENUM_BSS_LIST', ''),
  prepared: nic.prepare({ oid: 1 }),
  rss: [nic.rss, await nic.rss.get(), await nic.rss.spread([0])] as const,
  reports: [await check(nic), await dump(nic), await diff(nic, nic)] as const,
};

export const ADD = defineOid({
  name: 'OID_ACME_ADD',
  code: 0xff010003,
  method: { input: struct({ a: u8, b: u8 }), output: u64 },
});
is<bigint>()(decode(ADD, bytes));
is<number>()(decode(ADD, bytes, 'input').a);
encode(ADD, { a: 1, b: 2 });
encode(ADD, 3n, 'output');
// @ts-expect-error That is its input.
encode(ADD, { a: 1, b: 2 }, 'output');

is<bigint | null>()(decodeIndication('NDIS_STATUS_LINK_STATE', bytes).rcvLinkSpeed);
is<string>()(decodeIndication('NDIS_STATUS_WWAN_READY_INFO', bytes).subscriberId);
is<unknown>()(decodeIndication(0x40010017, bytes));
nic.on('indication', ({ status, data }) => {
  is<unknown>()(decodeIndication(status, data));
  if (status === 'NDIS_STATUS_LINK_STATE') is<bigint | null>()(decodeIndication(status, data).rcvLinkSpeed);
});

// A decoded value can be sent back, and a field that may be absent can be passed on.
nic.setSync(FAN, nic.querySync(FAN));
nic.setSync(FAN, { mode: 'full', stalls: nic.querySync(FAN).stalls });
declare const signal: AbortSignal | undefined;
declare const port: number | undefined;
void nic.query('OID_GEN_XMIT_OK', { signal, port, timeoutMs: port });
