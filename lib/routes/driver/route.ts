import type { Device } from '../../ioctl/device';
import type { Deadline } from '../../support/deadline';
import type { Answer, EventSource, Exchange, Message, Transport } from '../transport';
import type { AdapterInfo, PreparedRequest, Via } from '../types';
import { Batch } from './batch';
import { DriverEvents } from './events';
import { PreparedIoctl } from './prepared';
import { Single } from './single';

export type DriverVia = Extract<Via, 'protocol' | 'miniport'>;

/** Either driver's control device, on a handle that is tied to its adapter. */
export class DriverTransport implements Transport {
  readonly events: EventSource;
  readonly #device: Device;

  constructor(
    device: Device,
    readonly via: DriverVia,
    readonly info: AdapterInfo,
    readonly openMiniport: () => Transport,
  ) {
    this.#device = device;
    this.events = new DriverEvents(device);
  }

  send(messages: readonly Message[], deadline: Deadline): Answer[] | Promise<Answer[]> {
    return this.#device.call(new Batch(messages), deadline);
  }

  sendSync(messages: readonly Message[], timeoutMs: number): Answer[] {
    return this.#device.callSync(new Batch(messages), timeoutMs);
  }

  exchange<T>(exchange: Exchange<T>, deadline: Deadline): T | Promise<T> {
    return this.#device.call(new Single(exchange), deadline);
  }

  exchangeSync<T>(exchange: Exchange<T>, timeoutMs: number): T {
    return this.#device.callSync(new Single(exchange), timeoutMs);
  }

  prepare(message: Message, timeoutMs: number): PreparedRequest {
    return new PreparedIoctl(this.#device, message, timeoutMs);
  }

  close(): void {
    this.#device.close();
  }
}
