import { OidError } from '../adapter/oid-error';
import { type ErrorCode, LibraryError } from '../support/errors';
import { FATAL, type Probe } from './probe';
import { describeRule, type Rule, Skip, Verdict } from './rule';
import type { CheckOptions, CheckReport, Exchange, RuleResult } from './types';

export interface RunOptions extends Pick<CheckOptions, 'onResult'> {
  commandFor(rule: Rule, evidence: readonly Exchange[]): string;
}

type Stop = CheckReport['stopped'];

const STOPPING: readonly ErrorCode[] = [...FATAL, 'ERR_TIMEOUT'];
const INTERRUPTED = { code: 'ABORT_ERR', message: 'The run was interrupted.' };

/** Runs one rule, and puts the adapter back. Returns why it was skipped, and why no further rule should run. */
async function attempt(rule: Rule, probe: Probe, verdict: Verdict): Promise<{ reason?: string; stop?: Stop }> {
  let reason: string | undefined;
  let stop: Stop;
  try {
    await probe.breathe();
    if (rule.writes) probe.needDriver('write');
    if (rule.writes && !probe.mayWrite) return { reason: 'it writes, which was not asked for (--write)' };
    await rule.run(probe, verdict);
  } catch (error) {
    if (probe.signal?.aborted) stop = INTERRUPTED;
    else if (error instanceof LibraryError && STOPPING.includes(error.code)) {
      stop = { code: error.code, message: error.message };
    } else if (error instanceof LibraryError && error.code === 'ERR_OID_UNSAFE') {
      reason = 'on real hardware it needs an unsafe handle (--unsafe)';
    } else if (error instanceof Skip || error instanceof LibraryError || error instanceof OidError) {
      reason = error.message;
    } else throw error;
  } finally {
    for (const problem of await probe.restore()) {
      stop = { code: 'ERR_INVALID_STATE', message: `${rule.id} could not put the adapter back. ${problem}` };
      verdict.fail(stop.message);
    }
  }
  return { reason, stop };
}

/** The fields of a reply that a report keeps. */
function plain({ request, reply, error }: Exchange): Exchange {
  if (!reply) return { request, error };
  const { ok, status, data, bytesRead, bytesWritten, bytesNeeded, overrun, elapsedNs } = reply;
  return { request, reply: { ok, status, data, bytesRead, bytesWritten, bytesNeeded, overrun, elapsedNs } };
}

export async function runRules(rules: readonly Rule[], probe: Probe, options: RunOptions): Promise<CheckReport> {
  const results: RuleResult[] = [];
  let stopped: Stop;
  for (const rule of rules) {
    const start = performance.now();
    const verdict = new Verdict();
    const { reason, stop }: Awaited<ReturnType<typeof attempt>> = stopped ? {} : await attempt(rule, probe, verdict);
    stopped ??= stop;
    const skipped = stopped ? 'the run was stopped' : reason;
    const failures = verdict.failures.map(({ message, evidence }) => ({
      message,
      evidence: evidence.map(plain),
      command: options.commandFor(rule, evidence),
    }));
    const outcome = failures.length > 0 ? 'failed' : skipped ? 'skipped' : 'passed';
    const note = outcome === 'skipped' ? skipped : verdict.note;
    const extras = { ...(note && { note }), ...(verdict.timing && { timing: verdict.timing }) };
    const durationMs = Math.round(performance.now() - start);
    results.push({ ...describeRule(rule), outcome, ...extras, failures, durationMs });
    options.onResult?.(results.at(-1)!);
  }

  const tally = (wanted: RuleResult['outcome']) => results.filter(({ outcome }) => outcome === wanted).length;
  const [passed, failed] = [tally('passed'), tally('failed')];
  const { name, guid, mac } = probe.nic.info;
  return {
    ok: failed === 0 && passed > 0 && !stopped,
    adapter: { name, guid, mac, via: probe.nic.via },
    passed,
    failed,
    skipped: tally('skipped'),
    ...(stopped && { stopped }),
    results,
  };
}
