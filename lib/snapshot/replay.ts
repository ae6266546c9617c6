import { Adapter } from '../adapter/adapter';
import { findDefinition, statusInfo } from '../oids';
import { NDIS_STATUS_SUCCESS, oidLabel } from '../oids/names';
import type { Answer, Message, Transport } from '../routes/transport';
import type { AdapterInfo, OpenOptions, Processor } from '../routes/types';
import { processorKey, processorName } from '../rss/processors';
import { closedError } from '../support/deadline';
import { type ErrorCode, LibraryError } from '../support/errors';
import { printable } from '../support/text/printable';
import { checkOpenOptions } from '../support/validate';
import { replayConfiguration } from './configuration';
import { byCode, bytesOf, compact, isReply } from './entries';
import { readSnapshot } from './file';
import type { RecordedError, RecordedReply, Snapshot, SnapshotEntry, SnapshotSource } from './types';

/** The errors that concern one query. A file cannot make a script think that, say, its handle was closed. */
const REPLAYED: readonly ErrorCode[] = [
  'ERR_ACCESS_DENIED',
  'ERR_BUFFER_TOO_SMALL',
  'ERR_OID_FORBIDDEN',
  'ERR_SYSTEM',
  'ERR_TIMEOUT',
];

const WHY_SKIPPED = new Map([
  ['untyped', "Its layout is unknown, so dump queries it only with --all or --oid (the options 'all' and 'oids')."],
  ['acts', "By its name it acts, so dump queries it only with --oid (the option 'oids')."],
  ['stopped', 'The dump ended before it had an answer.'],
  ['redacted', 'Redaction left out its bytes, whose meaning is unknown.'],
]);

const frozen = (processors: readonly Processor[]) => Object.freeze(processors.map((cpu) => Object.freeze({ ...cpu })));

function notRecorded(code: number, how: string, advice = ''): LibraryError {
  const oid = oidLabel(code);
  return new LibraryError('ERR_NOT_RECORDED', `The snapshot has no answer to ${oid}${how}. ${advice}`.trim(), { oid });
}

/** How a query differs from the one that was recorded, in ways that could change the answer. */
function departure({ path, port, vport, input }: Message, recorded: SnapshotEntry): string | undefined {
  if (path !== (recorded.path ?? 'regular')) return ` on the ${path} path`;
  if (port !== 0 || vport !== undefined) return ' for a port';
  return input.some((byte) => byte !== 0) ? ' with input' : undefined;
}

function recordedError({ code, error }: RecordedError): LibraryError {
  const oid = oidLabel(code);
  const replayed = REPLAYED.find((known) => known === error.code) ?? 'ERR_QUERY_FAILED';
  const said = replayed === 'ERR_TIMEOUT' ? 'The adapter did not answer in time.' : printable(error.message);
  return new LibraryError(replayed, `As recorded: ${said}`, compact({ oid, win32Error: error.win32Error }));
}

/** A 64-bit counter also answers a 32-bit query, with its low half. */
function answersHalf(code: number, length: number): boolean {
  const layout = findDefinition(code)?.query;
  return length === 8 && layout?.kind === 'integer' && layout.size === 8 && layout.minSize === 4;
}

function recordedAnswer(entry: RecordedReply, room: number): Answer {
  const { code, statusCode, bytesNeeded = 0, overrun } = entry;
  const length = entry.data.length / 2;
  const answer = (statusCode: number, size: number, bytesNeeded: number) => {
    const output = bytesOf({ ...entry, data: entry.data.slice(0, size * 2) });
    return { statusCode, output, bytesRead: 0, bytesWritten: size, bytesNeeded };
  };
  if (length <= room) {
    const whole = answer(statusCode, length, bytesNeeded);
    return { ...whole, bytesWritten: entry.bytesWritten ?? length, overrun };
  }
  if (statusCode !== NDIS_STATUS_SUCCESS) return answer(statusCode, room, bytesNeeded);
  if (room >= 4 && answersHalf(code, length)) return answer(statusCode, 4, length);
  return answer(statusInfo('NDIS_STATUS_BUFFER_TOO_SHORT')!.code, 0, length);
}

class SnapshotTransport implements Transport {
  readonly via = 'snapshot';
  readonly info: AdapterInfo;
  closed = false;
  readonly #entries: Map<number, SnapshotEntry>;

  constructor(readonly snapshot: Snapshot) {
    const { adapter } = snapshot;
    const processors = { processors: frozen(adapter.processors), rssProcessors: frozen(adapter.rssProcessors) };
    this.info = Object.freeze({ ...adapter, ...processors });
    this.#entries = byCode(snapshot);
  }

  send(messages: readonly Message[]): Answer[] {
    // As with a driver, the whole batch is checked before any of it is answered.
    for (const message of messages) this.#check(message);
    return messages.map((message) => this.#answer(message));
  }

  sendSync(messages: readonly Message[]): Answer[] {
    return this.send(messages);
  }

  close(): void {
    this.closed = true;
  }

  #check({ oid: code, type, timed, processor }: Message): void {
    if (type === 'set' || type === 'method') {
      const oid = oidLabel(code);
      const message = `A ${type} request for ${oid} needs a live adapter: a snapshot can only be queried.`;
      throw new LibraryError('ERR_READ_ONLY', message, { oid });
    }
    if (timed) throw new LibraryError('ERR_UNSUPPORTED', 'A snapshot cannot time a request.', { oid: oidLabel(code) });
    if (processor && !this.info.processors.some((cpu) => processorKey(cpu) === processorKey(processor))) {
      throw new RangeError(`processor ${processorName(processor)} is not among those that the snapshot records`);
    }
  }

  #answer(message: Message): Answer {
    const { oid } = message;
    const entry = this.#entries.get(oid);
    if (!entry) throw notRecorded(oid, '', "To record it, give dump --oid (the option 'oids').");
    if ('skipped' in entry) throw notRecorded(oid, '', WHY_SKIPPED.get(entry.skipped));
    const how = departure(message, entry);
    if (how) throw notRecorded(oid, how, `It was recorded as a plain query, on the ${entry.path ?? 'regular'} path.`);
    if (!isReply(entry)) throw recordedError(entry);
    return recordedAnswer(entry, message.outputLength);
  }
}

const replays = new WeakMap<Adapter, SnapshotTransport>();

export function openSnapshot(source: SnapshotSource, options: OpenOptions = {}): Adapter {
  const { timeoutMs } = checkOpenOptions(options, []);
  const transport = new SnapshotTransport(readSnapshot(source));
  const nic = new Adapter(transport, timeoutMs, () => replayConfiguration(transport.snapshot));
  replays.set(nic, transport);
  return nic;
}

/** A copy of what an adapter replays, or nothing for a live one. */
export function recordingOf(nic: Adapter): Snapshot | undefined {
  const transport = replays.get(nic);
  if (transport?.closed) throw closedError();
  return transport && structuredClone(transport.snapshot);
}
