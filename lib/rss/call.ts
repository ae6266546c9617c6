import type { Caller } from '../calls/caller';
import { rawMessage } from '../calls/message';
import { OidError } from '../calls/oid-error';
import { readWhole } from '../calls/readable';
import type { Session } from '../calls/session';
import { statusName } from '../oids';
import { NDIS_STATUS_SUCCESS, oidLabel } from '../oids/names';
import type { Message, Verdict } from '../routes/transport';
import type { RouteOptions } from '../routes/types';
import { countDown, type Deadline, timeoutError } from '../support/deadline';
import { hasCode, LibraryError } from '../support/errors';

/** What a query gave: its bytes, nothing if the adapter lacks the OID, or the error for whoever needs its answer. */
export type Outcome = Buffer | undefined | Error;

const MISSING = /^NDIS_STATUS_(NOT_SUPPORTED|INVALID_OID)$/;
const TOO_SMALL = /^NDIS_STATUS_(BUFFER_TOO_SHORT|INVALID_LENGTH|BUFFER_OVERFLOW)$/;

export function question(oid: number, type: 'query' | 'statistics', outputLength: number, route: RouteOptions = {}) {
  return rawMessage({ oid, type, outputLength, path: 'regular', ...route });
}

function outcomeOf({ oid }: Message, verdict: Verdict, output: Buffer): Outcome {
  const { statusCode, bytesWritten } = verdict;
  if (statusCode === NDIS_STATUS_SUCCESS)
    return bytesWritten < output.length ? output.subarray(0, bytesWritten) : output;
  return MISSING.test(statusName(statusCode)) ? undefined : new OidError('query', oidLabel(oid), verdict);
}

const isTooSmall = (outcome: Outcome) => outcome instanceof OidError && TOO_SMALL.test(outcome.code);

/** One call of `nic.rss`: its way to the adapter, and the time that it has left. */
export class Call {
  readonly #session: Session;
  readonly #deadline: Deadline;
  readonly #timeLeft: (() => number) | undefined;

  /** The deadline is that of the whole call, or else that of each request. */
  constructor(
    readonly nic: Caller,
    session: Session,
    deadline: Deadline,
    coversWholeCall: boolean,
  ) {
    this.#session = session;
    this.#deadline = deadline;
    this.#timeLeft = coversWholeCall ? countDown(deadline.timeoutMs) : undefined;
  }

  /** The options for the next request. */
  wait(): Deadline {
    if (!this.#timeLeft) return this.#deadline;
    const timeoutMs = this.#timeLeft();
    if (timeoutMs === 0) throw timeoutError(this.#deadline.timeoutMs);
    return { timeoutMs, signal: this.#deadline.signal };
  }

  /** Sends queries in order: in one batch where the route has a status for each, and every answer fits. */
  ask(questions: readonly Message[]): Outcome[] | Promise<Outcome[]> {
    if (this.nic.via === 'system' || this.nic.via === 'snapshot') return this.#askSingly(questions);
    const conclude = (answers: Awaited<ReturnType<Session['send']>>) => {
      const outcomes = answers.map((answer, i) => outcomeOf(questions[i]!, answer, answer.output));
      return outcomes.some(isTooSmall) ? this.#askSingly(questions) : outcomes;
    };
    const answers = this.#session.send(questions, this.wait());
    return answers instanceof Promise ? answers.then(conclude) : conclude(answers);
  }

  async #askSingly(questions: readonly Message[]): Promise<Outcome[]> {
    const outcomes: Outcome[] = [];
    for (const message of questions) {
      const { reply, error } = await readWhole((outputLength) => this.#askOnce(message, outputLength), 0);
      outcomes.push(reply ? outcomeOf(message, reply, reply.data) : error);
    }
    return outcomes;
  }

  async #askOnce({ oid, type, port, vport }: Message, outputLength: number) {
    try {
      return { reply: await this.nic.request({ oid, type, port, vport, outputLength, ...this.wait() }) };
    } catch (error) {
      const aboutThisQuery = ['ERR_BUFFER_TOO_SMALL', 'ERR_QUERY_FAILED', 'ERR_NOT_RECORDED'] as const;
      if (error instanceof LibraryError && aboutThisQuery.some((code) => hasCode(error, code))) return { error };
      throw error;
    }
  }
}
