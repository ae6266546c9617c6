import { EventEmitter } from 'node:events';
import { NDIS_STATUS_SUCCESS } from '../../oids/names';
import type { Answer, Transport } from '../../routes/transport';
import type { AdapterEvents, Indication } from '../../routes/types';
import { routeMessage } from '../../calls/message';
import { OidError } from '../../calls/oid-error';
import { Session } from '../../calls/session';
import { OID_LAB } from './wire';

type Command = keyof typeof OID_LAB;

/**
 * A handle of its own on the miniport's control device. What it sends cannot wait in NDIS behind a request that is
 * being held, and the driver ends its interceptions when it closes, however the process dies.
 */
export class Channel {
  readonly #emitter = new EventEmitter<AdapterEvents>();
  readonly #session: Session;
  readonly #timeoutMs: number;

  constructor(transport: Transport, timeoutMs: number) {
    this.#session = new Session(transport, this.#emitter.setMaxListeners(0));
    this.#timeoutMs = timeoutMs;
  }

  /** Sends the words and then the data, and throws an OidError for any status but success. */
  send(command: Command, words: readonly number[], data: Uint8Array = Buffer.alloc(0)): Answer {
    const input = Buffer.concat([Buffer.from(Uint32Array.from(words).buffer), data]);
    const message = routeMessage(OID_LAB[command], 'set', input, 0, 'direct');
    const answer = this.#session.sendSync([message], this.#timeoutMs)[0]!;
    if (answer.statusCode !== NDIS_STATUS_SUCCESS) throw new OidError('set', `OID_LAB_${command}`, answer);
    return answer;
  }

  /** Returns the function that stops listening. */
  listen(listener: (indication: Indication) => void): () => void {
    this.#emitter.on('indication', listener);
    this.#session.indications?.update();
    return () => {
      this.#emitter.off('indication', listener);
      this.#session.indications?.update();
    };
  }

  close(): void {
    this.#session.close();
  }
}
