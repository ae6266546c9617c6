import { type Ioctl, systemError } from '../../ioctl/device';
import type { Slot } from '../../ioctl/slot';
import * as wire from '../../ioctl/wire';
import { oidLabel } from '../../oids/names';
import { goneError, LibraryError } from '../../support/errors';
import type { Answer, Message, Verdict } from '../transport';
import { unsafeError } from '../unsafe';

// V8 folds a module's own constants into the code, but looks an import up on each use.
const { NDISOID_BATCH: BATCH, NDISOID_OUTCOME: OUTCOME, NDISOID_REPLY: REPLY, NDISOID_REQUEST: REQUEST } = wire;
const { NDISOID_REPLY_ASLEEP, NDISOID_REPLY_GONE, NDISOID_REPLY_OVERRUN } = wire;
const { NDISOID_REQUEST_PINNED, NDISOID_REQUEST_TIMED, NDISOID_REQUEST_VPORT } = wire;
const { alignTo8, IOCTL_NDISOID, NDISOID_PATH, NDISOID_TYPE } = wire;

/** Where the request with this index starts. One past the last is where the data starts. */
export function requestOffset(index: number): number {
  return BATCH.size + index * REQUEST.size;
}

const FIRST_REPLY = requestOffset(0) + REQUEST.Reply;

function regionSize({ input, outputLength }: Message): number {
  return alignTo8(Math.max(input.length, outputLength));
}

/** The IOCTL that carries one request or many. */
export class Batch implements Ioctl<Answer[]> {
  readonly code = IOCTL_NDISOID.REQUEST;
  readonly retryWhenBusy = true;
  readonly inputLength: number;
  readonly outputLength: number;
  readonly outputOffset: number;

  /** One that is `repeated` has its output beside its input rather than over it. */
  constructor(
    readonly messages: readonly Message[],
    repeated = false,
  ) {
    let data = requestOffset(messages.length);
    let inputEnd = data;
    let outputEnd = data;
    for (const message of messages) {
      inputEnd = data + message.input.length;
      outputEnd = data + message.outputLength;
      data += regionSize(message);
    }
    this.inputLength = inputEnd;
    this.outputLength = outputEnd;
    this.outputOffset = repeated ? alignTo8(inputEnd) : 0;
  }

  write(slot: Slot): void {
    const { words } = slot;
    writeCount(words, this.messages.length);
    let at = requestOffset(0);
    let data = requestOffset(this.messages.length);
    for (const message of this.messages) {
      writeRequest(words, at, message, data);
      slot.put(data, message.input);
      at += REQUEST.size;
      data += regionSize(message);
    }
  }

  read(slot: Slot): Answer[] {
    this.assertAnswered(slot);
    const { messages, outputOffset } = this;
    let at = outputOffset + FIRST_REPLY;
    let data = outputOffset + requestOffset(messages.length);
    const answers: Answer[] = [];
    for (const message of messages) {
      answers.push(readAnswer(slot.words, at, message, slot.copy(data, message.outputLength)));
      at += REQUEST.size;
      data += regionSize(message);
    }
    return answers;
  }

  /** Throws unless every request has an NDIS status. */
  assertAnswered({ view, error }: Slot): void {
    if (error !== 0) throw systemError('Sending the request', error);
    let allSent = true;
    for (let index = 0; index < this.messages.length; index++) {
      const at = this.outputOffset + requestOffset(index) + REQUEST.Reply;
      const outcome = view.getUint8(at + REPLY.Outcome);
      if (outcome === OUTCOME.COMPLETED || outcome === OUTCOME.ASLEEP) continue;
      // The request that stopped the batch can come after those that it kept from being sent.
      if (outcome === OUTCOME.NOT_SENT) allSent = false;
      else throw outcomeError(this.messages[index]!, outcome, view.getUint8(at + REPLY.Flags));
    }
    if (!allSent) throw new LibraryError('ERR_SYSTEM', 'The driver ended the batch before it had sent every request.');
  }
}

export function writeCount(words: Uint32Array, count: number): void {
  words[BATCH.Count >> 2] = count;
  words[BATCH.Reserved >> 2] = 0;
}

// Looking a name up in an object costs more than these comparisons, once several names have been seen.
const { query: QUERY, set: SET, method: METHOD, statistics: STATISTICS } = NDISOID_TYPE;
const { regular: REGULAR, direct: DIRECT, synchronous: SYNCHRONOUS } = NDISOID_PATH;
const typeCode = (type: Message['type']): number =>
  type === 'query' ? QUERY : type === 'set' ? SET : type === 'method' ? METHOD : STATISTICS;
const pathCode = (path: Message['path']): number =>
  path === 'regular' ? REGULAR : path === 'direct' ? DIRECT : SYNCHRONOUS;

/** In whole words, which takes half the time. Type, Path and Flags share one, and the processor's fields another. */
export function writeRequest(words: Uint32Array, at: number, message: Message, dataOffset: number): void {
  const { processor, vport } = message;
  const flags =
    (processor ? NDISOID_REQUEST_PINNED : 0) |
    (vport === undefined ? 0 : NDISOID_REQUEST_VPORT) |
    (message.timed ? NDISOID_REQUEST_TIMED : 0);
  words[(at + REQUEST.Oid) >> 2] = message.oid;
  words[(at + REQUEST.Type) >> 2] = typeCode(message.type) | (pathCode(message.path) << 8) | (flags << 16);
  words[(at + REQUEST.MethodId) >> 2] = message.methodId;
  words[(at + REQUEST.Port) >> 2] = message.port;
  words[(at + REQUEST.VPort) >> 2] = vport ?? 0;
  words[(at + REQUEST.ProcessorGroup) >> 2] = processor ? processor.group | (processor.number << 16) : 0;
  words[(at + REQUEST.DataOffset) >> 2] = dataOffset;
  words[(at + REQUEST.InputLength) >> 2] = message.input.length;
  words[(at + REQUEST.OutputLength) >> 2] = message.outputLength;
}

/** Flags is the byte after Outcome. */
export function readAnswer<Output>(
  words: Uint32Array,
  at: number,
  message: Message,
  output: Output,
): Verdict & { output: Output } {
  return {
    statusCode: words[(at + REPLY.Status) >> 2]!,
    output,
    bytesRead: words[(at + REPLY.BytesRead) >> 2]!,
    bytesWritten: words[(at + REPLY.BytesWritten) >> 2]!,
    bytesNeeded: words[(at + REPLY.BytesNeeded) >> 2]!,
    requestId: words[(at + REPLY.RequestId) >> 2]!,
    overrun: ((words[(at + REPLY.Outcome) >> 2]! >> 8) & NDISOID_REPLY_OVERRUN) !== 0,
    elapsedNs: message.timed ? words[(at + REPLY.ElapsedNs) >> 2]! : undefined,
  };
}

function outcomeError(message: Message, outcome: number, flags: number): Error {
  const { oid: code, type, processor } = message;
  const oid = oidLabel(code);
  const unknown = `Whether ${oid} took effect is unknown.`;
  switch (outcome) {
    case OUTCOME.GONE:
      return goneError(`${oid} was not sent.`, oid);
    case OUTCOME.UNSAFE:
      return unsafeError(message, flags);
    case OUTCOME.FORBIDDEN:
      return new LibraryError(
        'ERR_OID_FORBIDDEN',
        `A ${type} of ${oid} is never sent: it carries kernel pointers, belongs to Windows, or must not fail.`,
        { oid },
      );
    case OUTCOME.NO_PROCESSOR:
      return new RangeError(`processor ${processor?.group}:${processor?.number} is not active, so nothing was sent`);
  }
  if (flags & NDISOID_REPLY_GONE) return goneError(unknown, oid);
  if (flags & NDISOID_REPLY_ASLEEP) {
    return new LibraryError('ERR_ADAPTER_ASLEEP', `The adapter went to sleep before it answered. ${unknown}`, { oid });
  }
  return new LibraryError('ERR_SYSTEM', `Windows cancelled the request. ${unknown}`, { oid });
}
