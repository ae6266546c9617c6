// What an INF would have installed for the simulator's own adapters.
import type { DeviceInfo } from '../routes/configuration';
import { name, version } from '../support/manifest';
import type { RegistryValue } from './registry';
import { SIM_MAX, SIM_VIRTUAL_DRIVER } from './wire';

function keyword(name: string, values: Record<string, string>, choices: Record<string, string> = {}): RegistryValue[] {
  const rows = (key: string, entries: Record<string, string>) =>
    Object.entries(entries).map(([name, value]) => ({ root: 'driver', key, name, value }) as const);
  const key = `Ndi\\Params\\${name}`;
  return [...rows('', { [name]: values.Default! }), ...rows(key, values), ...rows(`${key}\\Enum`, choices)];
}

const RSS = keyword(
  '*RSS',
  { ParamDesc: 'Receive Side Scaling', Type: 'enum', Default: '1' },
  { 0: 'Disabled', 1: 'Enabled' },
);

const CARD = [
  ...RSS,
  ...keyword('*NumRssQueues', {
    ParamDesc: 'Maximum Number of RSS Queues',
    Type: 'int',
    Default: '8',
    Min: '1',
    Max: `${SIM_MAX.QUEUES}`,
  }),
  ...keyword('*JumboPacket', { ParamDesc: 'Jumbo Packet', Type: 'int', Default: '1514', Min: '1514', Max: '9014' }),
];

/** A test holds the virtual adapter's to driver/miniport/ndisoidmp.inf. */
export function installationOf(driver = SIM_VIRTUAL_DRIVER): { registry: RegistryValue[]; device: DeviceInfo } {
  return {
    registry: driver === SIM_VIRTUAL_DRIVER ? RSS : CARD,
    device: { hardwareId: `root\\${driver}`, driverVersion: `${version}.0`, driverDate: '2025-01-01', provider: name },
  };
}
