import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { Adapter } from '../../adapter/adapter';
import { decodeIndication, indicationLayout } from '../../oids';
import type { Indication } from '../../routes/types';
import { goneError } from '../../support/errors';
import { printable } from '../../support/text/printable';
import { checkInteger } from '../../support/validate';
import { describeFailure, ExitStatus, isRefusal, UsageError } from '../exit';
import { type AdapterOptions, addAdapter, withAdapter } from '../input/adapter';
import { parseQueryOid, type Queryable } from '../input/oid';
import { parseNumber } from '../input/words';
import { formatQuantity, formatScalar, formatValue, leaves, tryDecoding } from '../output/format';
import { addExamples } from '../output/help';
import { hexDump } from '../output/hex-dump';
import { columns, count, indent } from '../output/layout';
import type { Terminal } from '../output/terminal';

const MAX_TIMER_MS = 2 ** 31 - 1;

interface Options extends AdapterOptions {
  interval: number;
  duration?: number;
}

/** What a query gave: a value, or the code of a refusal. */
type Sample = { at: number } & ({ value: unknown } | { refusal: string });

function emit(terminal: Terminal, event: object, lines: () => string[]): void {
  const time = new Date();
  terminal.reportEvent({ time, ...event }, () => {
    const [first, ...rest] = lines();
    const clock = time.toTimeString().slice(0, 8) + time.toISOString().slice(19, 23);
    return [`${terminal.paint('dim', clock)}  ${first}`, ...rest];
  });
}

function emitIndication(terminal: Terminal, indication: Indication): void {
  const { status, statusCode, data } = indication;
  const decoded = tryDecoding(() => decodeIndication(statusCode, data));
  const title = terminal.paint('bold', status);
  emit(terminal, { event: 'indication', ...indication, ...decoded }, () =>
    decoded.value === undefined
      ? [title, ...indent(hexDump(data))]
      : formatValue(title, indicationLayout(statusCode)!, decoded.value),
  );
}

/** A row for each field that differs, with the rate of a counter. */
function changes(oid: Queryable, before: unknown, after: unknown, seconds: number): string[][] {
  const old = new Map(leaves(oid.query, before).map((leaf) => [leaf.path, leaf]));
  const rows = leaves(oid.query, after).flatMap(({ path, layout, value }) => {
    const previous = old.get(path);
    old.delete(path);
    const [was, now] = [
      previous ? formatScalar(previous.layout, previous.value) : 'absent',
      formatScalar(layout, value),
    ];
    if (was === now) return [];
    const growth =
      layout.changes === 'counter'
        ? Number(BigInt((value ?? 0) as bigint) - BigInt((previous?.value ?? 0) as bigint))
        : 0;
    return [[path, now, growth > 0 ? `+${formatQuantity(Math.round(growth / seconds))}/s` : `was ${was}`]];
  });
  return [...rows, ...Array.from(old.keys(), (path) => [path, 'absent'])];
}

async function poll(nic: Adapter, oid: Queryable, last: Sample | undefined, terminal: Terminal): Promise<Sample> {
  const title = terminal.paint('bold', oid.name);
  try {
    const value = await nic.query(oid);
    const at = performance.now();
    const rows = last && 'value' in last ? changes(oid, last.value, value, (at - last.at) / 1000) : undefined;
    const lines = () => (rows ? [title, ...indent(columns(rows))] : formatValue(title, oid.query, value));
    if (rows?.length !== 0) emit(terminal, { event: 'value', oid: oid.name, value }, lines);
    return { at, value };
  } catch (thrown) {
    // Resets and sleep are what people watch for, so neither ends the command.
    const { error } = describeFailure(thrown);
    if (!isRefusal(thrown) && error.code !== 'ERR_ADAPTER_ASLEEP' && error.code !== 'ERR_TIMEOUT') throw thrown;
    if (!last || !('refusal' in last) || last.refusal !== error.code) {
      emit(terminal, { event: 'refusal', oid: oid.name, error }, () => [
        `${title}  ${terminal.paint('red', error.code)}`,
      ]);
    }
    terminal.status = ExitStatus.refused;
    return { at: performance.now(), refusal: error.code };
  }
}

/** Runs until Ctrl-C, a closed pipe, the end of `duration`, or the adapter's removal, which is an error. */
async function watch(nic: Adapter, oids: readonly Queryable[], options: Options, terminal: Terminal): Promise<void> {
  const interval = checkInteger(options.interval, '--interval', 1, MAX_TIMER_MS);
  const end = performance.now() + (options.duration ?? Infinity);
  const gone = new AbortController();
  const signal = AbortSignal.any([terminal.interruption(), gone.signal]);
  nic.on('gone', () => gone.abort());
  nic.on('indication', (indication) => emitIndication(terminal, indication));
  nic.on('dropped', (lost) =>
    emit(terminal, { event: 'dropped', count: lost }, () => [`${count(lost, 'indication')} lost`]),
  );

  const samples = new Map<Queryable, Sample>();
  do {
    for (const oid of oids) samples.set(oid, await poll(nic, oid, samples.get(oid), terminal));
    // This timer also keeps the process alive, which a listener does not.
    await sleep(Math.max(0, Math.min(interval, end - performance.now())), undefined, { signal }).catch(() => {});
  } while (!signal.aborted && performance.now() < end);
  if (gone.signal.aborted) throw goneError('There is nothing more to watch.');
}

export function define(command: Command, terminal: Terminal): void {
  addAdapter(command)
    .argument('[oid...]', 'also query these again and again, and show what changes')
    .option('--interval <ms>', 'between queries', parseNumber, 1000)
    .option('--duration <ms>', 'stop after this long; default: at Ctrl-C', parseNumber)
    .action((adapter: string, words: string[], options: Options) => {
      const oids = words.map(parseQueryOid);
      return withAdapter(adapter, options, (nic) => {
        const indicates = nic.via === 'protocol' || nic.via === 'miniport';
        if (!indicates && oids.length === 0) {
          throw new UsageError(
            `the ${nic.via} route has no status indications; name an OID to poll, such as gen_link_state`,
          );
        }
        if (terminal.host.stderr.isTTY) terminal.note(`Watching ${printable(nic.info.name)}. Ctrl-C stops.`);
        return watch(nic, oids, options, terminal);
      });
    });
  addExamples(command, {
    'watch "Ethernet 2"': 'link changes and other indications',
    'watch "Ethernet 2" gen_statistics': 'and the counters that move, with their rates',
    'watch sim lab_state --interval 20 --duration 50 --json': '',
  });
}
