import { Adapter } from '../adapter/adapter';
import { isDefinition, type Layout, statusName } from '../oids';
import { checkBoolean, checkChoice, checkOptions, show } from '../support/validate';
import { compareSection, DEVICE_FIELDS, type Section, SECTIONS } from './configuration';
import { capture, checkDumpOptions, DUMP_KEYS } from './dump';
import { byCode, bytesOf, compact, isReply, isSuccess } from './entries';
import { changedFields, checkField } from './fields';
import { readSnapshot } from './file';
import { codeOf, Glossary } from './glossary';
import { redact } from './redact';
import type { Difference, DiffOptions, DiffReport, DiffSource, DumpOptions } from './types';
import type { RecordedError, RecordedReply, Snapshot, SnapshotEntry, Uncompared } from './types';

/** With what a terminal needs to show the values. */
export type TypedDifference = Difference & { readonly layout?: Layout };

type Asked = RecordedReply | RecordedError;

interface Rules {
  readonly glossary: Glossary;
  readonly counters: boolean;
  /** Stand-ins say nothing about the secrets behind them. */
  readonly redacted: boolean;
  readonly ignore: readonly { readonly code: number | Section; readonly field: string }[];
}

const wasAsked = (entry: SnapshotEntry | undefined): entry is Asked => !!entry && !('skipped' in entry);

function holdsSecret(layout: Layout): boolean {
  if (layout.sensitive) return true;
  if (layout.kind === 'struct') return layout.fields.some((field) => holdsSecret(field.layout));
  return layout.kind === 'list' && holdsSecret(layout.element);
}

function outcomeOf(entry: Asked): string {
  if (isReply(entry)) return statusName(entry.statusCode);
  const { code, win32Error } = entry.error;
  return win32Error === undefined ? code : `${code} (Win32 error ${win32Error})`;
}

function checkIgnore(ignore: unknown, oids: Required<DumpOptions>['oids']): Rules['ignore'] {
  if (!Array.isArray(ignore)) throw new TypeError(`ignore must be an array, not ${show(ignore)}`);
  const glossary = new Glossary(true, oids);
  return Array.from(ignore, (item: unknown) => {
    if (typeof item !== 'string') throw new TypeError(`ignore must hold strings, not ${show(item)}`);
    const [, name, field] = /^([^.[]*)\.?(.*)$/s.exec(item)!;
    if (name === 'properties') return { code: name, field: field! };
    if (name === 'device')
      return { code: name, field: field! && checkChoice(field, 'a field of device', DEVICE_FIELDS) };
    const code = codeOf(oids.find((oid) => isDefinition(oid) && oid.name === name) ?? name);
    return { code, field: checkField(glossary.name(code), glossary.definition(code)?.query, field!) };
  });
}

class Comparison {
  readonly differences: TypedDifference[] = [];
  readonly uncompared: Uncompared[] = [];
  compared = 0;

  constructor(private readonly rules: Rules) {}

  add(code: number, a: SnapshotEntry | undefined, b: SnapshotEntry | undefined): void {
    if (this.#ignores(code, '')) return;
    const oid = this.rules.glossary.name(code);
    if (!wasAsked(a) || !wasAsked(b)) {
      const withheld = [a, b].some((entry) => entry && 'skipped' in entry && entry.skipped === 'redacted');
      if (withheld || wasAsked(a) || wasAsked(b))
        this.uncompared.push({ oid, reason: withheld ? 'redacted' : 'notRecorded' });
      return;
    }
    // The system route turns every refusal into a Win32 error.
    const refusal = [a, b].some((entry) => isReply(entry) && !isSuccess(entry));
    if (refusal && [a, b].some((entry) => 'error' in entry && entry.error.code === 'ERR_QUERY_FAILED')) {
      this.uncompared.push({ oid, reason: 'route' });
      return;
    }
    this.compared++;
    if (outcomeOf(a) !== outcomeOf(b)) {
      this.differences.push({ oid, kind: 'status', field: '', a: outcomeOf(a), b: outcomeOf(b) });
    } else if (isSuccess(a) && isSuccess(b)) this.#addReplies(oid, code, bytesOf(a), bytesOf(b));
  }

  addSection(oid: Section, a: Snapshot, b: Snapshot): void {
    if (this.#ignores(oid, '')) return;
    const found = compareSection(oid, a, b);
    if (!found && (a[oid] || b[oid])) this.uncompared.push({ oid, reason: 'notRecorded' });
    if (found?.isHidden) this.uncompared.push({ oid, reason: 'redacted' });
    // As for `reconfigure`, neither the case of a keyword nor its star matters. One covers what is declared of it.
    const plain = (field: string) => `${field.replace(/^\*/, '').toUpperCase()}.`;
    const ignored = this.rules.ignore.filter(({ code }) => code === oid).map(({ field }) => plain(field));
    for (const change of found?.changes ?? []) {
      if (ignored.some((field) => plain(change.field).startsWith(field))) continue;
      this.differences.push(compact({ oid, kind: 'value', ...change }));
    }
  }

  #addReplies(oid: string, code: number, a: Buffer, b: Buffer): void {
    const { glossary, counters, redacted } = this.rules;
    const declared = glossary.definition(code)?.query;
    if (redacted && declared && holdsSecret(declared)) this.uncompared.push({ oid, reason: 'redacted' });
    if (a.equals(b)) return;
    const [inA, inB] = [glossary.decode(code, a), glossary.decode(code, b)];
    if (!inA.layout || !inB.layout) {
      this.differences.push({ oid, kind: 'bytes', field: '', a, b });
      return;
    }
    const wanted = ({ changes, sensitive }: Layout, field: string) =>
      (counters || !changes) && !(redacted && sensitive) && !this.#ignores(code, field);
    for (const change of changedFields({ field: '', layout: inA.layout, a: inA.value, b: inB.value }, wanted)) {
      this.differences.push(compact({ oid, kind: 'value', ...change }));
    }
  }

  #ignores(code: number | Section, field: string): boolean {
    return this.rules.ignore.some((ignored) => ignored.code === code && ignored.field === field);
  }
}

const withoutOids = (snapshot: Snapshot): DiffReport['a'] => compact({ ...snapshot, oids: undefined });

export async function typedDiff(
  sources: readonly [DiffSource, DiffSource],
  options: DiffOptions,
): Promise<Omit<DiffReport, 'differences'> & { differences: readonly TypedDifference[] }> {
  const { counters = false, ignore = [] } = checkOptions(options, 'options', [...DUMP_KEYS, 'counters', 'ignore']);
  const checked = checkDumpOptions(options);
  const rules = { counters: checkBoolean(counters, 'counters'), ignore: checkIgnore(ignore, checked.oids) };

  // A file that is refused should be so before any adapter is asked.
  const sides: Snapshot[] = [];
  for (const side of sources.map((source) => (source instanceof Adapter ? source : readSnapshot(source)))) {
    sides.push(side instanceof Adapter ? await capture(side, checked) : side);
  }
  // Like can only be compared with like.
  const redacted = checked.redact || sides.some((side) => side.redacted);
  const [a, b] = sides.map((side) => (redacted ? redact(side, checked.oids) : side)) as [Snapshot, Snapshot];
  const glossary = new Glossary(a.adapter.virtual && b.adapter.virtual, checked.oids);
  const comparison = new Comparison({ ...rules, glossary, redacted });
  for (const section of SECTIONS) comparison.addSection(section, a, b);
  const [inA, inB] = [byCode(a), byCode(b)];
  for (const code of [...new Set([...inA.keys(), ...inB.keys()])].sort((x, y) => x - y)) {
    comparison.add(code, inA.get(code), inB.get(code));
  }
  const { compared, differences, uncompared } = comparison;
  const lacking = [...new Set(checked.oids.map(codeOf))].filter(
    (code) => !isSuccess(inA.get(code)) && !isSuccess(inB.get(code)),
  );
  // Two refusals are an answer of sorts, but what neither side was asked for has not been compared.
  const isComplete =
    !a.stopped && !b.stopped && lacking.every((code) => wasAsked(inA.get(code)) || wasAsked(inB.get(code)));
  const ok = differences.length === 0 && compared > 0 && isComplete;
  const missing = lacking.map((code) => glossary.name(code));
  return {
    ok,
    a: withoutOids(a),
    b: withoutOids(b),
    compared,
    differences,
    uncompared,
    ...(missing.length > 0 && { missing }),
  };
}

export function withoutLayouts(report: Awaited<ReturnType<typeof typedDiff>>): DiffReport {
  return { ...report, differences: report.differences.map((each) => compact({ ...each, layout: undefined })) };
}

export async function diff(a: DiffSource, b: DiffSource, options: DiffOptions = {}): Promise<DiffReport> {
  return withoutLayouts(await typedDiff([a, b], options));
}
