import { statusName } from '../oids';
import type { DriverVia } from '../routes/driver/route';
import type { Transport } from '../routes/transport';
import { type Hardware, Machine, type SimulatorState } from '../simulator/machine';
import type { DriverStop } from '../simulator/stop';
import { hasCode, LibraryError } from '../support/errors';
import { type Host, SHORTEST_HANG_MS } from './host';
import { HostedTransport } from './transport';

/** A simulated machine that lives in a host, with the binary's adapter. */
export class HostedMachine extends Machine {
  /** How long the driver may take to halt and unload. */
  closeLimitMs = SHORTEST_HANG_MS;
  readonly #host: Host;
  #closed = false;

  private constructor(hardware: Hardware, host: Host) {
    super(hardware, (name, adapterId) => host.open(name, adapterId));
    this.#host = host;
  }

  /** Loads the driver and starts its adapter. On failure the host is gone. */
  static start(hardware: Hardware, host: Host): HostedMachine {
    try {
      return host.attempt(() => new HostedMachine(hardware, host));
    } catch (error) {
      host.kill();
      throw hasCode(error, 'ERR_SYSTEM') ? refusal(host) : error;
    }
  }

  override get stop(): DriverStop | undefined {
    return this.#host.stop;
  }

  override get ndisAnswers(): number {
    return this.#host.attempt(() => super.ndisAnswers);
  }

  override connect(via: DriverVia, unsafe: boolean): Transport {
    try {
      return new HostedTransport(
        this.#host.attempt(() => super.connect(via, unsafe)),
        this.#host,
      );
    } catch (error) {
      if (!hasCode(error, 'ERR_ADAPTER_NOT_FOUND') || this.command('STATE') === 'halted') throw error;
      const message = `${this.#host.name} cannot be run: the protocol driver does not bind to its adapter.`;
      throw new LibraryError('ERR_DRIVER_UNSUPPORTED', message, { findings: this.#host.findings });
    }
  }

  override command(name: Parameters<Machine['command']>[0]): SimulatorState {
    if (name === 'STATE' && !this.#closed && this.#host.ended) return 'halted';
    return this.#host.attempt(() => super.command(name));
  }

  /** Halts the adapter and unloads the driver, for what that shows, and then ends the host. */
  override close(): void {
    if (this.#closed) return;
    this.#closed = true;
    super.close();
    this.#host.settle(this.closeLimitMs);
    this.#host.kill();
  }
}

/** For a driver that did not stop, and did not start either. */
function refusal({ name, initialization, findings }: Host): LibraryError {
  if (!initialization || initialization.status === 0) {
    const reason = initialization ? 'its adapter did not start' : 'its DriverEntry registers no miniport';
    return new LibraryError('ERR_DRIVER_UNSUPPORTED', `${name} cannot be run: ${reason}.`, { findings });
  }
  const { routine, status, detail: failedImport } = initialization;
  const cause = failedImport ? `${failedImport} was made to fail.` : 'It may need hardware, its INF or other settings.';
  const message = `${name} did not start: ${routine} failed with ${statusName(status)}. ${cause}`;
  return new LibraryError('ERR_DRIVER_UNSUPPORTED', message, { rule: 'InitializationFailed', findings });
}
