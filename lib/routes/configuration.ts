import type { Deadline } from '../support/deadline';

export interface PropertyChoice {
  readonly value: string;
  readonly description: string;
}

/** A keyword that the driver declares under `Ndi\Params`, as on the Advanced page of Device Manager. */
export interface Property {
  /** The keyword, such as `*RSS`. */
  readonly name: string;
  readonly description: string;
  readonly type: 'enum' | 'number' | 'text';
  /** As the registry has it. Null if it is not present, which leaves the choice to the driver. */
  readonly value: string | null;
  readonly default: string | null;
  /** Whether it may be left not present. */
  readonly optional: boolean;
  /** Of an `enum`. */
  readonly choices?: readonly PropertyChoice[];
  /** Of a `number`, as are the next three. */
  readonly min?: number;
  readonly max?: number;
  /** Counted from `min`. Absent for 1. */
  readonly step?: number;
  /** Absent unless `value` and `default` are in hex. */
  readonly base?: 16;
  /** Of a `text`, where the driver limits it. */
  readonly maxLength?: number;
}

/** By keyword. A choice can be given by its description, and null makes an optional property not present. */
export type PropertyChanges = Readonly<Record<string, string | number | boolean | null>>;

export interface ReconfigureOptions {
  /** How long the adapter has to come back. The default is 60,000. */
  readonly timeoutMs?: number;
  /** Aborting puts the old values back, which takes another restart. */
  readonly signal?: AbortSignal;
}

/** What Plug and Play knows of an adapter and its driver package. Null where it has nothing. */
export interface DeviceInfo {
  readonly hardwareId: string | null;
  /** All four parts, as in the INF. */
  readonly driverVersion: string | null;
  /** As YYYY-MM-DD. */
  readonly driverDate: string | null;
  readonly provider: string | null;
}

/** Checked, and spelt as the registry will have them. */
export type PropertyValues = ReadonlyMap<string, string | null>;

/** Where an adapter keeps its properties, and how it restarts. `Handle` is the class of the open adapter. */
export interface Configuration<Handle> {
  read(): { properties: Property[]; device: DeviceInfo };
  /** Throws if this handle may change nothing. */
  assertWritable(): void;
  /** Writes all of the values or none, and returns what puts the old ones back. */
  write(values: PropertyValues): () => void;
  /** Resolves once the adapter works again, to a new handle that is opened like the old one. */
  restart(deadline: Deadline): Promise<Handle>;
}
