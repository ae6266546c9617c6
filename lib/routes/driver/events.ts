import type { Device } from '../../ioctl/device';
import { type Slot, Win32 } from '../../ioctl/slot';
import {
  alignTo8,
  IOCTL_NDISOID,
  NDISOID_EVENTS as EVENTS,
  NDISOID_EVENTS_GONE,
  NDISOID_INDICATION as INDICATION,
  NDISOID_MIN_EVENT_BUFFER,
} from '../../ioctl/wire';
import { LibraryError } from '../../support/errors';
import type { EventReport, EventSource, RawIndication } from '../transport';

/** Asking again at once would spin for as long as the cause of a failure lasts. */
const PAUSE_AFTER_FAILURE_MS = 50;

/** The one IOCTL with which a handle waits for events. */
export class DriverEvents implements EventSource {
  readonly #device: Device;
  #slot: Slot | undefined;
  #started = false;
  #listening = false;
  #failed = false;
  #pausing = false;

  constructor(device: Device) {
    this.#device = device;
  }

  read(timeoutMs: number): EventReport | undefined {
    const slot = this.#start();
    if (!slot.wait(timeoutMs)) return undefined;
    this.#started = this.#listening = false;
    this.#failed = slot.error !== 0 && slot.error !== Win32.cancelled;
    // It fails when it is cancelled, or when memory is short. Either way the events stay in the driver's queue.
    return slot.error === 0 ? readReport(slot) : { indications: [], dropped: 0, gone: false };
  }

  listen(callback: () => void): void {
    if (this.#listening) return;
    if (this.#failed) return this.#pause(callback);
    this.#listening = true;
    const slot = this.#start();
    if (slot.pending) slot.native.notify(callback);
    else setImmediate(callback);
  }

  interrupt(): void {
    this.#slot?.native.cancel();
  }

  #pause(callback: () => void): void {
    if (this.#pausing) return;
    this.#pausing = true;
    setTimeout(() => {
      this.#pausing = this.#failed = false;
      callback();
    }, PAUSE_AFTER_FAILURE_MS).unref();
  }

  #start(): Slot {
    const slot = (this.#slot ??= this.#device.createSlot(NDISOID_MIN_EVENT_BUFFER));
    if (!this.#started) {
      slot.describe(IOCTL_NDISOID.EVENTS, 0, slot.size, 0);
      slot.start();
      this.#started = true;
    }
    return slot;
  }
}

function readReport(slot: Slot): EventReport {
  const word = (offset: number) => slot.view.getUint32(offset, true);
  const indications: RawIndication[] = [];
  for (let at: number = EVENTS.size; indications.length < word(EVENTS.Count);) {
    // A driver binary shares its process with the protocol driver, and can forge this.
    const room = slot.returned - at - INDICATION.size;
    if (room < 0 || word(at + INDICATION.DataLength) > room) {
      throw new LibraryError('ERR_SYSTEM', 'The driver reported more indications than it sent.');
    }
    const data = slot.copy(at + INDICATION.size, word(at + INDICATION.DataLength));
    indications.push({
      statusCode: word(at + INDICATION.Status),
      port: word(at + INDICATION.Port),
      requestId: word(at + INDICATION.RequestId),
      data,
      originalLength: word(at + INDICATION.OriginalLength),
    });
    at += INDICATION.size + alignTo8(data.length);
  }
  return { indications, dropped: word(EVENTS.Dropped), gone: (word(EVENTS.Flags) & NDISOID_EVENTS_GONE) !== 0 };
}
