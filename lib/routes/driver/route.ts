import type { Device } from '../../ioctl/device';
import type { Deadline } from '../../support/deadline';
import type { Answer, EventSource, Message, Transport } from '../transport';
import type { AdapterInfo, PreparedRequest, Via } from '../types';
import { Batch } from './batch';
import { DriverEvents } from './events';
import { PreparedIoctl } from './prepared';

export type DriverVia = Extract<Via, 'protocol' | 'miniport'>;

/** Either driver's control device, on a handle that is tied to its adapter. */
export class DriverTransport implements Transport {
  readonly events: EventSource;
  readonly #device: Device;
  #last: Batch | undefined;

  constructor(
    device: Device,
    readonly via: DriverVia,
    readonly info: AdapterInfo,
  ) {
    this.#device = device;
    this.events = new DriverEvents(device);
  }

  send(messages: readonly Message[], deadline: Deadline, lendOutput?: boolean): Answer[] | Promise<Answer[]> {
    return this.#device.call(this.#batchOf(messages, lendOutput), deadline);
  }

  sendSync(messages: readonly Message[], timeoutMs: number, lendOutput?: boolean): Answer[] {
    return this.#device.callSync(this.#batchOf(messages, lendOutput), timeoutMs);
  }

  prepare(message: Message, timeoutMs: number): PreparedRequest {
    return new PreparedIoctl(this.#device, message, timeoutMs);
  }

  close(): void {
    this.#device.close();
  }

  /** A loop of typed queries passes the same messages each time, and the same batch finds its slot filled in. */
  #batchOf(messages: readonly Message[], lendOutput = false): Batch {
    if (!lendOutput) return new Batch(messages);
    return this.#last?.messages === messages ? this.#last : (this.#last = new Batch(messages, true));
  }
}
