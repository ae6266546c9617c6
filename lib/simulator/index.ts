import { Adapter } from '../adapter/adapter';
import { closeOnError } from '../routes/driver/connect';
import type { OpenOptions } from '../routes/types';
import { checkChoice, checkInteger, checkOpenOptions, show } from '../support/validate';
import { Machine, type SimulatorState } from './machine';
import { SIM_MAX } from './wire';

export interface SimulatorHandleOptions extends OpenOptions {
  /** The default is `protocol`, which is the route to real hardware. */
  readonly via?: 'protocol' | 'miniport';
}

export interface SimulatorOptions extends SimulatorHandleOptions {
  /** How many processors each group has. The default is `[8]`. */
  readonly processorGroups?: readonly number[];
}

type CheckedOptions = Required<SimulatorHandleOptions>;

/** The virtual adapter, with its drivers running in this process. Each transition is over when its method returns. */
export class Simulator extends Adapter {
  readonly #machine: Machine;

  /** @internal */
  constructor(machine: Machine, { via, unsafe, timeoutMs }: CheckedOptions) {
    super(machine.connect(via, unsafe), timeoutMs);
    this.#machine = machine;
  }

  get state(): SimulatorState {
    return this.#machine.command('STATE');
  }

  /** Another handle on the same adapter, as a second program would have. */
  open(options: SimulatorHandleOptions = {}): Adapter {
    const { via, unsafe, timeoutMs } = checkHandleOptions(options, []);
    return new Adapter(this.#machine.connect(via, unsafe), timeoutMs);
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
  const checked = checkHandleOptions(options, ['processorGroups']);
  const { processorGroups = [8] } = options;
  const machine = new Machine({ processorGroups: checkGroups(processorGroups) });
  return closeOnError(machine, () => new Simulator(machine, checked));
}

function checkHandleOptions(options: SimulatorOptions, others: (keyof SimulatorOptions)[]): CheckedOptions {
  const checked = checkOpenOptions(options, ['via', ...others]);
  const { via = 'protocol' } = options;
  return { ...checked, via: checkChoice(via, 'via', ['protocol', 'miniport'] as const) };
}

function checkGroups(groups: unknown): number[] {
  if (!Array.isArray(groups)) throw new TypeError(`processorGroups must be an array, not ${show(groups)}`);
  const length = checkInteger(groups.length, 'processorGroups.length', 1, SIM_MAX.GROUPS);
  return Array.from({ length }, (_, i) => checkInteger(groups[i], `processorGroups[${i}]`, 1, SIM_MAX.GROUP_SIZE));
}
