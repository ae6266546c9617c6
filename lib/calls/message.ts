// From what a caller passes to what a transport takes.
import { NDISOID_MAX, NDISOID_PATH, NDISOID_TYPE } from '../ioctl/wire';
import type { OidDefinition } from '../oids';
import { checkOid } from '../oids/names';
import type { Message } from '../routes/transport';
import type { BatchRequest, RequestPath, RequestType, RouteOptions, WaitOptions } from '../routes/types';
import type { Deadline } from '../support/deadline';
import {
  checkBoolean,
  checkBytes,
  checkChoice,
  checkInteger,
  checkOptions,
  checkProcessor,
  checkTimeout,
  show,
} from '../support/validate';

const ROUTE_KEYS = ['path', 'processor', 'port', 'vport'] as const;
export const WAIT_KEYS = ['timeoutMs', 'signal'] as const;
export const CALL_KEYS = [...ROUTE_KEYS, ...WAIT_KEYS] as const;
const BATCH_REQUEST_KEYS = ['type', 'oid', 'input', 'outputLength', 'methodId', 'timed', ...ROUTE_KEYS] as const;
export const PREPARE_KEYS = [...BATCH_REQUEST_KEYS, 'timeoutMs'] as const;
export const REQUEST_KEYS = [...BATCH_REQUEST_KEYS, ...WAIT_KEYS] as const;

const MAX_BUFFER = NDISOID_MAX.BUFFER;
const TYPES = Object.keys(NDISOID_TYPE) as RequestType[];
const PATHS = Object.keys(NDISOID_PATH) as RequestPath[];

/** The largest that lets a batch of the greatest length do without naming one. */
const DEFAULT_OUTPUT_LENGTH = NDISOID_MAX.BATCH_DATA / NDISOID_MAX.BATCH_REQUESTS;

export const NO_INPUT = new Uint8Array(0);

/** How to read an OID so as to see the whole adapter. NDIS keeps a binding's own view on the regular path alone. */
export function queryType(definition: OidDefinition | undefined, path = definition?.path): 'query' | 'statistics' {
  return definition?.adapterView && path === 'regular' ? 'statistics' : 'query';
}

const NO_ROUTE: RouteOptions = {};

export function routeMessage(
  oid: number,
  type: RequestType,
  input: Uint8Array,
  outputLength: number,
  ownPath: RequestPath,
  { path, processor, port, vport }: RouteOptions = NO_ROUTE,
  methodId = 0,
  timed = false,
): Message {
  return {
    oid,
    type,
    input,
    outputLength,
    methodId,
    timed,
    path: path === undefined ? ownPath : checkChoice(path, 'path', PATHS),
    processor: processor === undefined ? undefined : checkProcessor(processor, 'processor'),
    port: port === undefined ? 0 : checkInteger(port, 'port'),
    vport: vport === undefined ? undefined : checkInteger(vport, 'vport'),
  };
}

/** The caller has checked which keys the request has. */
export function rawMessage(request: BatchRequest): Message {
  const { type = 'query', oid, input: given, outputLength: givenLength, methodId, timed = false } = request;
  checkChoice(type, 'type', TYPES);
  const { code, path } = checkOid(oid);
  const input = given === undefined ? NO_INPUT : checkBytes(given, 'input', MAX_BUFFER);

  let outputLength = type === 'set' ? 0 : Math.max(DEFAULT_OUTPUT_LENGTH, input.length);
  if (givenLength !== undefined) outputLength = checkInteger(givenLength, 'outputLength', 0, MAX_BUFFER);
  if (type === 'set' && outputLength > 0) throw new RangeError('outputLength must be 0 for a set, which has no output');
  if (type !== 'set' && type !== 'method' && input.length > outputLength) {
    throw new RangeError(`input has ${input.length} bytes, more than the query's outputLength of ${outputLength}`);
  }
  if (methodId !== undefined && checkInteger(methodId, 'methodId') > 0 && type !== 'method') {
    throw new TypeError(`methodId is for a method, not a ${type}`);
  }
  return routeMessage(code, type, input, outputLength, path, request, methodId, checkBoolean(timed, 'timed'));
}

export function batchMessages(requests: readonly BatchRequest[]): Message[] {
  if (!Array.isArray(requests)) throw new TypeError(`requests must be an array, not ${show(requests)}`);
  const length = checkInteger(requests.length, 'requests.length', 0, NDISOID_MAX.BATCH_REQUESTS);
  const messages: Message[] = [];
  for (let index = 0, total = 0; index < length; index++) {
    try {
      const message = rawMessage(checkOptions(requests[index], 'request', BATCH_REQUEST_KEYS));
      total += Math.max(message.input.length, message.outputLength);
      messages.push(message);
    } catch (error) {
      if (error instanceof TypeError || error instanceof RangeError) error.message += ` (in requests[${index}])`;
      throw error;
    }
    if (total > NDISOID_MAX.BATCH_DATA) {
      throw new RangeError(`requests have over ${NDISOID_MAX.BATCH_DATA} bytes of buffers, the limit of a batch`);
    }
  }
  return messages;
}

/** Throws the signal's reason if it has aborted already. */
export function checkDeadline({ timeoutMs, signal }: WaitOptions, fallback: Deadline): Deadline {
  if (timeoutMs === undefined && signal === undefined) return fallback;
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw new TypeError(`signal must be an AbortSignal, not ${show(signal)}`);
  }
  const deadline = { timeoutMs: timeoutMs === undefined ? fallback.timeoutMs : checkTimeout(timeoutMs), signal };
  signal?.throwIfAborted();
  return deadline;
}
