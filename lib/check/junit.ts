import { printable } from '../support/text/printable';
import { failureLines, remarkOn, remarksOf, standingOf } from './text';
import type { CheckReport, RuleResult } from './types';

/** The result is ASCII, so it survives any code page. `printable` takes out what XML cannot hold. */
function escape(text: string): string {
  return printable(text).replace(/[^ -~]|[<>&"']/gu, (character) => `&#${character.codePointAt(0)};`);
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escape(String(value))}"`)
    .join('');
}

function body(result: RuleResult): string {
  const { severity, title, page, note } = result;
  const standing = standingOf(result);
  if (standing === 'skipped') return `<skipped${attributes({ message: note! })}/>`;
  if (standing === 'passed') return `<system-out>${escape(`${title} ${remarkOn(result)}`.trim())}</system-out>`;
  const remarks = remarksOf(result);
  const { message } = remarks[0]!;
  const text = [title, page, ...remarks.flatMap(failureLines)].map(escape).join('\n');
  if (standing === 'known') return `<skipped${attributes({ message: `Known: ${message}` })}>${text}</skipped>`;
  const [tag, type] = standing === 'failed' ? ['failure', severity] : ['error', 'inconclusive'];
  return `<${tag}${attributes({ type, message })}>${text}</${tag}>`;
}

/** A report of a release before `doubts` and `judged` lacks those. */
const upToDate = (result: RuleResult): RuleResult => ({ ...{ doubts: [], judged: [] }, ...result });

export function toJUnit({ adapter, stopped, results: given }: CheckReport): string {
  const results = given.map(upToDate);
  const count = (...wanted: string[]) => results.filter((result) => wanted.includes(standingOf(result))).length;
  const testCase = (name: string, ms: number, content: string) =>
    `    <testcase${attributes({ classname: adapter.name, name, time: ms / 1000 })}>${content}</testcase>`;
  const cases = results.map((result) => testCase(result.id, result.durationMs, body(result)));
  // Otherwise a run that was cut short would show as green.
  if (stopped)
    cases.push(testCase('run', 0, `<error${attributes({ type: stopped.code, message: stopped.message })}/>`));
  const time = results.reduce((sum, { durationMs }) => sum + durationMs, 0) / 1000;
  const totals = {
    tests: cases.length,
    failures: count('failed'),
    errors: count('inconclusive') + (stopped ? 1 : 0),
    skipped: count('skipped', 'known'),
    time,
  };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes(totals)}>`,
    `  <testsuite${attributes({ name: `${adapter.name} via ${adapter.via}`, ...totals })}>`,
    ...cases,
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}
