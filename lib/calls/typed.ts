import * as codec from '../oids/codec';
import * as names from '../oids/names';
import { statusName } from '../oids/status';
import { explained, explainTimeout } from '../routes/timeout';
import type { Exchange, LentMemory, Message, Verdict } from '../routes/transport';
import type { Deadline } from '../support/deadline';
import { hasCode } from '../support/errors';
import type { Indications } from './indications';
import { OidError } from './oid-error';
import type { Plan } from './plan';
import { nextOutputLength, resizedInput, TOO_SMALL } from './sizing';

// V8 folds a module's own constants into the code, but looks an import up on each use.
const { decodeAt } = codec;
const { NDIS_STATUS_INDICATION_REQUIRED, NDIS_STATUS_SUCCESS } = names;

export interface Recovering<T> extends Exchange<T> {
  /** Takes the place of `conclude` when the route has no NDIS status to give. */
  recover?(error: unknown): T;
}

interface Carrier {
  indicationsFor(message: Message): Indications | undefined;
  exchange<T>(exchange: Recovering<T>, deadline: Deadline): T | Promise<T>;
  exchangeSync<T>(exchange: Recovering<T>, timeoutMs: number): T;
}

const FIRST_ATTEMPT: readonly number[] = [];

/** One attempt at a typed call. It ends in a value, in another attempt, or in the indication that has the value. */
export class TypedCall implements Recovering<unknown> {
  constructor(
    private readonly carrier: Carrier,
    private readonly plan: Plan,
    readonly message: Message,
    private readonly deadline: Deadline,
    private readonly blocking: boolean,
    /** The lengths of the attempts before this one. */
    private readonly refused = FIRST_ATTEMPT,
  ) {}

  get repeated(): boolean {
    return this.message === this.plan.unrouted;
  }

  /** Gives a promise only if it has to wait. */
  send(): unknown {
    const { carrier, deadline } = this;
    return this.blocking ? carrier.exchangeSync(this, deadline.timeoutMs) : carrier.exchange(this, deadline);
  }

  conclude(verdict: Verdict, memory: LentMemory, start: number, length: number): unknown {
    if (verdict.statusCode !== NDIS_STATUS_SUCCESS) return this.goOn(verdict);
    const { bytesWritten } = verdict;
    const claimed = bytesWritten === 0 && this.plan.inPlace ? this.message.input.length : bytesWritten;
    return this.valueAt(memory.view, start, start + Math.min(claimed, length));
  }

  /** Throws the error, unless it is a route's way of asking for a larger buffer. */
  recover(error: unknown): unknown {
    const retry = hasCode(error, 'ERR_BUFFER_TOO_SMALL') && this.resizedQuery(0);
    if (!retry) throw error;
    return retry.send();
  }

  private valueAt(view: DataView, start: number, end: number): unknown {
    const { kind, name, layout } = this.plan;
    return kind === 'set' ? undefined : decodeAt(name, layout, view, start, end);
  }

  private goOn(verdict: Verdict): unknown {
    const { plan, message } = this;
    if (TOO_SMALL.includes(statusName(verdict.statusCode))) {
      const retry = plan.kind === 'set' ? this.resizedSet(verdict) : this.resizedQuery(verdict.bytesNeeded);
      if (retry) return retry.send();
    }
    const indications = verdict.statusCode === NDIS_STATUS_INDICATION_REQUIRED && this.carrier.indicationsFor(message);
    if (!indications) throw new OidError(plan.kind, plan.name, verdict);
    return this.awaitIndication(indications, verdict.requestId!);
  }

  private awaitIndication(indications: Indications, requestId: number): unknown {
    const { message, deadline } = this;
    const valueIn = ({ buffer, byteOffset, length }: Buffer) =>
      this.valueAt(new DataView(buffer, byteOffset, length), 0, length);
    if (!this.blocking) return explained(indications.expect(requestId, deadline), [message]).then(valueIn);
    try {
      return valueIn(indications.expectSync(requestId, deadline.timeoutMs));
    } catch (error) {
      throw explainTimeout(error, [message]);
    }
  }

  /** A method is never repeated: it may have acted before it found its output too small. */
  private resizedQuery(bytesNeeded: number): TypedCall | undefined {
    if (this.plan.kind !== 'query') return undefined;
    const refused = [...this.refused, this.message.outputLength];
    const outputLength = nextOutputLength(refused, bytesNeeded);
    return outputLength === undefined ? undefined : this.changed({ outputLength }, refused);
  }

  /** Once, and only if the adapter read nothing, so that nothing can take effect twice. */
  private resizedSet({ bytesRead, bytesNeeded }: Verdict): TypedCall | undefined {
    if (this.refused.length > 0 || bytesRead > 0) return undefined;
    const input = resizedInput(this.plan.layout, this.message.input, bytesNeeded);
    return input && this.changed({ input }, [this.message.input.length]);
  }

  private changed(change: Partial<Message>, refused: readonly number[]): TypedCall {
    const { carrier, plan, message, deadline, blocking } = this;
    return new TypedCall(carrier, plan, { ...message, ...change }, deadline, blocking, refused);
  }
}
