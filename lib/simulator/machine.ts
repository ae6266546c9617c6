import { loadBinding, type NativeDevice } from '../ioctl/addon';
import { Device, systemError } from '../ioctl/device';
import { type Slot, Win32 } from '../ioctl/slot';
import { statusName } from '../oids';
import { closeOnError, connect } from '../routes/driver/connect';
import type { DriverVia } from '../routes/driver/route';
import type { Transport } from '../routes/transport';
import { goneError, LibraryError } from '../support/errors';
import { formatGuid, parseGuid } from '../support/guid';
import { simulatedStacks } from '../rss/stack';
import { CARDS, stackSettings } from './cards';
import { type NdisReading, readingSettings } from './reading';
import { type DriverStop, stoppedError, throwOnStop } from './stop';
import { encodeRegistry, type RegistryValue, type Setting } from './registry';
import {
  IOCTL_SIM,
  SIM_ADAPTER_ADDED as ADDED,
  SIM_ADD_ADAPTER as ADD,
  SIM_COMMAND as COMMAND,
  SIM_COMMANDS,
  SIM_COMMAND_RESULT as RESULT,
  SIM_MACHINE_DEVICE,
  SIM_MAX,
  SIM_REPORT as REPORT,
  SIM_STATE,
  SIM_VIRTUAL_DRIVER,
} from './wire';

export type SimulatorState = keyof typeof SIM_STATE;

export interface Hardware {
  readonly processorGroups: readonly number[];
  /** The test build has further drivers. */
  readonly driver?: string;
  readonly guid?: string;
  readonly ndis?: NdisReading;
  /** Binds a stand-in for TCP/IP, which sets a packet filter and turns RSS on. */
  readonly stack?: boolean;
  /** What the driver finds in its registry key. */
  readonly settings?: Readonly<Record<string, Setting>>;
  /** What its INF has written, which `settings` override. */
  readonly registry?: readonly RegistryValue[];
}

/** Opens one of the simulator's devices, on the processors of the adapter with this id. A number is a Win32 error. */
export type SimulatedOpener = (name: string, adapterId: number) => NativeDevice | number;

function inThisProcess(): SimulatedOpener {
  const binding = loadBinding();
  return (name, adapterId) => binding.openSimulated(name, adapterId);
}

const NDIS_STATUS_NOT_SUPPORTED = 0xc00000bb;
const ERROR_GEN_FAILURE = 31;

// A transition waits for the adapter's requests, and an injected fault can hold one for a minute.
const TRANSITION_TIMEOUT_MS = 120_000;

/** A simulated machine with one adapter, which lives until this is closed. */
export class Machine {
  readonly guid: string;
  readonly #open: SimulatedOpener;
  readonly #isCard: boolean;
  readonly #device: Device;
  readonly #id: number;
  #stop: DriverStop | undefined;
  #closed = false;

  constructor(
    readonly hardware: Hardware,
    open = inThisProcess(),
  ) {
    const native = open(SIM_MACHINE_DEVICE, 0);
    if (typeof native === 'number') throw systemError('Starting the simulator', native);
    const device = new Device(native);
    const settings = {
      ...stackSettings(hardware.stack),
      ...readingSettings(hardware.ndis ?? {}),
      ...hardware.settings,
    };
    [this.#id, this.guid] = closeOnError(device, () => addAdapter(device, { ...hardware, settings }));
    this.#device = device;
    this.#open = open;
    this.#isCard = CARDS.some((card) => card === hardware.driver);
  }

  /** Why the card stopped, if it has. Finding that out halts it. */
  get stop(): DriverStop | undefined {
    if (this.#stop || !this.#isCard || this.#closed) return this.#stop;
    this.#stop = this.#report()?.stop;
    if (this.#stop) this.#command('HALT');
    return this.#stop;
  }

  get closed(): boolean {
    return this.#closed;
  }

  get ndisAnswers(): number {
    const report = this.#report();
    if (!report) throw goneError('Its NDIS has no more to tell.');
    return report.ndisAnswers;
  }

  connect(via: DriverVia, unsafe: boolean): Transport {
    this.#device.assertOpen();
    const opener = (name: string) => {
      const native = this.#open(name, this.#id);
      // Whatever can still send a request must keep the machine from being collected, which would halt the adapter.
      return typeof native === 'number' ? native : Object.assign(native, { machine: this });
    };
    const name = this.#isCard ? `sim:${this.hardware.driver}` : 'sim';
    const transport = connect(opener, via, { guid: this.guid, name, unsafe });
    if (this.hardware.stack) simulatedStacks.add(transport.info);
    return this.#isCard ? throwOnStop(transport, () => this.stop) : transport;
  }

  /** Returns the state that the command leaves. */
  command(name: keyof typeof SIM_COMMANDS): SimulatorState {
    const stoppedBefore = this.stop;
    const state = this.#command(name);
    if (this.stop && !stoppedBefore) throw stoppedError(this.stop, `the ${actionOf(name)}`);
    return state;
  }

  close(): void {
    this.#closed = true;
    this.#device.close();
  }

  #command(name: keyof typeof SIM_COMMANDS): SimulatorState {
    const write = ({ view }: Slot) => {
      view.setUint32(COMMAND.Adapter, this.#id, true);
      view.setUint32(COMMAND.Command, SIM_COMMANDS[name], true);
      view.setUint32(COMMAND.Argument, 0, true);
    };
    const read = ({ view, error }: Slot) => ({
      error,
      state: view.getUint32(RESULT.State, true),
      status: view.getUint32(RESULT.Result, true),
    });
    const ioctl = { code: IOCTL_SIM.COMMAND, inputLength: COMMAND.size, outputLength: RESULT.size, write, read };
    const { error, state, status } = this.#device.callSync(ioctl, TRANSITION_TIMEOUT_MS);
    if (error === 0 && status !== 0 && (name === 'RESTART' || name === 'RESET')) throw refusal(name, status);
    if (error === 0) return (Object.keys(SIM_STATE) as SimulatorState[]).find((key) => SIM_STATE[key] === state)!;
    if (error === Win32.notFound && name === 'STATE') return 'halted';

    const action = actionOf(name);
    if (error === Win32.notFound) throw goneError(`It cannot ${action}.`);
    if (error !== Win32.invalidDeviceState) throw systemError(`The simulator's ${action}`, error);
    throw new LibraryError('ERR_INVALID_STATE', `The adapter cannot ${action} while it is ${this.command('STATE')}.`);
  }

  /** Nothing once the adapter has halted. */
  #report(): { ndisAnswers: number; stop: DriverStop | undefined } | undefined {
    const write = ({ view }: Slot) => view.setUint32(0, this.#id, true);
    const read = ({ view, bytes, error }: Slot) => {
      if (error === Win32.notFound) return undefined;
      if (error !== 0) throw systemError("Reading the simulator's report", error);
      const text = (start: number, end: number) => bytes.toString('latin1', start, end).split('\0')[0]!;
      const stop = Object.freeze({ rule: text(REPORT.Rule, REPORT.Detail), detail: text(REPORT.Detail, REPORT.size) });
      return { ndisAnswers: view.getUint32(REPORT.NdisAnswers, true), stop: stop.rule === '' ? undefined : stop };
    };
    const ioctl = { code: IOCTL_SIM.REPORT, inputLength: 4, outputLength: REPORT.size, write, read };
    return this.#device.callSync(ioctl, TRANSITION_TIMEOUT_MS);
  }
}

function refusal(command: string, status: number): LibraryError {
  if (command === 'RESET' && status === NDIS_STATUS_NOT_SUPPORTED) {
    return new LibraryError('ERR_UNSUPPORTED', 'The driver cannot be reset: it has no handler for that, or declined.');
  }
  return new LibraryError(
    'ERR_INVALID_STATE',
    `The driver failed the ${actionOf(command)} with ${statusName(status)}.`,
  );
}

const actionOf = (command: string) => command.toLowerCase().replace('_', ' ');

function additionError(win32Error: number): LibraryError {
  if (win32Error === Win32.busy) {
    const message = `This process has ${SIM_MAX.ADAPTERS} simulators open, which is the limit for one kind of adapter.`;
    return new LibraryError('ERR_SYSTEM', `${message} Close one first.`, { win32Error });
  }
  if (win32Error !== ERROR_GEN_FAILURE) return systemError('Adding the simulated adapter', win32Error);
  return new LibraryError('ERR_SYSTEM', 'The driver would not start the adapter. It may have refused a setting.', {
    win32Error,
  });
}

function addAdapter(device: Device, hardware: Hardware): [id: number, guid: string] {
  const { processorGroups, driver = SIM_VIRTUAL_DRIVER, guid } = hardware;
  const registry = encodeRegistry(hardware.registry, hardware.settings);
  const write = ({ view, bytes }: Slot) => {
    bytes.fill(0, 0, ADD.size);
    bytes.write(driver, ADD.Driver, 'latin1');
    if (guid !== undefined) bytes.set(parseGuid(guid)!, ADD.Guid);
    view.setUint32(ADD.GroupCount, processorGroups.length, true);
    bytes.set(processorGroups, ADD.GroupSizes);
    view.setUint32(ADD.RegistryLength, registry.length, true);
    bytes.set(registry, ADD.size);
  };
  const read = ({ view, bytes, error }: Slot): [number, string] => {
    if (error !== 0) throw additionError(error);
    return [view.getUint32(ADDED.Adapter, true), formatGuid(bytes, ADDED.Guid)];
  };
  const ioctl = {
    code: IOCTL_SIM.ADD_ADAPTER,
    inputLength: ADD.size + registry.length,
    outputLength: ADDED.size,
    write,
    read,
  };
  return device.callSync(ioctl, TRANSITION_TIMEOUT_MS);
}
