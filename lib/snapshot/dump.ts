import * as os from 'node:os';
import { Adapter } from '../adapter/adapter';
import { checkDeadline } from '../calls/message';
import { plainQueries } from '../calls/readable';
import { oidInfo } from '../oids';
import { name, version } from '../support/manifest';
import { checkBoolean, checkInteger, checkOptions, show } from '../support/validate';
import { recordConfiguration } from './configuration';
import { bytesOf, compact, describeDriver, isSuccess } from './entries';
import { codeOf, Glossary } from './glossary';
import { Recorder } from './recorder';
import { redact } from './redact';
import { recordingOf } from './replay';
import { recordRss } from './rss';
import { FORMAT, VERSION } from './schema';
import type { DumpOptions, Snapshot } from './types';

export const DUMP_KEYS = ['redact', 'all', 'oids', 'timeLimitMs', 'signal'] as const;

const DEFAULT_TIME_LIMIT_MS = 60_000;
const MAX_TIME_LIMIT_MS = 2 ** 31 - 1;
/** Several times what Windows has defined. A longer list is garbage. */
const MAX_LISTED = 4096;

/** Many miniports ignore a request's type, so these could act even as queries. */
const ACTS =
  /_(ADD|ALLOCATE|CLEAR|CLOSE|(DIS)?CONNECT|CREATE|DELETE|DISASSOCIATE|FREE|MOVE|OPEN|RELOAD|REMOVE|REQUEST|RESERVED\d*|RESET|SCAN|SET|UPDATE|WRITE|QUERY_POWER)(_|$)/;

const WIRELESS: Record<string, string> = { wirelessLan: 'wifi', native802_11: 'wifi', wirelessWan: 'wwan' };

export type CheckedDumpOptions = Required<Omit<DumpOptions, 'signal'>> & Pick<DumpOptions, 'signal'>;

/** The caller has checked which keys there are. */
export function checkDumpOptions(options: DumpOptions): CheckedDumpOptions {
  const { redact = false, all = false, oids = [], timeLimitMs = DEFAULT_TIME_LIMIT_MS, signal } = options;
  if (!Array.isArray(oids)) throw new TypeError(`oids must be an array, not ${show(oids)}`);
  const named = Array.from(oids);
  named.forEach(codeOf);
  checkDeadline({ signal }, { timeoutMs: 1 });
  return {
    redact: checkBoolean(redact, 'redact'),
    all: checkBoolean(all, 'all'),
    oids: named,
    timeLimitMs:
      timeLimitMs === Infinity ? MAX_TIME_LIMIT_MS : checkInteger(timeLimitMs, 'timeLimitMs', 1, MAX_TIME_LIMIT_MS),
    signal,
  };
}

function listed({ entries }: Recorder): number[] {
  const list = entries.get(oidInfo('OID_GEN_SUPPORTED_LIST')!.code);
  if (!isSuccess(list)) return [];
  const bytes = bytesOf(list);
  const codes = Array.from({ length: Math.min(bytes.length >> 2, MAX_LISTED) }, (_, i) => bytes.readUInt32LE(i * 4));
  return [...new Set(codes)];
}

/** What the adapter's supported list names and has no layout. One with a layout is read already, or is no query. */
const listedUntyped = (recorder: Recorder, glossary: Glossary): number[] =>
  listed(recorder).filter((code) => !glossary.definition(code) && !recorder.entries.has(code));

/** The Wi-Fi and mobile broadband queries that suit the adapter's medium, or that it lists. */
function wireless(nic: Adapter, recorder: Recorder): number[] {
  const entry = recorder.entries.get(codeOf('OID_GEN_PHYSICAL_MEDIUM'));
  const own = isSuccess(entry) ? WIRELESS[String(entry.value)] : undefined;
  const codes = listed(recorder);
  return [...plainQueries(nic, 'wifi'), ...plainQueries(nic, 'wwan')]
    .filter(({ code, medium }) => medium === own || codes.includes(code))
    .map(({ code }) => code);
}

async function record(nic: Adapter, options: CheckedDumpOptions): Promise<Snapshot> {
  const createdAt = new Date().toISOString();
  const configuration = recordConfiguration(nic);
  const glossary = new Glossary(nic.info.virtual, options.oids);
  const recorder = new Recorder(nic, glossary, options.timeLimitMs, options.signal);
  // What may act comes last, so that it cannot change what the plain queries report.
  await recorder.record(
    plainQueries(nic)
      .map(({ code }) => code)
      .sort((a, b) => a - b),
  );
  await recorder.record(wireless(nic, recorder));
  await recordRss(nic, recorder);
  await recorder.record([...new Set(options.oids.map(codeOf))]);
  const untyped = listedUntyped(recorder, glossary);
  for (const code of untyped) {
    if (ACTS.test(glossary.name(code))) recorder.skip(code, 'acts');
    else if (!options.all) recorder.skip(code, 'untyped');
  }
  await recorder.record(untyped);

  const oids = [...recorder.entries.values()].sort((a, b) => a.code - b.code);
  return compact({
    format: FORMAT,
    version: VERSION,
    createdAt,
    createdBy: `${name} ${version}`,
    redacted: false,
    via: nic.via as Snapshot['via'],
    os: { platform: os.platform(), release: os.release(), version: os.version(), arch: os.arch() },
    driver: describeDriver(oids),
    adapter: structuredClone(nic.info),
    ...configuration,
    stopped: recorder.stopped,
    oids,
  });
}

/** A replay gives the recording itself, which still says where and when it was made. */
export async function capture(nic: Adapter, options: CheckedDumpOptions): Promise<Snapshot> {
  return recordingOf(nic) ?? record(nic, options);
}

export async function dump(nic: Adapter, options: DumpOptions = {}): Promise<Snapshot> {
  if (!(nic instanceof Adapter)) throw new TypeError(`adapter must be an open adapter, not ${show(nic)}`);
  const checked = checkDumpOptions(checkOptions(options, 'options', DUMP_KEYS));
  const snapshot = await capture(nic, checked);
  return checked.redact ? redact(snapshot, checked.oids) : snapshot;
}
