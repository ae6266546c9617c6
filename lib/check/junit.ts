import { printable } from '../support/text/printable';
import { failureLines } from './text';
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

function body({ outcome, severity, title, page, note, failures }: RuleResult): string {
  if (outcome === 'skipped') return `<skipped${attributes({ message: note! })}/>`;
  if (outcome === 'passed') return `<system-out>${escape([title, note ?? []].flat().join(' '))}</system-out>`;
  const text = [title, page, ...failures.flatMap(failureLines)].map(escape).join('\n');
  return `<failure${attributes({ type: severity, message: failures[0]!.message })}>${text}</failure>`;
}

export function toJUnit({ adapter, failed, skipped, stopped, results }: CheckReport): string {
  const testCase = (name: string, ms: number, content: string) =>
    `    <testcase${attributes({ classname: adapter.name, name, time: ms / 1000 })}>${content}</testcase>`;
  const cases = results.map((result) => testCase(result.id, result.durationMs, body(result)));
  // Otherwise a run that was cut short would show as green.
  if (stopped)
    cases.push(testCase('run', 0, `<error${attributes({ type: stopped.code, message: stopped.message })}/>`));
  const time = results.reduce((sum, { durationMs }) => sum + durationMs, 0) / 1000;
  const totals = { tests: cases.length, failures: failed, errors: stopped ? 1 : 0, skipped, time };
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
