// Between replies and what a snapshot keeps of them.
import { NDIS_STATUS_SUCCESS } from '../oids/names';
import { toJson } from '../support/text/json';
import type { Glossary } from './glossary';
import type { RecordedReply, Snapshot, SnapshotEntry } from './types';

/** The longest reply whose value is spelt out too. As JSON, a list takes many times the room of its bytes. */
const MAX_SPELT_OUT = 65_536;

export const isReply = (entry: SnapshotEntry | undefined): entry is RecordedReply => !!entry && 'statusCode' in entry;

export const isSuccess = (entry: SnapshotEntry | undefined): entry is RecordedReply & { statusCode: 0 } =>
  isReply(entry) && entry.statusCode === NDIS_STATUS_SUCCESS;

export const bytesOf = ({ data }: RecordedReply): Buffer => Buffer.from(data, 'hex');

export const byCode = ({ oids }: Snapshot): Map<number, SnapshotEntry> => new Map(oids.map((oid) => [oid.code, oid]));

/** Leaves out the keys without a value, as JSON would. */
export function compact<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

/** The entry with these bytes, and with the value that they hold in place of any other. */
export function withData(entry: Omit<RecordedReply, 'data'>, bytes: Buffer, glossary: Glossary): RecordedReply {
  const decodes = entry.statusCode === NDIS_STATUS_SUCCESS && bytes.length <= MAX_SPELT_OUT;
  const { layout, value, decodeError } = decodes ? glossary.decode(entry.code, bytes) : {};
  return compact({ ...entry, data: bytes.toString('hex'), value: layout && JSON.parse(toJson(value)), decodeError });
}

export function describeDriver(oids: readonly SnapshotEntry[]): Snapshot['driver'] {
  const valueOf = (name: string) => oids.filter(isSuccess).find((entry) => entry.name === name)?.value;
  const versionOf = (name: string) => {
    const version = valueOf(name) as { major: number; minor: number } | undefined;
    return version ? `${version.major}.${version.minor}` : null;
  };
  const description = valueOf('OID_GEN_VENDOR_DESCRIPTION');
  return {
    description: typeof description === 'string' ? description : null,
    version: versionOf('OID_GEN_VENDOR_DRIVER_VERSION'),
    ndisVersion: versionOf('OID_GEN_DRIVER_VERSION'),
  };
}
