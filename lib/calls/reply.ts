import { statusName } from '../oids';
import { NDIS_STATUS_SUCCESS } from '../oids/names';
import type { Answer, Exchange, LentMemory, Message, Verdict } from '../routes/transport';
import type { Reply } from '../routes/types';

class AdapterReply implements Reply {
  readonly ok;
  readonly status;
  readonly statusCode;
  readonly data;
  readonly bytesRead;
  readonly bytesWritten;
  readonly bytesNeeded;
  readonly requestId;
  readonly overrun;
  declare readonly elapsedNs?: number;
  readonly #output: Buffer;

  constructor(verdict: Verdict, output: Buffer) {
    const { statusCode, bytesWritten } = verdict;
    this.ok = statusCode === NDIS_STATUS_SUCCESS;
    this.status = this.ok ? 'NDIS_STATUS_SUCCESS' : statusName(statusCode);
    this.statusCode = statusCode;
    this.data = bytesWritten < output.length ? output.subarray(0, bytesWritten) : output;
    this.bytesRead = verdict.bytesRead;
    this.bytesWritten = bytesWritten;
    this.bytesNeeded = verdict.bytesNeeded;
    this.requestId = verdict.requestId ?? 0;
    this.overrun = verdict.overrun ?? false;
    if (verdict.elapsedNs !== undefined) this.elapsedNs = verdict.elapsedNs;
    this.#output = output;
  }

  static wholeOutput(reply: Reply): Buffer {
    return #output in reply ? reply.#output : reply.data;
  }
}

export function toReply(answer: Answer): Reply {
  return new AdapterReply(answer, answer.output);
}

/** A raw request, whose reply is whatever the adapter says. */
export class RawExchange implements Exchange<Reply> {
  constructor(readonly message: Message) {}

  conclude(verdict: Verdict, memory: LentMemory, start: number, length: number): Reply {
    return new AdapterReply(verdict, memory.copy(start, length));
  }
}

/** All of a reply's output buffer. Real cards put their verdicts on RSS moves there, and leave BytesWritten at zero. */
export const { wholeOutput } = AdapterReply;
