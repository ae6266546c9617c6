import { basename } from 'node:path';
import { describeRule, type Rule } from './rule';
import { BUILT_IN } from './select';
import type { CheckReport, RuleResult } from './types';

const NO_GUID = '{00000000-0000-0000-0000-000000000000}';

/** The report on a driver binary that stopped before it had an adapter to check. No choice of rules excuses that. */
export function unstartedReport(file: string, rules: readonly Rule[], message: string, command: string): CheckReport {
  const start = BUILT_IN.find(({ id }) => id === 'life.start')!;
  const empty = { judged: [], failures: [], doubts: [], durationMs: 0 };
  const failures = [{ message, evidence: [], command }];
  const results: RuleResult[] = [
    { ...describeRule(start), ...empty, outcome: 'failed', judged: ['driver'], failures },
    ...rules
      .filter((rule) => rule !== start)
      .map((rule): RuleResult => ({
        ...describeRule(rule),
        ...empty,
        outcome: 'skipped',
        note: 'the driver did not start',
      })),
  ];
  const adapter = { name: basename(file), guid: NO_GUID, mac: null, via: 'protocol' } as const;
  return { ok: false, adapter, passed: 0, failed: 1, skipped: results.length - 1, inconclusive: 0, results };
}
