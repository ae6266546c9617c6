import { type Device, waitFor } from '../../ioctl/device';
import type { Slot } from '../../ioctl/slot';
import { NDISOID_OUTCOME, NDISOID_REPLY as REPLY, NDISOID_REQUEST } from '../../ioctl/wire';
import { explainTimeout } from '../timeout';
import type { Message } from '../transport';
import type { PreparedRequest } from '../types';
import { Batch, requestOffset } from './batch';

const { COMPLETED } = NDISOID_OUTCOME;
const { Outcome, Status } = REPLY;

/** It has a slot to itself, so a run has nothing to write first. */
export class PreparedIoctl implements PreparedRequest {
  readonly data: Buffer;
  readonly #device: Device;
  readonly #batch: Batch;
  readonly #timeoutMs: number;
  readonly #slot: Slot;
  readonly #reply: DataView;

  constructor(device: Device, message: Message, timeoutMs: number) {
    const batch = new Batch([message], true);
    const output = batch.outputOffset;
    const slot = device.createSlot(output + batch.outputLength);
    batch.write(slot);
    slot.describe(batch.code, batch.inputLength, batch.outputLength, output);

    const { buffer, byteOffset } = slot.view;
    this.data = slot.bytes.subarray(output + requestOffset(1));
    this.#reply = new DataView(buffer, byteOffset + output + requestOffset(0) + NDISOID_REQUEST.Reply, REPLY.size);
    this.#device = device;
    this.#batch = batch;
    this.#timeoutMs = timeoutMs;
    this.#slot = slot;
  }

  run(): number {
    const slot = this.#slot;
    // Still pending after a timeout, until its cancellation is seen.
    if (slot.pending) this.#wait(false);
    slot.start();
    if (slot.error !== 0 || this.#reply.getUint8(Outcome) !== COMPLETED) this.#finishSlowly();
    return this.#reply.getUint32(Status, true);
  }

  get bytesRead(): number {
    return this.#reply.getUint32(REPLY.BytesRead, true);
  }

  get bytesWritten(): number {
    return this.#reply.getUint32(REPLY.BytesWritten, true);
  }

  get bytesNeeded(): number {
    return this.#reply.getUint32(REPLY.BytesNeeded, true);
  }

  get elapsedNs(): number {
    return this.#reply.getUint32(REPLY.ElapsedNs, true);
  }

  #finishSlowly(): void {
    this.#device.assertOpen();
    this.#wait(true);
    this.#batch.assertAnswered(this.#slot);
  }

  #wait(retryWhenBusy: boolean): void {
    try {
      waitFor(this.#slot, this.#timeoutMs, retryWhenBusy);
    } catch (error) {
      throw explainTimeout(error, this.#batch.messages);
    }
  }
}
