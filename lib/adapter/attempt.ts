import { NDIS_STATUS_INDICATION_REQUIRED, NDIS_STATUS_SUCCESS } from '../oids/names';
import { explained, explainTimeout } from '../routes/timeout';
import type { Exchange, LentMemory, Message, Verdict } from '../routes/transport';
import type { Deadline } from '../support/deadline';
import type { Indications } from './indications';
import type { TypedCall } from './typed';

export interface Recovering<T> extends Exchange<T> {
  /** Takes the place of `conclude` when the route has no NDIS status to give. */
  recover?(error: unknown): T;
}

interface Carrier {
  indicationsFor(message: Message): Indications | undefined;
  exchange<T>(exchange: Recovering<T>, deadline: Deadline): T | Promise<T>;
  exchangeSync<T>(exchange: Recovering<T>, timeoutMs: number): T;
}

/** A typed call on its way: to a value, to another attempt, or to the indication that has the value. */
export class Attempt implements Recovering<unknown> {
  constructor(
    private readonly carrier: Carrier,
    private readonly call: TypedCall,
    private readonly deadline: Deadline,
    private readonly blocking: boolean,
  ) {}

  get message(): Message {
    return this.call.message;
  }

  send(): unknown {
    const { carrier, deadline } = this;
    return this.blocking ? carrier.exchangeSync(this, deadline.timeoutMs) : carrier.exchange(this, deadline);
  }

  conclude(verdict: Verdict, memory: LentMemory, start: number, length: number): unknown {
    if (verdict.statusCode !== NDIS_STATUS_SUCCESS) return this.goOn(verdict);
    return this.call.result(verdict.bytesWritten, memory.view, start, length);
  }

  recover(error: unknown): unknown {
    return this.sendInstead(this.call.retryAfterError(error));
  }

  private sendInstead(call: TypedCall): unknown {
    return new Attempt(this.carrier, call, this.deadline, this.blocking).send();
  }

  private goOn(verdict: Verdict): unknown {
    const { call, deadline } = this;
    const retry = call.retryAfter(verdict);
    if (retry) return this.sendInstead(retry);
    const indications = this.carrier.indicationsFor(call.message);
    if (verdict.statusCode !== NDIS_STATUS_INDICATION_REQUIRED || !indications) throw call.refusal(verdict);
    const requestId = verdict.requestId!;
    if (!this.blocking) {
      return explained(indications.expect(requestId, deadline), [call.message]).then((data) => call.indicated(data));
    }
    try {
      return call.indicated(indications.expectSync(requestId, deadline.timeoutMs));
    } catch (error) {
      throw explainTimeout(error, [call.message]);
    }
  }
}
