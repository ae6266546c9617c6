// Which rules a run has.
import { didYouMean } from '../support/text/suggest';
import { show } from '../support/validate';
import { defineRule, describeRule, type Rule } from './rule';
import { agreementRules } from './rules/agreement';
import { bufferRules } from './rules/buffer';
import { counterRules } from './rules/counter';
import { lifeRules } from './rules/life';
import { moveRules } from './rules/move';
import { oidRules } from './rules/oid';
import { replyRules } from './rules/reply';
import { rssRules } from './rules/rss';
import { setRules } from './rules/set';
import { synchronousRules } from './rules/synchronous';
import { valueRules } from './rules/value';
import type { CheckOptions } from './types';

export const BUILT_IN: readonly Rule[] = [
  ...oidRules,
  ...bufferRules,
  ...replyRules,
  ...valueRules,
  ...counterRules,
  ...agreementRules,
  ...rssRules,
  ...setRules,
  ...moveRules,
  ...synchronousRules,
  ...lifeRules,
].map(defineRule);

export const isBuiltIn = ({ id }: Rule): boolean => BUILT_IN.some((rule) => rule.id === id);

const namesOf = (rule: Rule) => [rule.id, rule.id.split('.')[0]!, describeRule(rule).severity];

function withExtras(extraRules: unknown): Rule[] {
  if (!Array.isArray(extraRules)) throw new TypeError(`extraRules must be an array, not ${show(extraRules)}`);
  const all = [...BUILT_IN, ...Array.from(new Set(extraRules as Rule[]), (rule) => defineRule(rule))];
  const twice = all.find(({ id }, i) => all.findIndex((other) => other.id === id) !== i);
  if (twice) throw new TypeError(`two rules have the id ${show(twice.id)}`);
  return all;
}

function matcher(selectors: unknown, option: string, all: readonly Rule[]): (rule: Rule) => boolean {
  if (!Array.isArray(selectors)) throw new TypeError(`${option} must be an array, not ${show(selectors)}`);
  const known = all.flatMap(namesOf);
  for (const selector of selectors) {
    if (known.includes(selector)) continue;
    const hint = typeof selector === 'string' ? didYouMean(selector, [...new Set(known)]) : '';
    throw new TypeError(`${show(selector)} is not a rule, a group of rules or a severity.${hint}`);
  }
  return (rule) => namesOf(rule).some((name) => selectors.includes(name));
}

export function selectRules(options: Pick<CheckOptions, 'rules' | 'skip' | 'extraRules'>): Rule[] {
  const { rules, skip = [], extraRules = [] } = options;
  const all = withExtras(extraRules);
  const isWanted = rules === undefined ? () => true : matcher(rules, 'rules', all);
  const isSkipped = matcher(skip, 'skip', all);
  const selected = all.filter((rule) => isWanted(rule) && !isSkipped(rule));
  if (selected.length === 0) throw new RangeError('no rule is left to run');
  return selected;
}
