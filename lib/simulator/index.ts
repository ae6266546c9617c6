import { Adapter } from '../adapter/adapter';
import { closeOnError } from '../routes/driver/connect';
import type { OpenOptions } from '../routes/types';
import { LibraryError } from '../support/errors';
import { checkChoice, checkInteger, checkOpenOptions, show } from '../support/validate';
import { cardHardware, type CardOptions } from './cards';
import type { Installed } from './configuration';
import { Machine, type SimulatorState } from './machine';
import { checkReading, FOREIGN_READING, type NdisReading, VIRTUAL_READING } from './reading';
import type { DriverStop } from './stop';
import { SIM_MAX } from './wire';

export interface SimulatorHandleOptions extends OpenOptions {
  /** The default is `protocol`, which is the route to real hardware. */
  readonly via?: 'protocol' | 'miniport';
}

export interface SimulatorOptions extends SimulatorHandleOptions, CardOptions {
  /** How many processors each group has. The default is `[8]`. */
  readonly processorGroups?: readonly number[];
  /** How NDIS behaves where Microsoft's pages leave it open. */
  readonly ndis?: NdisReading;
}

type CheckedOptions = Required<SimulatorHandleOptions>;

/** @internal */
export type Installation = Installed<Simulator, CheckedOptions>;

function configurationOf(machine: Machine, options: CheckedOptions, installation: Installation | undefined) {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  const { configure, installedHere } = require('./configuration') as typeof import('./configuration');
  installation ??= installedHere(machine, (fresh, checked: CheckedOptions) => new Simulator(fresh, checked));
  return configure(machine, installation, options);
}

/** An adapter whose drivers run on the simulator. Each transition is over when its method returns. */
export class Simulator extends Adapter {
  readonly #machine: Machine;
  readonly #installation: Installation | undefined;

  /** @internal */
  constructor(machine: Machine, options: CheckedOptions, installation?: Installation) {
    super(machine.connect(options.via, options.unsafe), options.timeoutMs, () =>
      configurationOf(machine, options, installation),
    );
    this.#installation = installation;
    this.#machine = machine;
  }

  get state(): SimulatorState {
    return this.#machine.command('STATE');
  }

  /** Why a stand-in card stopped, if it has. It is then gone. */
  get stop(): DriverStop | undefined {
    return this.#machine.stop;
  }

  /** How many requests, of any handle, the simulator's NDIS has ended without handing their OID to the driver. */
  get ndisAnswers(): number {
    return this.#machine.ndisAnswers;
  }

  /** Another handle on the same adapter, as a second program would have. */
  open(options: SimulatorHandleOptions = {}): Adapter {
    const checked = checkHandleOptions(options, []);
    const { via, unsafe, timeoutMs } = checked;
    checkRoute(via, this.info.virtual);
    const configuration = () => configurationOf(this.#machine, checked, this.#installation);
    return new Adapter(this.#machine.connect(via, unsafe), timeoutMs, configuration);
  }

  pause(): void {
    this.#machine.command('PAUSE');
  }

  restart(): void {
    this.#machine.command('RESTART');
  }

  reset(): void {
    this.#machine.command('RESET');
  }

  sleep(): void {
    this.#machine.command('SLEEP');
  }

  wake(): void {
    this.#machine.command('WAKE');
  }

  surpriseRemove(): void {
    this.#machine.command('SURPRISE_REMOVE');
  }

  /** Tells the driver that Windows is shutting down. No request reaches it through NDIS afterwards. */
  shutdown(): void {
    this.#machine.command('SHUTDOWN');
  }

  halt(): void {
    this.#machine.command('HALT');
  }

  /** Also halts the adapter, so other handles on it find it gone. */
  override close(): void {
    super.close();
    this.#machine.close();
  }
}

export function openSimulator(options: SimulatorOptions = {}): Simulator {
  const checked = checkHandleOptions(options, ['processorGroups', 'card', 'queues', 'stack', 'ndis']);
  const { processorGroups = [8] } = options;
  const card = cardHardware(options);
  checkRoute(checked.via, !card);
  const ndis = checkReading(options.ndis, card ? FOREIGN_READING : VIRTUAL_READING);
  const machine = new Machine({ ...card, processorGroups: checkGroups(processorGroups), ndis });
  return closeOnError(machine, () => new Simulator(machine, checked));
}

function checkHandleOptions(options: SimulatorOptions, others: (keyof SimulatorOptions)[]): CheckedOptions {
  const checked = checkOpenOptions(options, ['via', ...others]);
  const { via = 'protocol' } = options;
  return { ...checked, via: checkChoice(via, 'via', ['protocol', 'miniport'] as const) };
}

function checkRoute(via: CheckedOptions['via'], isVirtual: boolean): void {
  if (via === 'protocol' || isVirtual) return;
  throw new LibraryError('ERR_NOT_VIRTUAL', 'Only the virtual adapter has the miniport route. Leave out via.');
}

/** @internal */
export function checkGroups(groups: unknown): number[] {
  if (!Array.isArray(groups)) throw new TypeError(`processorGroups must be an array, not ${show(groups)}`);
  const length = checkInteger(groups.length, 'processorGroups.length', 1, SIM_MAX.GROUPS);
  return Array.from({ length }, (_, i) => checkInteger(groups[i], `processorGroups[${i}]`, 1, SIM_MAX.GROUP_SIZE));
}
