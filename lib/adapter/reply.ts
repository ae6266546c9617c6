import { statusName } from '../oids';
import { NDIS_STATUS_SUCCESS } from '../oids/names';
import type { Answer } from '../routes/transport';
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

  constructor(answer: Answer) {
    this.ok = answer.statusCode === NDIS_STATUS_SUCCESS;
    this.status = statusName(answer.statusCode);
    this.statusCode = answer.statusCode;
    this.data = answer.output.subarray(0, answer.bytesWritten);
    this.bytesRead = answer.bytesRead;
    this.bytesWritten = answer.bytesWritten;
    this.bytesNeeded = answer.bytesNeeded;
    this.requestId = answer.requestId ?? 0;
    this.overrun = answer.overrun ?? false;
    if (answer.elapsedNs !== undefined) this.elapsedNs = answer.elapsedNs;
    this.#output = answer.output;
  }

  static wholeOutput(reply: Reply): Buffer {
    return #output in reply ? reply.#output : reply.data;
  }
}

export function toReply(answer: Answer): Reply {
  return new AdapterReply(answer);
}

/** All of a reply's output buffer. Real cards put their verdicts on RSS moves there, and leave BytesWritten at zero. */
export const { wholeOutput } = AdapterReply;
