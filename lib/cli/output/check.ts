// How `check` and `selftest` show the results of rules.
import { failureLines } from '../../check/text';
import type { CheckReport, RuleResult } from '../../check/types';
import { printable } from '../../support/text/printable';
import { describeFailure, ExitStatus } from '../exit';
import { indent } from './layout';
import type { Style, Terminal } from './terminal';

const ID_WIDTH = 24;
const SHOWN_FAILURES = 3;

// Ctrl-C, a CI job's time limit, a dropped SSH session and Ctrl-Break.
const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'];

/**
 * Runs `job` with a signal that tells it to put the adapter back and end. A second Ctrl-C does not cut that short:
 * npx passes on the first, which then arrives twice.
 */
export async function windingDown<T>(terminal: Terminal, job: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const { host } = terminal;
  const controller = new AbortController();
  const abort = () => controller.abort();
  terminal.interruption().addEventListener('abort', abort);
  for (const name of ENDING_SIGNALS) host.on(name, abort);
  try {
    return await job(controller.signal);
  } finally {
    for (const name of ENDING_SIGNALS) host.off(name, abort);
  }
}

function labelOf({ outcome, severity }: RuleResult): [Style, string] {
  if (outcome === 'failed') return severity === 'error' ? ['red', 'FAIL'] : ['yellow', 'WARN'];
  return outcome === 'passed' ? ['green', 'pass'] : ['dim', 'skip'];
}

export function resultLines(terminal: Terminal, result: RuleResult): string[] {
  const { id, outcome, title, page, note, failures } = result;
  const head = `${terminal.paint(...labelOf(result))}  ${id.padEnd(ID_WIDTH)}`;
  const remark = note ? terminal.paint('dim', printable(note)) : '';
  if (outcome !== 'failed') return [`${head}${remark}`.trimEnd()];
  const hidden = failures.length - SHOWN_FAILURES;
  const details = [
    ...failures.slice(0, SHOWN_FAILURES).flatMap(failureLines),
    ...(hidden > 0 ? [`and ${hidden} more, which --json lists`] : []),
    terminal.paint('dim', page),
  ];
  return [`${head}${title}`, ...indent(indent(indent(details)))];
}

export function tally(terminal: Terminal, { ok, passed, failed, skipped, stopped }: CheckReport): string[] {
  return [
    terminal.paint(ok ? 'green' : 'red', `${passed} passed, ${failed} failed, ${skipped} skipped.`),
    ...(stopped ? [printable(stopped.message)] : passed + failed === 0 ? ['No rule could run.'] : []),
  ];
}

export function exitStatusOf({ ok, failed, stopped }: CheckReport): ExitStatus {
  if (ok) return ExitStatus.success;
  return stopped && failed === 0 ? describeFailure(Object.assign(new Error(), stopped)).status : ExitStatus.refused;
}
