import type { Answer, EventReport, EventSource, Message, Transport } from '../routes/transport';
import type { AdapterInfo, PreparedRequest, Via } from '../routes/types';
import { hasCode } from '../support/errors';
import type { Host } from './host';

/** The route to a driver in a host, on which a stop is an error that says so, and the adapter is then gone. */
export class HostedTransport implements Transport {
  readonly via: Via;
  readonly info: AdapterInfo;
  readonly events: EventSource;
  readonly #inner: Transport;
  readonly #host: Host;

  constructor(inner: Transport, host: Host) {
    this.via = inner.via;
    this.info = Object.freeze({ ...inner.info, name: host.name });
    this.events = hostedEvents(inner.events!, host);
    this.#inner = inner;
    this.#host = host;
  }

  send(...call: Parameters<Transport['send']>): Answer[] | Promise<Answer[]> {
    const [messages] = call;
    const before = this.#host.standing;
    const answers = this.#host.attempt(() => this.#inner.send(...call), messages);
    if (!(answers instanceof Promise)) return answers;
    return answers.catch((error) => Promise.reject(this.#host.explain(error, before, messages)));
  }

  sendSync(...call: Parameters<Transport['sendSync']>): Answer[] {
    return this.#host.attempt(() => this.#inner.sendSync(...call), call[0]);
  }

  prepare(message: Message, timeoutMs: number): PreparedRequest {
    const prepared = this.#inner.prepare!(message, timeoutMs);
    const run = prepared.run.bind(prepared);
    const messages = [message];
    return Object.assign(prepared, { run: () => this.#host.attempt(run, messages) });
  }

  close(): void {
    this.#inner.close();
  }
}

function hostedEvents(inner: EventSource, host: Host): EventSource {
  const read = (timeoutMs: number): EventReport | undefined => {
    let report: EventReport | undefined;
    try {
      report = inner.read(timeoutMs);
    } catch (error) {
      if (!hasCode(error, 'ERR_SYSTEM')) throw error;
      host.distrust('the process that ran it sent malformed indications');
    }
    // Those that came before the stop are still delivered.
    return !report?.indications.length && host.ended ? { indications: [], dropped: 0, gone: true } : report;
  };
  return { read, listen: (callback) => inner.listen(callback), interrupt: () => inner.interrupt() };
}
