import { oidLabel } from '../oids/names';
import type { Answer, Message, Transport } from '../routes/transport';
import { LibraryError } from '../support/errors';

/** Why a stand-in card stopped. */
export interface DriverStop {
  readonly rule: string;
  readonly detail: string;
}

/** What the simulator's NDIS gives the request that stopped a card, and every later one. */
const NDIS_STATUS_ADAPTER_REMOVED = 0xc0010018;

export function stoppedError({ rule, detail }: DriverStop, during: string, oid?: string): LibraryError {
  const message = `The card's driver stopped during ${during}, as it would have stopped Windows: ${rule}: ${detail}.`;
  return new LibraryError('ERR_DRIVER_STOPPED', message, { rule, oid });
}

/** A transport that throws where a card has stopped. `findStop` is asked only when a status suggests it. */
export function throwOnStop(transport: Transport, findStop: () => DriverStop | undefined): Transport {
  const checkStatus = (statusCode: number, { oid: code, type }: Message) => {
    const stop = statusCode === NDIS_STATUS_ADAPTER_REMOVED && findStop();
    if (stop) throw stoppedError(stop, `a ${type} of ${oidLabel(code)}`, oidLabel(code));
    return statusCode;
  };
  const check = (answers: Answer[], messages: readonly Message[]) => {
    answers.forEach(({ statusCode }, index) => checkStatus(statusCode, messages[index]!));
    return answers;
  };

  // It has no `exchange`, so that every answer passes through here.
  return {
    via: transport.via,
    info: transport.info,
    events: transport.events,
    send(messages, deadline) {
      const answers = transport.send(messages, deadline);
      return answers instanceof Promise ? answers.then((late) => check(late, messages)) : check(answers, messages);
    },
    sendSync: (messages, timeoutMs) => check(transport.sendSync(messages, timeoutMs), messages),
    prepare(message, timeoutMs) {
      const prepared = transport.prepare!(message, timeoutMs);
      const run = prepared.run.bind(prepared);
      return Object.assign(prepared, { run: () => checkStatus(run(), message) });
    },
    close: () => transport.close(),
  };
}
