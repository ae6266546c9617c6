import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isoDate } from '../properties/params';
import { closeOnError } from '../routes/driver/connect';
import type { OpenOptions } from '../routes/types';
import { checkGroups, type Installation, Simulator } from '../simulator';
import { checkReading, FOREIGN_READING, type NdisReading, VIRTUAL_READING } from '../simulator/reading';
import { SIM_VIRTUAL_DRIVER } from '../simulator/wire';
import { type Finding, LibraryError } from '../support/errors';
import { printable } from '../support/text/printable';
import { checkBoolean, checkInteger, checkOpenOptions, checkOptions, checkTimeout, show } from '../support/validate';
import { Host, SHORTEST_HANG_MS } from './host';
import { encodeImage, type Image, readImage } from './image';
import { type DriverPackage, readPackage } from './inf';
import { HostedMachine } from './machine';
import { checkSettings, type DriverSettings, typedAsInstalled } from './settings';

export interface DriverOptions extends OpenOptions {
  /** These override the defaults of the INF. */
  readonly settings?: DriverSettings;
  /** How many processors each group has. The default is `[8]`. */
  readonly processorGroups?: readonly number[];
  /** Whether a stand-in for TCP/IP is bound to the adapter, and has turned RSS on. The default is true. */
  readonly stack?: boolean;
  /** How NDIS behaves where Microsoft's pages leave it open. */
  readonly ndis?: NdisReading;
}

export interface ReopenOptions {
  /** Fails this one, from 1, of the allocations that the driver makes until its adapter is initialised. */
  readonly failAllocation?: number;
  readonly timeoutMs?: number;
  readonly unsafe?: boolean;
}

/** All that it takes to start a driver again. The files are read once, so each instance is of the same driver. */
interface Recipe extends Required<DriverOptions> {
  readonly file: string;
  readonly package: DriverPackage;
  readonly image: Image;
  readonly guid?: string;
  readonly failAllocation?: number;
}

/** The adapter of a Windows driver binary, which runs on the simulator in a confined process of its own. */
export class DriverBinary extends Simulator {
  /** What `openDriver` was given. */
  readonly binary: { readonly file: string; readonly settings: DriverSettings };
  readonly #recipe: Recipe;
  readonly #host: Host;
  readonly #machine: HostedMachine;

  /** @internal */
  constructor(machine: HostedMachine, host: Host, recipe: Recipe) {
    super(
      machine,
      { via: 'protocol', unsafe: recipe.unsafe, timeoutMs: recipe.timeoutMs },
      installedFrom(recipe, machine.guid),
    );
    this.binary = Object.freeze({ file: recipe.file, settings: recipe.settings });
    this.#recipe = recipe;
    this.#host = host;
    this.#machine = machine;
  }

  /** The rules that the driver has broken without having to be stopped, each once. Leaks show after `close`. */
  get findings(): readonly Finding[] {
    return this.#host.findings;
  }

  /** The last lines that the driver printed for the debugger. */
  get debugOutput(): readonly string[] {
    return this.#host.printed;
  }

  /** How many calls that can fail the driver made in `DriverEntry` and `MiniportInitializeEx`. */
  get allocations(): number {
    return this.#host.initialization?.allocations ?? 0;
  }

  /** The id of the process that runs the driver. */
  get pid(): number {
    return this.#host.pid;
  }

  /** A fresh instance of the same driver with the same options, whatever has become of this one. */
  reopen(options: ReopenOptions = {}): DriverBinary {
    const { failAllocation, timeoutMs, unsafe } = checkOptions(options, 'options', [
      'failAllocation',
      'timeoutMs',
      'unsafe',
    ]);
    return start({
      ...this.#recipe,
      failAllocation: failAllocation === undefined ? 0 : checkInteger(failAllocation, 'failAllocation', 1, 0x7fff_ffff),
      timeoutMs: timeoutMs === undefined ? this.#recipe.timeoutMs : checkTimeout(timeoutMs),
      unsafe: unsafe === undefined ? this.#recipe.unsafe : checkBoolean(unsafe, 'unsafe'),
    });
  }

  /** Halts the adapter and unloads the driver as `close` does, but allows it the whole timeout and throws a stop. */
  unload(): void {
    this.#machine.closeLimitMs = this.#host.hangMs;
    this.close();
    if (this.#host.standing === 'stopped') throw this.#host.stopError();
  }
}

export function openDriver(path: string | URL, options: DriverOptions = {}): DriverBinary {
  const file = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof file !== 'string' || file === '') {
    throw new TypeError(`path must be that of a .sys or .inf file, not ${show(path)}`);
  }
  const checked = checkOpenOptions(options, ['settings', 'processorGroups', 'stack', 'ndis']);
  const { settings = {}, processorGroups = [8], stack, ndis } = options;
  const given = { settings: checkSettings(settings), processorGroups: checkGroups(processorGroups) };
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    const message = `Driver binaries run on Linux x64 only, and this is ${process.platform} ${process.arch}.`;
    throw new LibraryError('ERR_DRIVER_UNSUPPORTED', message);
  }
  const driverPackage = readPackage(file);
  // The project's own .sys starts as the virtual adapter does.
  const isVirtual = driverPackage.service.toLowerCase() === SIM_VIRTUAL_DRIVER;
  return start({
    ...checked,
    ...given,
    stack: stack === undefined ? !isVirtual : checkBoolean(stack, 'stack'),
    ndis: checkReading(ndis, isVirtual ? VIRTUAL_READING : FOREIGN_READING),
    file,
    package: driverPackage,
    image: readImage(driverPackage.image),
  });
}

function installedFrom(recipe: Recipe, guid: string): Installation {
  const { registry, hardwareId = null, version = null, date, provider = null } = recipe.package;
  return {
    registry,
    settings: typedAsInstalled(recipe.settings, registry),
    device: { hardwareId, driverVersion: version, driverDate: isoDate(date), provider },
    isGuarded: false,
    start: ({ registry, settings }, { unsafe, timeoutMs }) =>
      start({
        ...recipe,
        package: { ...recipe.package, registry },
        settings,
        guid,
        unsafe,
        timeoutMs,
        failAllocation: 0,
      }),
  };
}

/** A name that fits the simulator, and is not that of its protocol driver. */
function serviceName(installed: string): string {
  const name = installed.replace(/[^\w.-]/g, '_').slice(0, 27);
  return /^(ndisoid)?$/i.test(name) ? 'miniport' : name;
}

function start(recipe: Recipe): DriverBinary {
  const { package: driverPackage, image, processorGroups, stack, ndis, guid, failAllocation = 0 } = recipe;
  const { registry } = driverPackage;
  const driver = serviceName(driverPackage.service);
  const settings = typedAsInstalled(recipe.settings, registry);
  const hangMs = Math.max(recipe.timeoutMs, SHORTEST_HANG_MS);
  const host = new Host(printable(basename(driverPackage.image)), encodeImage(image, driver, failAllocation), hangMs);
  if (image.checksumIsWrong) host.addFinding('ImageChecksum', 'the checksum is wrong, so Windows would not load it');
  const machine = HostedMachine.start({ driver, processorGroups, stack, ndis, guid, registry, settings }, host);
  return closeOnError(machine, () => new DriverBinary(machine, host, recipe));
}
