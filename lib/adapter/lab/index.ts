import { oidLabel } from '../../oids/names';
import type { Transport } from '../../routes/transport';
import type { Fault } from '../../routes/types';
import { LibraryError } from '../../support/errors';
import type { Session } from '../../calls/session';
import { Channel } from './channel';
import { type BlockingCaller, checkFault, injectFault } from './fault';
import { checkIndication, raise } from './indicate';
import { Interception } from './intercept';
import type { InterceptedOid, InterceptHandler, InterceptOptions } from './types';

const LINK_QUERY = /^OID_GEN_(LINK_(STATE|SPEED)|MEDIA_(CONNECT_STATUS|DUPLEX_STATE))/;

/** What a handle can make the virtual adapter do. Arguments are checked first, since reading them can close the handle. */
export class Lab {
  readonly #nic: BlockingCaller;
  readonly #session: Session;
  readonly #transport: Transport;
  readonly #timeoutMs: number;
  readonly #stops = new Set<() => void>();
  #warned = false;
  #channel: Channel | undefined;

  constructor(nic: BlockingCaller, session: Session, transport: Transport, timeoutMs: number) {
    this.#nic = nic;
    this.#session = session;
    this.#transport = transport;
    this.#timeoutMs = timeoutMs;
  }

  inject(fault: Fault): void {
    const checked = checkFault(fault);
    this.#assertVirtual('takes faults');
    injectFault(this.#nic, checked);
    if (checked.times !== 0) this.#warnIfNdisAnswers(checked.oid);
  }

  intercept(oid: InterceptedOid, handler: InterceptHandler, options: InterceptOptions): () => void {
    const interception = new Interception(oid, handler, options);
    const end = interception.start(this.#openChannel('can be intercepted'));
    const stop = () => {
      if (this.#stops.delete(stop)) end();
    };
    this.#stops.add(stop);
    this.#warnIfNdisAnswers(interception.code);
    return stop;
  }

  indicate(status: unknown, value: unknown): void {
    const raised = checkIndication(status, value);
    raise(this.#openChannel('can be made to indicate'), raised);
  }

  /** Closing the channel would end the interceptions too, but not always before this returns. */
  close(): void {
    try {
      for (const stop of this.#stops) stop();
    } finally {
      this.#channel?.close();
    }
  }

  #assertVirtual(ability: string): void {
    this.#session.assertOpen();
    if (!this.#transport.info.virtual) {
      throw new LibraryError('ERR_NOT_VIRTUAL', `Only the virtual adapter ${ability}. See openSimulator().`);
    }
  }

  #openChannel(ability: string): Channel {
    this.#assertVirtual(ability);
    if (!this.#transport.openMiniport) {
      const message = `The ${this.#transport.via} route can only query. Open the virtual adapter through its driver.`;
      throw new LibraryError('ERR_READ_ONLY', message);
    }
    return (this.#channel ??= new Channel(this.#transport.openMiniport(), this.#timeoutMs));
  }

  /** No error, because a handle on the miniport route would still meet it. */
  #warnIfNdisAnswers(code: number): void {
    const oid = oidLabel(code);
    if (this.#transport.via !== 'protocol' || !LINK_QUERY.test(oid) || this.#warned) return;
    this.#warned = true;
    process.emitWarning(`On Windows NDIS answers ${oid} itself, so on the protocol route no fault is met.`, {
      code: 'NDIS_OID_ANSWERED_BY_NDIS',
      detail: "To change the link, use indicate('NDIS_STATUS_LINK_STATE', { mediaConnectState: 'disconnected' }).",
    });
  }
}
