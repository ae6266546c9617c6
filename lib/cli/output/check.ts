// How `check` and `selftest` show the results of rules.
import { failureLines, remarkOn, remarksOf, standingOf } from '../../check/text';
import type { CheckReport, RuleResult } from '../../check/types';
import { printable } from '../../support/text/printable';
import { describeFailure, ExitStatus } from '../exit';
import { count, indent } from './layout';
import type { Style, Terminal } from './terminal';

const ID_WIDTH = 24;
const SHOWN_FAILURES = 3;

// Ctrl-C, a CI job's time limit, a dropped SSH session and Ctrl-Break.
const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'];

/**
 * Runs `job` with a signal that tells it to put the adapter back and end. A second Ctrl-C does not cut that short:
 * npx passes on the first, which then arrives twice. A closed pipe does not end it: the exit status is still wanted.
 */
export async function windingDown<T>(terminal: Terminal, job: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const { host } = terminal;
  const controller = new AbortController();
  const abort = () => controller.abort();
  // Node would otherwise end with status 0 when a user's rule waits for what can never happen.
  const stranded = () => {
    terminal.complain('a rule never ended, so the run has no verdict');
    host.exitCode = ExitStatus.refused;
  };
  host.once('beforeExit', stranded);
  for (const name of ENDING_SIGNALS) host.on(name, abort);
  try {
    return await job(controller.signal);
  } finally {
    host.off('beforeExit', stranded);
    for (const name of ENDING_SIGNALS) host.off(name, abort);
  }
}

const LABELS: Record<ReturnType<typeof standingOf>, [Style, string]> = {
  passed: ['green', 'pass'],
  failed: ['red', 'FAIL'],
  inconclusive: ['red', 'OPEN'],
  known: ['yellow', 'same'],
  skipped: ['dim', 'skip'],
};

export function resultLines(terminal: Terminal, result: RuleResult): string[] {
  const { id, severity, title, page } = result;
  const standing = standingOf(result);
  const label = standing === 'failed' && severity === 'warning' ? (['yellow', 'WARN'] as const) : LABELS[standing];
  const head = `${terminal.paint(label[0], label[1])}  ${`${id} `.padEnd(ID_WIDTH)}`;
  const remarks = remarksOf(result);
  if (standing !== 'failed' && standing !== 'inconclusive') {
    const remark = standing === 'known' ? `in the baseline: ${remarks[0]!.message}` : remarkOn(result);
    return [`${head}${remark && terminal.paint('dim', printable(remark))}`.trimEnd()];
  }
  const hidden = remarks.length - SHOWN_FAILURES;
  const details = [
    ...remarks.slice(0, SHOWN_FAILURES).flatMap(failureLines),
    ...(hidden > 0 ? [`and ${hidden} more, which --json lists`] : []),
    ...(page ? [terminal.paint('dim', printable(page))] : []),
  ];
  return [`${head}${printable(title)}`, ...indent(indent(indent(details)))];
}

function listed(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [heading, ...indent(lines.map(printable)), ''] : [];
}

export function tally(terminal: Terminal, report: CheckReport): string[] {
  const { ok, passed, failed, skipped, stopped, baseline, findings = [], results } = report;
  const withStanding = (wanted: string) => results.filter((result) => standingOf(result) === wanted).length;
  const open = withStanding('inconclusive');
  const news = baseline ? ` (${withStanding('failed')} beyond the baseline)` : '';
  return [
    ...listed(
      'Rules that the driver broke without having to be stopped:',
      findings.map(({ rule, detail }) => `${rule}: ${detail}`),
    ),
    ...listed(
      'Gone since the baseline:',
      (baseline?.gone ?? []).map(({ id, message }) => `${id}: ${message}`),
    ),
    terminal.paint(ok ? 'green' : 'red', `${passed} passed, ${failed} failed${news}, ${skipped} skipped.`),
    ...(open > 0 ? [`The run is inconclusive: ${count(open, 'rule')} came to no verdict.`] : []),
    ...(stopped ? [printable(stopped.message)] : passed + failed + open === 0 ? ['No rule could run.'] : []),
  ];
}

export function exitStatusOf({ ok, failed, stopped }: CheckReport): ExitStatus {
  if (ok) return ExitStatus.success;
  return stopped && failed === 0 ? describeFailure(Object.assign(new Error(), stopped)).status : ExitStatus.refused;
}
