// The OIDs that the command's --require adds. The library itself registers none: its callers pass definitions.
import type { OidDefinition } from './define';
import { describeTyped, type OidInfo } from './info';
import { NameTable } from './name-table';

interface VendorOids {
  readonly names: NameTable<OidInfo>;
  readonly definitions: ReadonlyMap<string, OidDefinition>;
}

/** Every look-up tries these before the catalogue. */
export let vendorOids: VendorOids | undefined;

/** Replaces them. */
export function useVendorOids(definitions: readonly OidDefinition[]): void {
  vendorOids =
    definitions.length === 0
      ? undefined
      : {
          names: new NameTable('OID_', [definitions.map(describeTyped)].values()),
          definitions: new Map(definitions.map((definition) => [definition.name, definition])),
        };
}
