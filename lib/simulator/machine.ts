import { loadBinding } from '../ioctl/addon';
import { Device, systemError } from '../ioctl/device';
import { type Slot, Win32 } from '../ioctl/slot';
import { closeOnError, connect } from '../routes/driver/connect';
import type { DriverVia } from '../routes/driver/route';
import type { Transport } from '../routes/transport';
import { goneError, LibraryError } from '../support/errors';
import { formatGuid, parseGuid } from '../support/guid';
import {
  IOCTL_SIM,
  SIM_ADAPTER_ADDED as ADDED,
  SIM_ADD_ADAPTER as ADD,
  SIM_COMMAND as COMMAND,
  SIM_COMMANDS,
  SIM_COMMAND_RESULT as RESULT,
  SIM_MACHINE_DEVICE,
  SIM_SETTING as SETTING,
  SIM_STATE,
  SIM_VIRTUAL_DRIVER,
} from './wire';

export type SimulatorState = keyof typeof SIM_STATE;

export interface Hardware {
  readonly processorGroups: readonly number[];
  /** The test build has further drivers. */
  readonly driver?: string;
  readonly guid?: string;
  /** What the driver finds in its registry key. */
  readonly settings?: Readonly<Record<string, number>>;
}

// A transition waits for the adapter's requests, and an injected fault can hold one for a minute.
const TRANSITION_TIMEOUT_MS = 120_000;

/** A simulated machine with one adapter, which lives until this is closed. */
export class Machine {
  readonly guid: string;
  readonly #binding = loadBinding();
  readonly #device: Device;
  readonly #id: number;

  constructor(hardware: Hardware) {
    const native = this.#binding.openSimulated(SIM_MACHINE_DEVICE, 0);
    if (typeof native === 'number') throw systemError('Starting the simulator', native);
    const device = new Device(native);
    [this.#id, this.guid] = closeOnError(device, () => addAdapter(device, hardware));
    this.#device = device;
  }

  connect(via: DriverVia, unsafe: boolean): Transport {
    this.#device.assertOpen();
    const opener = (name: string) => {
      const native = this.#binding.openSimulated(name, this.#id);
      // Whatever can still send a request must keep the machine from being collected, which would halt the adapter.
      return typeof native === 'number' ? native : Object.assign(native, { machine: this });
    };
    return connect(opener, via, { guid: this.guid, name: 'sim', unsafe });
  }

  /** Returns the state that the command leaves. */
  command(name: keyof typeof SIM_COMMANDS): SimulatorState {
    const write = ({ view }: Slot) => {
      view.setUint32(COMMAND.Adapter, this.#id, true);
      view.setUint32(COMMAND.Command, SIM_COMMANDS[name], true);
      view.setUint32(COMMAND.Argument, 0, true);
    };
    const read = ({ view, error }: Slot) => ({ error, state: view.getUint32(RESULT.State, true) });
    const ioctl = { code: IOCTL_SIM.COMMAND, inputLength: COMMAND.size, outputLength: RESULT.size, write, read };
    const { error, state } = this.#device.callSync(ioctl, TRANSITION_TIMEOUT_MS);
    if (error === 0) return (Object.keys(SIM_STATE) as SimulatorState[]).find((key) => SIM_STATE[key] === state)!;
    if (error === Win32.notFound && name === 'STATE') return 'halted';

    const action = name.toLowerCase().replace('_', ' ');
    if (error === Win32.notFound) throw goneError(`It cannot ${action}.`);
    if (error !== Win32.invalidDeviceState) throw systemError(`The simulator's ${action}`, error);
    throw new LibraryError('ERR_INVALID_STATE', `The adapter cannot ${action} while it is ${this.command('STATE')}.`);
  }

  close(): void {
    this.#device.close();
  }
}

function addAdapter(device: Device, hardware: Hardware): [id: number, guid: string] {
  const { processorGroups, driver = SIM_VIRTUAL_DRIVER, guid, settings = {} } = hardware;
  const write = ({ view, bytes }: Slot) => {
    bytes.fill(0, 0, ADD.size);
    bytes.write(driver, ADD.Driver, 'latin1');
    if (guid !== undefined) bytes.set(parseGuid(guid)!, ADD.Guid);
    view.setUint32(ADD.GroupCount, processorGroups.length, true);
    bytes.set(processorGroups, ADD.GroupSizes);
    view.setUint32(ADD.SettingCount, Object.keys(settings).length, true);
    Object.entries(settings).forEach(([name, value], index) => {
      const at = ADD.Settings + index * SETTING.size;
      bytes.write(name, at + SETTING.Name, 'latin1');
      view.setUint32(at + SETTING.Value, value, true);
    });
  };
  const read = ({ view, bytes, error }: Slot): [number, string] => {
    if (error !== 0) throw systemError('Adding the simulated adapter', error);
    return [view.getUint32(ADDED.Adapter, true), formatGuid(bytes, ADDED.Guid)];
  };
  const ioctl = { code: IOCTL_SIM.ADD_ADAPTER, inputLength: ADD.size, outputLength: ADDED.size, write, read };
  return device.callSync(ioctl, TRANSITION_TIMEOUT_MS);
}
