import { Adapter } from '../adapter/adapter';
import { isDefinition } from '../oids';
import { checkBoolean, checkInteger, checkOptions, show } from '../support/validate';
import { Baseline } from './baseline';
import { Probe } from './probe';
import { type Origin, repeatCommand } from './repeat';
import { describeRule, type Rule } from './rule';
import { runRules } from './run';
import { selectRules } from './select';
import type { CheckOptions, CheckReport, Exchange, RuleInfo } from './types';

export { selectRules };

const MAX_RETRY_MS = 600_000;
const OPTIONS = [
  ...['write', 'provoke', 'rules', 'skip', 'extraRules', 'oids', 'baseline', 'retryMs', 'signal', 'onResult'],
] as (keyof CheckOptions)[];

export function listRules(extraRules?: readonly Rule[]): RuleInfo[] {
  return selectRules({ extraRules }).map(describeRule);
}

/** Checks all that can be checked without an adapter, and gives what runs the rules on one. */
export function planCheck(
  options: CheckOptions,
): (nic: Adapter, origin?: Origin, signal?: AbortSignal) => Promise<CheckReport> {
  const { write = false, provoke, oids = [], retryMs, signal, onResult } = checkOptions(options, 'options', OPTIONS);
  checkBoolean(write, 'write');
  if (provoke !== undefined) checkBoolean(provoke, 'provoke');
  if (retryMs !== undefined) checkInteger(retryMs, 'retryMs', 0, MAX_RETRY_MS);
  if (!Array.isArray(oids) || !Array.from(oids).every(isDefinition)) {
    throw new TypeError(`oids must be an array of results of defineOid, not ${show(oids)}`);
  }
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw new TypeError(`signal must be an AbortSignal, not ${show(signal)}`);
  }
  if (onResult !== undefined && typeof onResult !== 'function') {
    throw new TypeError(`onResult must be a function, not ${show(onResult)}`);
  }
  const rules = selectRules(options);
  const baseline = options.baseline === undefined ? undefined : new Baseline(options.baseline);
  return (nic, origin, interruption = signal) => {
    const probe = new Probe(nic, write, interruption, { provoke, oids: [...new Set(oids)], retryMs });
    const commandFor = (rule: Rule, evidence: readonly Exchange[]) => repeatCommand(probe, rule, evidence, origin);
    return runRules(rules, probe, { onResult, baseline, commandFor });
  };
}

export async function check(nic: Adapter, options: CheckOptions = {}): Promise<CheckReport> {
  if (!(nic instanceof Adapter)) throw new TypeError(`adapter must be an open adapter, not ${show(nic)}`);
  return planCheck(options)(nic);
}
