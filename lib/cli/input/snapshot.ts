// What `dump` and `diff` share.
import type { Command } from 'commander';
import type { DumpOptions, Snapshot } from '../../snapshot/types';
import { printable } from '../../support/text/printable';
import { type AdapterOptions, addAdapterOptions } from './adapter';
import { parseOid } from './oid';
import { collectList, parseNumber } from './words';

export interface RecordingOptions extends AdapterOptions {
  redact?: boolean;
  all?: boolean;
  oid?: string[];
  timeLimit?: number;
}

/** The options that say what is read from a live adapter. `dumpOptionsOf` picks them out for the library. */
export function addRecordingOptions(command: Command): Command {
  return addAdapterOptions(
    command
      .option('--all', "also query listed OIDs of unknown layout, a vendor's too; such a query may act")
      .option('--oid <oids>', 'also query these, listed or not', collectList)
      .option('--time-limit <ms>', 'for reading a whole adapter; default: 60000', parseNumber),
  );
}

export function dumpOptionsOf({ redact, all, oid = [], timeLimit }: RecordingOptions): DumpOptions {
  return { redact, all, oids: oid.map((word) => parseOid(word).code), timeLimitMs: timeLimit };
}

/** Which adapter, driver and system a snapshot is of, on one line. */
export function describeSnapshot({ adapter, driver, device, os, via }: Omit<Snapshot, 'oids'>): string {
  const version = device?.driverVersion ?? driver.version;
  const parts = [
    adapter.name,
    driver.description,
    version && `driver ${version}`,
    `${os.platform} ${os.release}`,
    `via ${via}`,
  ];
  return printable(parts.filter(Boolean).join(', '));
}
