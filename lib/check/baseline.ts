// The known faults of an adapter: the failures of an earlier report, matched by rule and OID.
import { fileURLToPath } from 'node:url';
import { isUint8Array } from 'node:util/types';
import { readLimited } from '../support/read-limited';
import { decodeUnicode } from '../support/text/decode';
import { printable } from '../support/text/printable';
import { show } from '../support/validate';
import type { CheckReport, KnownFailure, RuleFailure, RuleResult } from './types';

const MAX_MIB = 16;
const MAX_BYTES = MAX_MIB * 2 ** 20;

const field = (value: unknown, key: string): unknown => (value as Record<string, unknown> | null | undefined)?.[key];

function summarise(id: string, { message, evidence }: Pick<RuleFailure, 'message' | 'evidence'>): KnownFailure {
  return { id, oids: [...new Set(evidence.map(({ request }) => request.oid))].sort(), message };
}

/** What a message says without its numbers, which change with each build of a driver. */
const gist = (message: string): string =>
  message.replace(/ So it is with \d+ more\.$/, '').replace(/\b(0x[\da-f]+|\d+)\b/gi, '#');

/** Without an OID, the rule alone would let a known leak excuse a new crash. */
const failureKey = ({ id, oids, message }: KnownFailure) =>
  JSON.stringify([id, oids.length > 0 ? oids : gist(message)]);

/** Which rule first meets a query without an answer depends on the rules that were chosen. */
const doubtKey = ({ id, oids }: KnownFailure) => JSON.stringify(oids.length > 0 ? oids : id);

function parse(bytes: Uint8Array, source: string): unknown {
  const text = decodeUnicode(bytes);
  if (text === undefined) throw new TypeError(`${source} is not text in UTF-8 or UTF-16.`);
  if (text.trim() === '') throw new TypeError(`${source} is empty. Was it also the file that the output went to?`);
  try {
    return JSON.parse(text);
  } catch {
    throw new TypeError(`${source} is not JSON, or is cut short. Write one with "ndis-oid check ADAPTER --json".`);
  }
}

function load(given: unknown): [report: unknown, source: string] {
  const tooLarge = (source: string) => new RangeError(`${source} is larger than the limit of ${MAX_MIB} MiB.`);
  if (isUint8Array(given)) {
    if (given.length > MAX_BYTES) throw tooLarge('The baseline');
    return [parse(given, 'The baseline'), 'The baseline'];
  }
  if (typeof given === 'object' && given !== null && !(given instanceof URL)) return [given, 'The baseline'];
  const path = given instanceof URL ? fileURLToPath(given) : given;
  if (typeof path !== 'string' || path === '' || path.includes('\n')) {
    throw new TypeError(`baseline must be a report, or its file as a path, a URL or bytes, not ${show(given)}`);
  }
  const source = `The baseline ${printable(path)}`;
  const bytes = readLimited(path, MAX_BYTES, {
    folder: () => new TypeError(`${source} is a folder.`),
    tooLarge: () => tooLarge(source),
  });
  return [parse(bytes, source), source];
}

export class Baseline {
  /** By rule, then by key. */
  readonly #failures = new Map<string, Map<string, KnownFailure>>();
  readonly #doubts = new Set<string>();
  readonly #gone: KnownFailure[] = [];
  #known = 0;

  constructor(given: unknown) {
    const [report, source] = load(given);
    const refuse = (what: string): never => {
      throw new TypeError(`${source} is not a report of "ndis-oid check --json": ${what}.`);
    };
    const list = (value: unknown, path: string): unknown[] =>
      Array.isArray(value) ? value : refuse(`${path} is not a list`);
    const text = (value: unknown, path: string) => (typeof value === 'string' ? value : refuse(`${path} is not text`));
    const remarks = (value: unknown, id: string, path: string) =>
      list(value, path).map((remark, i) => {
        const evidence = list(field(remark, 'evidence'), `${path}[${i}].evidence`);
        evidence.forEach((sent, j) =>
          text(field(field(sent, 'request'), 'oid'), `${path}[${i}].evidence[${j}].request.oid`),
        );
        text(field(remark, 'message'), `${path}[${i}].message`);
        return summarise(id, remark as RuleFailure);
      });

    list(field(report, 'results'), 'results').forEach((result, i) => {
      const id = text(field(result, 'id'), `results[${i}].id`);
      const failures = remarks(field(result, 'failures'), id, `results[${i}].failures`);
      const known = this.#failures.get(id) ?? new Map<string, KnownFailure>();
      for (const failure of failures) known.set(failureKey(failure), failure);
      this.#failures.set(id, known);
      for (const doubt of remarks(field(result, 'doubts') ?? [], id, `results[${i}].doubts`)) {
        this.#doubts.add(doubtKey(doubt));
      }
    });
  }

  /** Marks what is known in a result. Only a rule that ran to its end can show that a failure has gone. */
  mark(result: RuleResult, ranToEnd: boolean): RuleResult {
    const { id } = result;
    const earlier = this.#failures.get(id) ?? new Map<string, KnownFailure>();
    const marked = (remarks: readonly RuleFailure[], isKnown: (remark: KnownFailure) => boolean) =>
      remarks.map((remark) => (isKnown(summarise(id, remark)) ? { ...remark, known: true as const } : remark));
    const failures = marked(result.failures, (failure) => earlier.has(failureKey(failure)));
    const doubts = marked(result.doubts, (doubt) => this.#doubts.has(doubtKey(doubt)));
    this.#known += [...failures, ...doubts].filter(({ known }) => known).length;
    if (ranToEnd && doubts.length === 0) {
      const present = new Set(failures.map((failure) => failureKey(summarise(id, failure))));
      for (const [key, failure] of earlier) if (!present.has(key)) this.#gone.push(failure);
    }
    return { ...result, failures, doubts };
  }

  get summary(): NonNullable<CheckReport['baseline']> {
    return { known: this.#known, gone: this.#gone };
  }
}
