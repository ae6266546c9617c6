import { Attempt, attempt } from './attempt';
import type { Baseline } from './baseline';
import type { Probe } from './probe';
import { describeRule, type Remark, type Rule } from './rule';
import { standingOf } from './text';
import type { AnsweredBy, CheckOptions, CheckReport, Exchange, RuleFailure, RuleResult } from './types';

export interface RunOptions extends Pick<CheckOptions, 'onResult'> {
  readonly baseline?: Baseline;
  commandFor(rule: Rule, evidence: readonly Exchange[]): string;
}

/** The fields of a reply that a report keeps. */
function plain({ request, reply, error, answeredBy }: Exchange): Exchange {
  if (!reply) return { request, error, answeredBy };
  const { ok, status, data, bytesRead, bytesWritten, bytesNeeded, overrun, elapsedNs } = reply;
  return { request, reply: { ok, status, data, bytesRead, bytesWritten, bytesNeeded, overrun, elapsedNs }, answeredBy };
}

/** A failure rests on its evidence, and a pass on what the rule says that it covered, or else on all that it sent. */
function whoseAnswers({ verdict: { failures, covered, judged } }: Attempt, { trail }: Probe): AnsweredBy[] {
  if (judged) return [judged];
  const basis = failures.length > 0 ? failures.flatMap(({ evidence }) => evidence) : covered[0] ? covered : trail.sent;
  const answerers = [...new Set(basis.flatMap(({ answeredBy }) => answeredBy ?? []))];
  return answerers.length > 0 ? answerers : ['unknown'];
}

function resultOf(rule: Rule, tried: Attempt, probe: Probe, options: RunOptions): Omit<RuleResult, 'durationMs'> {
  const { verdict, reason, stop } = tried;
  const complete = ({ message, evidence }: Remark): RuleFailure => ({
    message,
    evidence: evidence.map(plain),
    command: options.commandFor(rule, evidence),
  });
  const [failures, doubts] = [verdict.failures.map(complete), tried.doubts.map(complete)];
  const unjudged = stop ? 'the run was stopped' : (doubts[0]?.message ?? reason);
  const outcome = failures.length > 0 ? 'failed' : unjudged === undefined ? 'passed' : 'skipped';
  const note = outcome === 'skipped' ? unjudged : verdict.note;
  return {
    ...describeRule(rule),
    outcome,
    ...(note !== undefined && { note: String(note) }),
    judged: outcome === 'skipped' ? [] : whoseAnswers(tried, probe),
    ...(verdict.timing && { timing: verdict.timing }),
    failures,
    doubts,
  };
}

export async function runRules(rules: readonly Rule[], probe: Probe, options: RunOptions): Promise<CheckReport> {
  const { baseline } = options;
  const results: RuleResult[] = [];
  let stopped: CheckReport['stopped'];
  probe.ruleIds = rules.map(({ id }) => id);
  try {
    for (const rule of rules) {
      const start = performance.now();
      const tried: Attempt = stopped ? Object.assign(new Attempt(), { stop: stopped }) : await attempt(rule, probe);
      stopped = tried.stop;
      const result = { ...resultOf(rule, tried, probe, options), durationMs: Math.round(performance.now() - start) };
      // A rule that ended early may not have come to its known failures.
      results.push(baseline?.mark(result, !stopped && tried.reason === undefined) ?? result);
      options.onResult?.(results.at(-1)!);
    }
  } finally {
    probe.subject.discard();
  }

  const tally = (wanted: RuleResult['outcome']) => results.filter(({ outcome }) => outcome === wanted).length;
  const [passed, failed] = [tally('passed'), tally('failed')];
  const { name, guid, mac } = probe.nic.info;
  const { findings } = probe.subject;
  return {
    ok:
      passed + failed > 0 &&
      !stopped &&
      !results.map(standingOf).some((is) => is === 'failed' || is === 'inconclusive'),
    adapter: { name, guid, mac, via: probe.nic.via },
    passed,
    failed,
    skipped: tally('skipped'),
    inconclusive: results.filter(({ doubts }) => doubts.length > 0).length,
    ...(baseline && { baseline: baseline.summary }),
    ...(findings && { findings }),
    ...(stopped && { stopped }),
    results,
  };
}
