import { Adapter } from '../adapter/adapter';
import { didYouMean } from '../support/text/suggest';
import { checkBoolean, checkOptions, show } from '../support/validate';
import { Probe } from './probe';
import { repeatCommand } from './repeat';
import { describeRule, type Rule } from './rule';
import { agreementRules } from './rules/agreement';
import { bufferRules } from './rules/buffer';
import { counterRules } from './rules/counter';
import { moveRules } from './rules/move';
import { oidRules } from './rules/oid';
import { replyRules } from './rules/reply';
import { rssRules } from './rules/rss';
import { setRules } from './rules/set';
import { synchronousRules } from './rules/synchronous';
import { runRules } from './run';
import type { CheckOptions, CheckReport, Exchange, RuleInfo } from './types';

const RULES: readonly Rule[] = [
  ...oidRules,
  ...bufferRules,
  ...replyRules,
  ...counterRules,
  ...agreementRules,
  ...rssRules,
  ...setRules,
  ...moveRules,
  ...synchronousRules,
];

const namesOf = (rule: Rule) => [rule.id, rule.id.split('.')[0]!, describeRule(rule).severity];

function matcher(selectors: unknown, option: string): (rule: Rule) => boolean {
  if (!Array.isArray(selectors)) throw new TypeError(`${option} must be an array, not ${show(selectors)}`);
  const known = RULES.flatMap(namesOf);
  for (const selector of selectors) {
    if (known.includes(selector)) continue;
    const hint = typeof selector === 'string' ? didYouMean(selector, [...new Set(known)]) : '';
    throw new TypeError(`${show(selector)} is not a rule, a group of rules or a severity.${hint}`);
  }
  return (rule) => namesOf(rule).some((name) => selectors.includes(name));
}

export function selectRules({ rules, skip = [] }: Pick<CheckOptions, 'rules' | 'skip'>): Rule[] {
  const isWanted = rules === undefined ? () => true : matcher(rules, 'rules');
  const isSkipped = matcher(skip, 'skip');
  const selected = RULES.filter((rule) => isWanted(rule) && !isSkipped(rule));
  if (selected.length === 0) throw new RangeError('no rule is left to run');
  return selected;
}

export function listRules(): RuleInfo[] {
  return RULES.map(describeRule);
}

/** `file` is what a snapshot was opened from, for the commands that repeat a failure. */
export async function check(nic: Adapter, options: CheckOptions = {}, file?: string): Promise<CheckReport> {
  if (!(nic instanceof Adapter)) throw new TypeError(`adapter must be an open adapter, not ${show(nic)}`);
  checkOptions(options, 'options', ['write', 'rules', 'skip', 'signal', 'onResult']);
  const { write = false, signal, onResult } = options;
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw new TypeError(`signal must be an AbortSignal, not ${show(signal)}`);
  }
  if (onResult !== undefined && typeof onResult !== 'function') {
    throw new TypeError(`onResult must be a function, not ${show(onResult)}`);
  }
  const probe = new Probe(nic, checkBoolean(write, 'write'), signal);
  const commandFor = (rule: Rule, evidence: readonly Exchange[]) => repeatCommand(probe, rule, evidence, file);
  return runRules(selectRules(options), probe, { onResult, commandFor });
}
