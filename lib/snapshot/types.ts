import type { Adapter } from '../adapter/adapter';
import type { OidDefinition } from '../oids';
import type { DeviceInfo, Property } from '../routes/configuration';
import type { AdapterInfo, RequestPath, Via } from '../routes/types';

interface RecordedOid {
  /** For people: its name, or its number in hex. */
  readonly name: string;
  readonly code: number;
  /** Absent for the regular path. */
  readonly path?: RequestPath;
}

/** The adapter gave an NDIS status, which need not be success. */
export interface RecordedReply extends RecordedOid {
  /** For people: the name of `statusCode`. */
  readonly status: string;
  readonly statusCode: number;
  /** The bytes of the reply, in hex. */
  readonly data: string;
  /** Absent unless the adapter claimed more bytes than its buffer had. */
  readonly bytesWritten?: number;
  /** Absent for zero. */
  readonly bytesNeeded?: number;
  readonly overrun?: boolean;
  /** For people and other programs: `data` decoded, with 64-bit numbers and bytes as strings. */
  readonly value?: unknown;
  /** Why a reply with a known layout has no `value`. */
  readonly decodeError?: string;
}

export interface SnapshotError {
  readonly code: string;
  readonly message: string;
  readonly win32Error?: number;
}

/** The query was made, and ended without an NDIS status. */
export interface RecordedError extends RecordedOid {
  readonly error: SnapshotError;
}

/** There is no answer to keep. */
export interface RecordedSkip extends RecordedOid {
  /** Why: `untyped`, `acts`, `stopped` or `redacted`. Later versions may add reasons. */
  readonly skipped: string;
}

export type SnapshotEntry = RecordedReply | RecordedError | RecordedSkip;

/** A recorded adapter. It is plain JSON, and the same as its file. */
export interface Snapshot {
  readonly format: 'ndis-oid-snapshot';
  readonly version: 1;
  /** In ISO 8601, in UTC. */
  readonly createdAt: string;
  /** The package and its version. */
  readonly createdBy: string;
  readonly redacted: boolean;
  /** The route that it was recorded on. */
  readonly via: Exclude<Via, 'snapshot'>;
  /** As `node:os` names them. */
  readonly os: { readonly platform: string; readonly release: string; readonly version: string; readonly arch: string };
  /** What the adapter's driver says of itself, or null where it does not. */
  readonly driver: {
    readonly description: string | null;
    readonly version: string | null;
    readonly ndisVersion: string | null;
  };
  readonly adapter: AdapterInfo;
  /** This and `properties` are absent if they could not be read, and in the snapshots of the first release. */
  readonly device?: DeviceInfo;
  readonly properties?: readonly Property[];
  /** Why they could not be read. */
  readonly propertiesError?: SnapshotError;
  /** Why the dump ended early. Absent if it did not. */
  readonly stopped?: SnapshotError;
  /** Each OID once, by number. */
  readonly oids: readonly SnapshotEntry[];
}

/** A file's path or URL, a file's bytes, or a snapshot itself. */
export type SnapshotSource = string | URL | Uint8Array | Snapshot;

export type DiffSource = Adapter | SnapshotSource;

export interface DumpOptions {
  /** Replaces addresses, GUIDs, keys and given names, and leaves out the bytes whose meaning is unknown. */
  readonly redact?: boolean;
  /** Also queries the listed OIDs that have no known layout, a vendor's included. Such a query may act. */
  readonly all?: boolean;
  /** Further OIDs to query. A result of `defineOid` also gives the layout to decode and redact by. */
  readonly oids?: readonly (string | number | OidDefinition)[];
  /** For the whole dump. The default is 60,000. */
  readonly timeLimitMs?: number;
  readonly signal?: AbortSignal;
}

/** Those of a dump apply to each side. */
export interface DiffOptions extends DumpOptions {
  /** Also compares counters, and other values that change by themselves. */
  readonly counters?: boolean;
  /** OIDs to leave out, or fields of them: `OID_GEN_LINK_STATE.xmitLinkSpeed`. Likewise `device` and `properties`. */
  readonly ignore?: readonly string[];
}

export interface Difference {
  /** An OID's name, or `device` or `properties`. */
  readonly oid: string;
  /** What `a` and `b` are: statuses or error codes, decoded values, or the bytes of replies that do not decode. */
  readonly kind: 'status' | 'value' | 'bytes';
  /** Such as `checksum.ipv4Transmit.ipChecksum` or `indirectionTable[5]`. Empty for the OID as a whole. */
  readonly field: string;
  /** Absent on the side that lacks the field. */
  readonly a?: unknown;
  readonly b?: unknown;
}

export interface Uncompared {
  readonly oid: string;
  /** One side has no answer; stand-ins hide some of it; or both failed, on routes that name failures differently. */
  readonly reason: 'notRecorded' | 'redacted' | 'route';
}

export interface DiffReport {
  /** Something was compared, nothing differs, and neither dump ended early. */
  readonly ok: boolean;
  readonly a: Omit<Snapshot, 'oids'>;
  readonly b: Omit<Snapshot, 'oids'>;
  /** How many OIDs were compared. */
  readonly compared: number;
  readonly differences: readonly Difference[];
  readonly uncompared: readonly Uncompared[];
  /** Those of `oids` for which neither side has a value. If neither was even asked, the report is not ok. */
  readonly missing?: readonly string[];
}
