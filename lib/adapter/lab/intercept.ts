import { inspect } from 'node:util';
import { NDISOID_PATH, NDISOID_TYPE } from '../../ioctl/wire';
import { decodeAt, encode, encodeWith, findDefinition, isDefinition, layoutOf, type OidDefinition } from '../../oids';
import { checkOid, checkStatus, NDIS_STATUS_SUCCESS, oidLabel } from '../../oids/names';
import type { Fault, RequestType } from '../../routes/types';
import { hasCode, LibraryError } from '../../support/errors';
import { checkInteger, checkOptions, show } from '../../support/validate';
import { OidError } from '../../calls/oid-error';
import type { Channel } from './channel';
import { checkFault, FAULT_FIELDS, reworded, ruleError } from './fault';
import type { InterceptAnswer, InterceptedOid, InterceptedRequest, InterceptHandler, InterceptOptions } from './types';
import { NDIS_STATUS_LAB_HELD, NDISOID_LAB_HELD as HELD, NDISOID_LAB_MAX as MAX } from './wire';

/** Well inside both the default timeout of a call and the 12 seconds that Driver Verifier allows. */
const DEFAULT_TIMEOUT_MS = 5000;
const TYPES = Object.keys(NDISOID_TYPE) as RequestType[];

/** One OID's requests, on their way from the adapter to a handler and back. The driver sees that each ends once. */
export class Interception {
  readonly code: number;
  readonly #name: string;
  readonly #definition: OidDefinition | undefined;
  readonly #handler: InterceptHandler;
  readonly #timeoutMs: number;
  readonly #onError: (error: unknown) => void;

  constructor(oid: InterceptedOid, handler: InterceptHandler, options: InterceptOptions) {
    this.code = checkOid(oid).code;
    this.#definition = isDefinition(oid) ? oid : findDefinition(this.code);
    this.#name = this.#definition?.name ?? oidLabel(this.code);
    this.#handler = checkFunction(handler, 'handler');
    const { timeoutMs = DEFAULT_TIMEOUT_MS, onError } = checkOptions(options, 'options', ['timeoutMs', 'onError']);
    this.#timeoutMs = checkInteger(timeoutMs, 'timeoutMs', 1, MAX.DELAY_MS);
    this.#onError = onError === undefined ? (error) => this.#warn(error) : checkFunction(onError, 'onError');
  }

  /** Returns the function that stops it, to be called once. */
  start(channel: Channel): () => void {
    const id = this.#register(channel);
    const stopListening = channel.listen(({ statusCode, requestId, data }) => {
      if (statusCode === NDIS_STATUS_LAB_HELD && requestId === id) void this.#serve(channel, data);
    });
    return () => {
      stopListening();
      unlessOver(() => channel.send('INTERCEPT', [this.code, 0]));
    };
  }

  #register(channel: Channel): number | undefined {
    const oid = this.#name;
    try {
      return channel.send('INTERCEPT', [this.code, this.#timeoutMs]).requestId;
    } catch (error) {
      if (!(error instanceof OidError)) throw error;
      switch (error.code) {
        case 'NDIS_STATUS_INVALID_DATA':
          throw new RangeError(
            `${oid} can never be intercepted: it is for power or injection, or only comes on the synchronous path`,
            { cause: error },
          );
        case 'NDIS_STATUS_NOT_SUPPORTED':
          throw ruleError('This timeoutMs', `it holds a request for over ${MAX.SAFE_DELAY_MS} ms`, oid);
        case 'NDIS_STATUS_INVALID_STATE':
          throw new LibraryError('ERR_INVALID_STATE', `${oid} is intercepted already. Stop that first.`, { oid });
        case 'NDIS_STATUS_RESOURCES':
          throw reworded(error, `The virtual adapter intercepts ${MAX.INTERCEPTS} OIDs, which is its limit. Stop one.`);
        default:
          throw error;
      }
    }
  }

  async #serve(channel: Channel, held: Buffer): Promise<void> {
    const complete = (fault: Omit<Fault, 'oid'>) => {
      const bytes = encode('OID_LAB_INJECT', checkFault({ oid: this.code, ...fault }, MAX.HELD_DATA));
      unlessOver(() => channel.send('ANSWER', [held.readUInt32LE(HELD.Ticket)], bytes));
    };
    try {
      const request = this.#readRequest(held);
      const { type } = request;
      const answer = await this.#handler.call(undefined, request);
      complete(answer === undefined ? {} : this.#toFault(answer, type));
    } catch (error) {
      complete({ status: 'NDIS_STATUS_FAILURE' });
      this.#onError.call(undefined, this.#explain(error));
    }
  }

  #readRequest(held: Buffer): InterceptedRequest {
    const type = TYPES[held.readUInt32LE(HELD.Type)]!;
    const input = held.subarray(HELD.size);
    return {
      oid: this.#name,
      type,
      path: held.readUInt32LE(HELD.Path) === NDISOID_PATH.direct ? 'direct' : 'regular',
      port: held.readUInt32LE(HELD.Port),
      methodId: held.readUInt32LE(HELD.MethodId),
      input,
      inputLength: held.readUInt32LE(HELD.InputLength),
      outputLength: held.readUInt32LE(HELD.OutputLength),
      value: this.#decodeInput(type, input),
    };
  }

  #decodeInput(type: RequestType, input: Buffer): unknown {
    const definition = this.#definition;
    if ((type !== 'set' && type !== 'method') || !definition?.[type]) return undefined;
    const view = new DataView(input.buffer, input.byteOffset, input.length);
    try {
      return decodeAt(definition.name, layoutOf(definition, 'input', type), view, 0, input.length);
    } catch (error) {
      if (hasCode(error, 'ERR_DECODE')) return undefined;
      throw error;
    }
  }

  #toFault(answer: InterceptAnswer, type: RequestType): Omit<Fault, 'oid'> {
    const { status = 0, value, ...rest } = checkOptions(answer, 'answer', [...FAULT_FIELDS, 'value']);
    if (value !== undefined && rest.data !== undefined) throw new TypeError('answer has both a value and data');
    const data = value === undefined ? rest.data : this.#encodeResult(type, value);
    // With a status, a fault would cut data that does not fit, rather than ask for more room.
    const sizesItself = data !== undefined && checkStatus(status) === NDIS_STATUS_SUCCESS;
    return { ...rest, data, status: sizesItself ? undefined : status };
  }

  #encodeResult(type: RequestType, value: unknown): Buffer {
    const kind = type === 'statistics' ? 'query' : type;
    if (kind === 'set') throw new TypeError('answer has a value, but a set has no result');
    if (!this.#definition?.[kind]) {
      throw new TypeError(`answer has a value, but a ${kind} of ${this.#name} has no layout. Give data instead`);
    }
    return encodeWith(layoutOf(this.#definition, 'output', kind), value);
  }

  /** Rewords the driver's refusal of an answer. */
  #explain(error: unknown): unknown {
    if (!(error instanceof OidError) || error.oid !== 'OID_LAB_ANSWER') return error;
    if (error.code === 'NDIS_STATUS_INVALID_DATA') return new RangeError('answer cannot be NDIS_STATUS_PENDING');
    return ruleError('This answer', 'it claims more bytes than it has, or promises an indication', this.#name);
  }

  #warn(error: unknown): void {
    const message = `The handler for ${this.#name} failed, so its request got NDIS_STATUS_FAILURE.`;
    process.emitWarning(message, { code: 'NDIS_OID_INTERCEPT', detail: inspect(error) });
  }
}

function checkFunction<T>(value: T, name: string): T {
  if (typeof value !== 'function') throw new TypeError(`${name} must be a function, not ${show(value)}`);
  return value;
}

/** There is nothing left to do for a request that the driver has ended itself, or once the adapter or handle is gone. */
function unlessOver(action: () => void): void {
  try {
    action();
  } catch (error) {
    const ended = error instanceof OidError && /_(INVALID_STATE|NOT_ACCEPTED)$/.test(error.code);
    if (!ended && !hasCode(error, 'ERR_CLOSED') && !hasCode(error, 'ERR_ADAPTER_GONE')) throw error;
  }
}
