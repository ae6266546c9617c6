// The route that needs no driver. Windows turns an adapter's refusal into a Win32 error, from which the NDIS status
// cannot be recovered, so success is the only status that this route ever reports.
import { Device, type Ioctl, systemError } from '../ioctl/device';
import { Win32 } from '../ioctl/slot';
import { win32Label } from '../oids';
import { NDIS_STATUS_SUCCESS, oidLabel } from '../oids/names';
import { countDown, type Deadline } from '../support/deadline';
import { goneError, LibraryError } from '../support/errors';
import { show } from '../support/validate';
import type { ListedAdapter } from './adapters';
import type { Answer, Message, Transport } from './transport';
import type { AdapterInfo } from './types';
import { refuseFatalQuery } from './unsafe';
import { openAdapterDevice } from './windows';

const IOCTL_NDIS_QUERY_GLOBAL_STATS = 0x00170002;
const OUTPUT_OFFSET = 8;

// Microsoft does not document which error a short buffer gives. These are ERROR_BAD_LENGTH, ERROR_INSUFFICIENT_BUFFER,
// ERROR_MORE_DATA, ERROR_NDIS_INVALID_LENGTH and ERROR_NDIS_BUFFER_TOO_SHORT.
const TOO_SMALL = [24, 122, 234, 0x80340014, 0x80340016];
// ERROR_DEV_NOT_EXIST, ERROR_DELETE_PENDING, ERROR_NO_SUCH_DEVICE, ERROR_DEVICE_NOT_CONNECTED, ERROR_DEVICE_REMOVED.
const GONE = [55, 303, 433, 1167, 1617];

/** The remedy tells how to get a route that can do more. */
export function openSystemRoute(adapter: ListedAdapter, remedy: string, unsafe = false): Transport {
  const { name, guid, index, mac, virtual } = adapter;
  const native = openAdapterDevice(guid);
  if (typeof native === 'number') throw openError(name, native);
  const info = Object.freeze({ name, guid, index, mac, virtual, processors: [], rssProcessors: [] });
  return new SystemTransport(new Device(native), info, remedy, !unsafe && !virtual);
}

class SystemTransport implements Transport {
  readonly via = 'system';
  readonly #device: Device;
  readonly #remedy: string;
  readonly #guarded: boolean;

  constructor(
    device: Device,
    readonly info: AdapterInfo,
    remedy: string,
    guarded: boolean,
  ) {
    this.#guarded = guarded;
    this.#device = device;
    this.#remedy = remedy;
  }

  async send(messages: readonly Message[], { timeoutMs, signal }: Deadline): Promise<Answer[]> {
    const timeLeft = countDown(timeoutMs);
    const answers: Answer[] = [];
    for (const query of this.#queries(messages)) {
      signal?.throwIfAborted();
      answers.push(await this.#device.call(query, { timeoutMs: timeLeft(), signal }));
    }
    return answers;
  }

  sendSync(messages: readonly Message[], timeoutMs: number): Answer[] {
    const timeLeft = countDown(timeoutMs);
    return this.#queries(messages).map((query) => this.#device.callSync(query, timeLeft()));
  }

  close(): void {
    this.#device.close();
  }

  /** Refuses the whole batch before any of it is sent. */
  #queries(messages: readonly Message[]): Ioctl<Answer>[] {
    for (const message of messages) {
      const oid = oidLabel(message.oid);
      if (message.type === 'set' || message.type === 'method') {
        const problem = `A ${message.type} request for ${oid} needs the driver: the system route can only query.`;
        throw new LibraryError('ERR_READ_ONLY', `${problem} ${this.#remedy}`, { oid });
      }
      const feature = driverFeature(message);
      if (feature) {
        const problem = `This query of ${oid} needs the driver: the system route cannot ${feature}.`;
        throw new LibraryError('ERR_UNSUPPORTED', `${problem} ${this.#remedy}`, { oid });
      }
      if (this.#guarded) refuseFatalQuery(message);
    }
    return messages.map((message) => this.#query(message));
  }

  #query({ oid, outputLength }: Message): Ioctl<Answer> {
    return {
      code: IOCTL_NDIS_QUERY_GLOBAL_STATS,
      inputLength: 4,
      outputOffset: OUTPUT_OFFSET,
      outputLength,
      write({ bytes }) {
        // The adapter gets this very memory, and must not find the last answer in it.
        bytes.fill(0, 0, OUTPUT_OFFSET + outputLength).writeUInt32LE(oid);
      },
      read: (slot) => {
        if (slot.error !== 0) throw queryError(oidLabel(oid), slot.error, this.#remedy);
        const output = slot.copy(OUTPUT_OFFSET, Math.min(slot.returned, outputLength));
        return { statusCode: NDIS_STATUS_SUCCESS, output, bytesRead: 0, bytesWritten: slot.returned, bytesNeeded: 0 };
      },
    };
  }
}

/** What a query asks for that only a driver can do. */
function driverFeature({ path, processor, port, vport, input, timed }: Message): string | undefined {
  if (path !== 'regular') return `use the ${path} path`;
  if (processor) return 'choose a processor';
  if (port !== 0 || vport !== undefined) return 'address a port';
  if (input.length > 0) return 'pass input';
  return timed ? 'time a request' : undefined;
}

function openError(name: string, win32Error: number): LibraryError {
  if (win32Error === Win32.accessDenied) {
    const message = `Windows denies access to ${show(name)}. Use an elevated prompt.`;
    return new LibraryError('ERR_ACCESS_DENIED', message, { win32Error });
  }
  if ([Win32.fileNotFound, Win32.pathNotFound, ...GONE].includes(win32Error)) {
    const message = `${show(name)} is listed, but has no device. Enable it, or plug it in.`;
    return new LibraryError('ERR_ADAPTER_NOT_FOUND', message, { win32Error });
  }
  return systemError(`Opening ${show(name)}`, win32Error);
}

function queryError(oid: string, win32Error: number, remedy: string): LibraryError {
  if (GONE.includes(win32Error)) return goneError(`${oid} was not answered.`, oid);
  const details = { oid, win32Error };
  if (win32Error === Win32.accessDenied) {
    return new LibraryError('ERR_ACCESS_DENIED', `Windows denies access to ${oid}. Use an elevated prompt.`, details);
  }
  const failure = `The query of ${oid} failed with Win32 error ${win32Label(win32Error)}`;
  if (TOO_SMALL.includes(win32Error)) {
    return new LibraryError('ERR_BUFFER_TOO_SMALL', `${failure}: it needs a larger outputLength.`, details);
  }
  const message = `${failure}. The adapter may not support it; only the driver can report the NDIS status. ${remedy}`;
  return new LibraryError('ERR_QUERY_FAILED', message, details);
}
