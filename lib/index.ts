/* eslint-disable @typescript-eslint/no-require-imports -- Importing the package must not load what opens an adapter. */
import type { Adapter } from './adapter/adapter';
import type { AdapterOptions } from './adapter/open';
import type { DriverBinary, DriverOptions } from './binary';
import type { CheckOptions, CheckReport, Rule, RuleInfo } from './check/types';
import type { ListedAdapter } from './routes/adapters';
import type { OpenOptions } from './routes/types';
import type { Simulator, SimulatorOptions } from './simulator';
import type { DiffOptions, DiffReport, DiffSource, DumpOptions, Snapshot, SnapshotSource } from './snapshot/types';

export type { Adapter } from './adapter/adapter';
export type * from './adapter/lab/types';
export type { DriverBinary, DriverOptions, ReopenOptions } from './binary';
export type { DriverSettings } from './binary/settings';
export type * from './check/types';
export type { AdapterRoute, ListedAdapter } from './routes/adapters';
export type { AdapterOptions } from './adapter/open';
export { LibraryError } from './support/errors';
export type { ErrorCode, Finding as DriverFinding } from './support/errors';
export { OidError } from './calls/oid-error';
export { decode, decodeIndication, defineOid, encode, listOids, oidInfo, statusInfo } from './oids/deferred';
export * as layout from './oids/layout';
export { RestartError } from './properties/restart-error';
export type { DeviceInfo, Property, PropertyChanges, PropertyChoice, ReconfigureOptions } from './routes/configuration';
export type * from './oids/types';
export type { Rss } from './rss';
export type { RssFlow, RssHash, RssHashType, RssMethod, RssMove, RssMoveResult } from './rss/types';
export type { RssOptions, RssProcessor, RssReadOptions, RssSettings, RssState } from './rss/types';
export type { Simulator, SimulatorHandleOptions, SimulatorOptions } from './simulator';
export type { Card, CardOptions } from './simulator/cards';
export type { NdisReading } from './simulator/reading';
export type { DriverStop } from './simulator/stop';
export type { SimulatorState } from './simulator/machine';
export type * from './snapshot/types';
export type * from './routes/types';

/** The adapters of this Windows machine, by interface index. No request is sent to any of them. */
export function listAdapters(): ListedAdapter[] {
  return (require('./routes/adapters') as typeof import('./routes/adapters')).listAdapters();
}

/** Opens an adapter of this Windows machine by its name, description, GUID, interface index or MAC address. */
export function open(adapter: string | number, options?: AdapterOptions): Adapter {
  return (require('./adapter/open') as typeof import('./adapter/open')).open(adapter, options);
}

/** Creates a fresh virtual adapter. This works on every OS, and needs no driver and no privilege. */
export function openSimulator(options?: SimulatorOptions): Simulator {
  return (require('./simulator') as typeof import('./simulator')).openSimulator(options);
}

/** Runs a Windows x64 miniport, given its `.sys` or `.inf`, on the simulator in a confined process. Linux x64 only. */
export function openDriver(path: string | URL, options?: DriverOptions): DriverBinary {
  return (require('./binary') as typeof import('./binary')).openDriver(path, options);
}

/** Opens a recorded adapter, which answers queries as the live one did. This needs neither Windows nor the addon. */
export function openSnapshot(source: SnapshotSource, options?: OpenOptions): Adapter {
  return (require('./snapshot/replay') as typeof import('./snapshot/replay')).openSnapshot(source, options);
}

/** Records every readable OID of an adapter. It only queries. */
export function dump(adapter: Adapter, options?: DumpOptions): Promise<Snapshot> {
  return (require('./snapshot/dump') as typeof import('./snapshot/dump')).dump(adapter, options);
}

/** Compares two adapters or snapshots field by field. */
export function diff(a: DiffSource, b: DiffSource, options?: DiffOptions): Promise<DiffReport> {
  return (require('./snapshot/diff') as typeof import('./snapshot/diff')).diff(a, b, options);
}

/** Reads and checks a snapshot. */
export function readSnapshot(source: SnapshotSource): Snapshot {
  return (require('./snapshot/file') as typeof import('./snapshot/file')).readSnapshot(source);
}

/** Writes a snapshot's file. If that fails, a file of that name is left as it was. */
export function writeSnapshot(file: string | URL, snapshot: Snapshot): void {
  (require('./snapshot/file') as typeof import('./snapshot/file')).writeSnapshot(file, snapshot);
}

/** Tests an adapter against the documented OID contract. It only reads, unless `write` is given. */
export function check(adapter: Adapter, options?: CheckOptions): Promise<CheckReport> {
  return (require('./check') as typeof import('./check')).check(adapter, options);
}

/** The rules of `check`, in the order in which they run, with `extraRules` last. */
export function listRules(extraRules?: readonly Rule[]): RuleInfo[] {
  return (require('./check') as typeof import('./check')).listRules(extraRules);
}

/** Declares a rule of your own, for the `extraRules` of `check` and for `--require`. */
export function defineRule(rule: Rule): Rule {
  return (require('./check/rule') as typeof import('./check/rule')).defineRule(rule);
}

/** A report of `check` as JUnit XML. */
export function toJUnit(report: CheckReport): string {
  return (require('./check/junit') as typeof import('./check/junit')).toJUnit(report);
}
