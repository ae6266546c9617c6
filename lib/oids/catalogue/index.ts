/* eslint-disable @typescript-eslint/no-require-imports -- One query should not build the whole catalogue. */
import { defineOid, type OidDefinition } from '../define';
import { describeTyped, describeUntyped, type OidInfo } from '../info';
import { NameTable } from '../name-table';
import { vendorOids } from '../vendor';
import type { Family } from './common';

/** By their headings in docs/oids.md. A look-up loads them in turn until it succeeds, so the most used come first. */
export const families: Record<string, () => Family> = {
  'The virtual adapter': () => require('./lab').lab,
  'Link and interface': () => require('./link').link,
  Statistics: () => require('./statistics').statistics,
  Ethernet: () => require('./ethernet').ethernet,
  General: () => ({ ...require('./supported-list').supportedList(findOid), ...require('./general').general }),
  'Receive side scaling': () => require('./rss').rss,
  'Bus and interrupts': () => require('./hardware').hardware,
  Offloads: () => require('./offload').offload,
  'Power management': () => require('./power').power,
  Timestamping: () => require('./timestamp').timestamp,
  'Receive filters': () => require('./receive-filter').receiveFilter,
  'NIC switch and SR-IOV': () => require('./nic-switch').nicSwitch,
  'Quality of service': () => require('./qos').qos,
  'Network Direct': () => require('./ndk').ndk,
  'Wi-Fi: 802.11': () => require('./wifi-legacy').wifiLegacy,
  'Wi-Fi: Native 802.11': () => require('./wifi').wifi,
  'Mobile broadband': () => require('./wwan').wwan,
};

export type Declarations = typeof import('./lab').lab &
  typeof import('./link').link &
  typeof import('./statistics').statistics &
  typeof import('./ethernet').ethernet &
  ReturnType<typeof import('./supported-list').supportedList> &
  typeof import('./general').general &
  typeof import('./rss').rss &
  typeof import('./hardware').hardware &
  typeof import('./offload').offload &
  typeof import('./power').power &
  typeof import('./timestamp').timestamp &
  typeof import('./receive-filter').receiveFilter &
  typeof import('./nic-switch').nicSwitch &
  typeof import('./qos').qos &
  typeof import('./ndk').ndk &
  typeof import('./wifi-legacy').wifiLegacy &
  typeof import('./wifi').wifi &
  typeof import('./wwan').wwan;

/** Those loaded so far, by exact name and by number. */
export const definitions = new Map<string | number, OidDefinition>();

function* load(): Generator<OidInfo[], undefined> {
  for (const family of Object.values(families)) {
    yield Object.entries(family()).map(([name, declaration]) => {
      const definition = defineOid({ name, ...declaration });
      definitions.set(name, definition).set(definition.code, definition);
      return describeTyped(definition);
    });
  }
  const { untyped } = require('./untyped') as typeof import('./untyped');
  yield Object.entries(untyped).map(([name, code]) => describeUntyped(name, code));
}

export const oids = new NameTable('OID_', load());

export const findOid = (oid: string | number): OidInfo | undefined => vendorOids?.names.find(oid) ?? oids.find(oid);
