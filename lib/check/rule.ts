// What a rule is, and what it can say.
import { checkBoolean, checkChoice, checkOptions, show } from '../support/validate';
import type { Probe } from './probe';
import type { AnsweredBy, Exchange, HandlerTiming, RuleInfo } from './types';

export interface Remark {
  readonly message: string;
  readonly evidence: readonly Exchange[];
}

/** Ends a rule that the route, the options or an absent feature rules out. */
export class Skip extends Error {}

/** Ends a rule that the adapter keeps from a verdict. */
export class Inconclusive extends Error {
  constructor(
    message: string,
    readonly evidence: readonly Exchange[],
  ) {
    super(message);
  }
}

export function skip(reason: string): never {
  throw new Skip(reason);
}

export function inconclusive(reason: string, ...evidence: Exchange[]): never {
  throw new Inconclusive(reason, evidence);
}

export const isExchange = (value: unknown): value is Exchange => {
  const { request, reply, error } = (value ?? {}) as Partial<Exchange>;
  return typeof request?.oid === 'string' && (reply ?? error) !== undefined;
};

function checkRemark(message: unknown, evidence: readonly unknown[]): void {
  if (typeof message !== 'string') throw new TypeError(`a verdict's message must be a string, not ${show(message)}`);
  if (!evidence.every(isExchange)) throw new TypeError('evidence must be what the probe returned for a request');
}

/** What a rule has to say while it runs. One that ends without having said anything has passed. */
export class Verdict {
  /** Shown beside a pass. */
  note?: string;
  timing?: HandlerTiming;
  /** Whose doing it judged, for a rule whose requests do not show that. */
  judged?: AnsweredBy;
  /** @internal */
  readonly failures: Remark[] = [];
  /** @internal */
  readonly covered: Exchange[] = [];

  /** Records a failure, with the requests that show it. The rule goes on. */
  fail(message: string, ...evidence: Exchange[]): void {
    checkRemark(message, evidence);
    this.failures.push({ message, evidence });
  }

  /** Ends the rule, because the route, the options or an absent feature rules it out. */
  skip(reason: string): never {
    checkRemark(reason, []);
    return skip(reason);
  }

  /** Ends the rule, because the adapter keeps it from a verdict. The run is then not ok. */
  inconclusive(reason: string, ...evidence: Exchange[]): never {
    checkRemark(reason, evidence);
    return inconclusive(reason, ...evidence);
  }

  /** Names what the rule judges, and returns it. A rule that finds nothing to look at is skipped. */
  covers<T>(items: readonly T[], what: string): readonly T[] {
    if (items.length === 0) skip(`the adapter has no ${what}`);
    this.note = `${what}: ${items.length}`;
    this.covered.push(...(items as readonly unknown[]).filter(isExchange));
    return items;
  }
}

export interface Rule extends Pick<RuleInfo, 'id' | 'title'> {
  /** The default is `error`. */
  readonly severity?: RuleInfo['severity'];
  /** An address, or a path below Microsoft's driver documentation, such as `network/oid-gen-statistics`. */
  readonly page?: string;
  /** It sends sets or methods, so it runs only with `write`. */
  readonly writes?: boolean;
  /** What it sends can stop a machine, so on a card it runs only with `provoke`. */
  readonly provokes?: boolean;
  run(probe: Probe, verdict: Verdict): void | Promise<void>;
}

const RULE_KEYS = ['id', 'title', 'severity', 'page', 'writes', 'provokes', 'run'] as const;
const MAX_ID_LENGTH = 64;

/** Checks a rule's declaration. The id is one that a command line can hold unquoted. */
export function defineRule(rule: Rule): Rule {
  const copy = { ...checkOptions(rule, 'a rule', RULE_KEYS) };
  const { id, title, severity = 'error', page = '', writes = false, provokes = false } = copy;
  if (typeof id !== 'string' || id.length > MAX_ID_LENGTH || !/^\w[\w-]*(\.[\w-]+)*$/.test(id)) {
    const form = `up to ${MAX_ID_LENGTH} letters, digits, _ and -, with dots between words, such as "acme.firmware"`;
    throw new TypeError(`a rule's id must be ${form}, not ${show(id)}`);
  }
  if (id === 'error' || id === 'warning') throw new TypeError(`"${id}" names a severity, so it cannot be a rule's id`);
  if (typeof title !== 'string' || title === '') throw new TypeError(`${id} needs a title, not ${show(title)}`);
  if (typeof page !== 'string') throw new TypeError(`page of ${id} must be a string, not ${show(page)}`);
  if (typeof copy.run !== 'function') throw new TypeError(`${id} needs a function as run`);
  checkChoice(severity, `severity of ${id}`, ['error', 'warning']);
  checkBoolean(writes, `writes of ${id}`);
  checkBoolean(provokes, `provokes of ${id}`);
  return Object.freeze(copy);
}

export function describeRule({ id, severity = 'error', title, page = '', writes, provokes }: Rule): RuleInfo {
  const isMicrosofts = /^(network|ddi|kernel|devtest|install|netcx)\//.test(page);
  return {
    id,
    severity,
    title,
    page: isMicrosofts ? `https://learn.microsoft.com/windows-hardware/drivers/${page}` : page,
    writes: !!writes,
    provokes: !!provokes,
  };
}

/** The pages that several files of rules rest on. */
export const Page = {
  regularHandler: 'ddi/ndis/nc-ndis-miniport_oid_request',
  synchronousHandler: 'ddi/ndis/nf-ndis-miniport_synchronous_oid_request',
  request: 'ddi/oidrequest/ns-oidrequest-ndis_oid_request',
  mandatory: 'network/mandatory-oids-for-miniport-drivers',
  move: 'network/oid-gen-rss-set-indirection-table-entries',
  moveEntry: 'ddi/ntddndis/ns-ntddndis-_ndis_rss_set_indirection_entry',
} as const;
