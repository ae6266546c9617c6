import type { Ioctl } from '../../ioctl/device';
import type { Slot } from '../../ioctl/slot';
import * as wire from '../../ioctl/wire';
import { explainTimeout } from '../timeout';
import type { Exchange } from '../transport';
import * as batch from './batch';

// V8 folds a module's own constants into the code, but looks an import up on each use.
const { Batch, readAnswer, requestOffset, writeCount, writeRequest } = batch;
const CODE = wire.IOCTL_NDISOID.REQUEST;
const { COMPLETED } = wire.NDISOID_OUTCOME;
const REQUEST = requestOffset(0);
const REPLY = REQUEST + wire.NDISOID_REQUEST.Reply;
const OUTCOME = REPLY + wire.NDISOID_REPLY.Outcome;
const DATA = requestOffset(1);

/** A batch of one, whose answer is used where it lies. It has one field, because a million of them may wait. */
export class Single<T> implements Ioctl<T> {
  constructor(private readonly exchange: Exchange<T>) {}

  get code(): number {
    return CODE;
  }

  get retryWhenBusy(): boolean {
    return true;
  }

  get inputLength(): number {
    return DATA + this.exchange.message.input.length;
  }

  get outputLength(): number {
    return DATA + this.exchange.message.outputLength;
  }

  /** One that is repeated has no input, and its output goes beside it. */
  get outputOffset(): number {
    return this.exchange.repeated ? DATA : 0;
  }

  get identity(): object | undefined {
    return this.exchange.repeated ? this.exchange.message : undefined;
  }

  write(slot: Slot): void {
    const { message } = this.exchange;
    writeCount(slot.words, 1);
    writeRequest(slot.words, REQUEST, message, DATA);
    slot.put(DATA, message.input);
  }

  read(slot: Slot): T {
    const { exchange, outputOffset: at } = this;
    const { message } = exchange;
    if (slot.error !== 0 || slot.bytes[at + OUTCOME] !== COMPLETED) new Batch([message], at > 0).assertAnswered(slot);
    return exchange.conclude(
      readAnswer(slot.words, at + REPLY, message, undefined),
      slot,
      at + DATA,
      message.outputLength,
    );
  }

  explain(error: unknown): unknown {
    return explainTimeout(error, [this.exchange.message]);
  }
}
