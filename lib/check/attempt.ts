// Running one rule: what it found, and what happened to the adapter meanwhile.
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { OidError } from '../calls/oid-error';
import { type ErrorCode, LibraryError } from '../support/errors';
import { outcomeOf } from './exchange';
import { ENDING, errorOf, FATAL, type Probe, Trail } from './probe';
import { Inconclusive, type Remark, type Rule, Skip, Verdict } from './rule';
import { isBuiltIn } from './select';
import { isBinary } from './subject';
import type { CheckReport, Exchange } from './types';

export class Attempt {
  readonly verdict = new Verdict();
  readonly doubts: Remark[] = [];
  /** Why it was skipped. */
  reason?: string;
  /** Why no further rule should run. */
  stop: CheckReport['stopped'];
  /** The driver stopped or hung, and takes no more requests. */
  ended = false;
}

const INTERRUPTED = { code: 'ABORT_ERR', message: 'The run was interrupted.' };

/** What a route, a handle or an absent feature rules out. Any other error is the adapter's doing. */
const RULED_OUT: readonly ErrorCode[] = [
  'ERR_ACCESS_DENIED',
  'ERR_NOT_RECORDED',
  'ERR_NOT_VIRTUAL',
  'ERR_OID_FORBIDDEN',
  'ERR_QUERY_FAILED',
  'ERR_READ_ONLY',
  'ERR_RSS_UNSUPPORTED',
  'ERR_UNSUPPORTED',
];

/** A stop is the driver's failure. An import that we lack, or a request that it never completes, leaves a doubt. */
function noteEnd(result: Attempt, probe: Probe, error: LibraryError): void {
  const requests = probe.trail.inFlight.filter(({ oid }) => error.oid === undefined || oid === error.oid).slice(0, 1);
  const evidence = requests.map((request) => ({ request, error: errorOf(error), answeredBy: 'driver' as const }));
  if (error.code === 'ERR_DRIVER_STOPPED') result.verdict.fail(error.message, ...evidence);
  else result.doubts.push({ message: error.message, evidence });
  result.verdict.judged = 'driver';
  result.ended = true;
  if (!isBinary(probe.nic)) result.stop = { code: error.code, message: error.message };
}

function noteError(result: Attempt, probe: Probe, error: unknown): void {
  const doubt = (message: string, evidence: Remark['evidence'] = []) => void result.doubts.push({ message, evidence });
  if (error instanceof Skip) result.reason = error.message;
  else if (error instanceof Inconclusive) doubt(error.message, error.evidence);
  else if (error instanceof OidError) doubt(error.message);
  else if (error instanceof LibraryError) {
    const { code, message } = error;
    // Only a query's time-out says that the adapter has stopped answering, and it names no request.
    const isOneHang = code === 'ERR_TIMEOUT' && isBinary(probe.nic) && probe.trail.inFlight.length > 0;
    if (ENDING.includes(code) || isOneHang) noteEnd(result, probe, error);
    else if (FATAL.includes(code) || code === 'ERR_TIMEOUT') result.stop = { code, message };
    else if (code === 'ERR_OID_UNSAFE') result.reason = 'on real hardware it needs an unsafe handle (--unsafe)';
    else if (RULED_OUT.includes(code)) result.reason = message;
    else doubt(message);
  } else if (error instanceof Error && error.name === 'AssertionError') {
    result.verdict.fail(error.message, ...probe.trail.sent.slice(-1));
  } else doubt(`the rule threw ${error instanceof Error ? `${error.name}: ${error.message}` : String(error)}`);
}

/** A query without an answer counts against the first rule to meet it, unless that has reported it itself. */
function noteUnanswered({ verdict, doubts }: Attempt, { trail }: Probe): void {
  const reported = [...verdict.failures, ...doubts].flatMap(({ evidence }) => evidence);
  for (const sent of trail.unanswered) {
    // NDIS turns many counters into one query, so one stop can come back under many names.
    const isSame = ({ request, error }: Exchange) =>
      error && (request.oid === sent.request.oid || (error.message === sent.error!.message && !!error.rule));
    if (reported.some(isSame)) continue;
    reported.push(sent);
    if (outcomeOf(sent) === 'ERR_DRIVER_STOPPED') verdict.fail(sent.error!.message, sent);
    else
      doubts.push({
        message: `${sent.request.oid} could not be judged: it gives ${outcomeOf(sent)}`,
        evidence: [sent],
      });
  }
}

const GRACE_MS = 1000;

/** A user's rule may wait for something that never hears the signal. Its request in flight gets a moment to end. */
async function unlessAbandoned(running: void | Promise<void>, signal: AbortSignal): Promise<void> {
  const ended = new AbortController();
  const abandoned = once(signal, 'abort', { signal: ended.signal })
    .then(() => setTimeout(GRACE_MS, undefined, { signal: ended.signal }))
    .then(() => signal.throwIfAborted());
  try {
    await Promise.race([running, abandoned]);
  } finally {
    ended.abort();
  }
}

/** Runs one rule, and puts the adapter back. */
export async function attempt(rule: Rule, probe: Probe): Promise<Attempt> {
  const result = new Attempt();
  probe.trail = new Trail();
  try {
    await probe.breathe();
    if (rule.writes) probe.needWrite();
    if (rule.provokes) probe.needDriver('tell what the adapter does with a faulty request');
    if (rule.provokes) probe.needProvoke();
    probe.subject.prepare();
    const running = rule.run(probe, result.verdict);
    await (probe.signal && !isBuiltIn(rule) ? unlessAbandoned(running, probe.signal) : running);
  } catch (error) {
    if (probe.signal?.aborted) result.stop = INTERRUPTED;
    else noteError(result, probe, error);
  }
  const { stop } = probe.subject;
  if (stop && !result.ended) {
    result.verdict.fail(`The driver stopped between requests: ${stop.rule}: ${stop.detail}.`);
    result.ended = true;
  }
  for (const problem of await probe.restore(result.ended)) {
    const message = `${rule.id} could not put the adapter back. ${problem}`;
    result.verdict.fail(message);
    if (isBinary(probe.nic)) result.ended = true;
    else result.stop = { code: 'ERR_INVALID_STATE', message };
  }
  if (result.ended) probe.subject.discard();
  noteUnanswered(result, probe);
  return result;
}
