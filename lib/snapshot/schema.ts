// Version 1 of the format. Whatever this accepts must be accepted for ever.
import { NDISOID_MAX } from '../ioctl/wire';
import { hexCode, statusInfo, statusName } from '../oids';
import type { DeviceInfo, Property, PropertyChoice } from '../routes/configuration';
import type { AdapterInfo, Processor } from '../routes/types';
import { LibraryError } from '../support/errors';
import { formatGuid, parseGuid } from '../support/guid';
import { checkBoolean, checkChoice, checkInteger, checkProcessor, show } from '../support/validate';
import { compact } from './entries';
import type { RecordedReply, Snapshot, SnapshotEntry, SnapshotError } from './types';

export const FORMAT = 'ndis-oid-snapshot';
export const VERSION = 1;

const MAX_OIDS = 16_384;
const MAX_PROPERTIES = 16_384;
const MAX_PROCESSORS = NDISOID_MAX.GROUPS * 64;
const MAX_TEXT_LENGTH = 65_536;

type Check<T> = (value: unknown, name: string) => T;

export const invalid = (source: string, problem: string): LibraryError =>
  new LibraryError('ERR_SNAPSHOT_INVALID', `${source} ${problem}`);

export const foreign = (source: string): LibraryError =>
  invalid(source, `is not a snapshot, which is JSON with "format": "${FORMAT}". 'ndis-oid dump' makes one.`);

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A function that checks one member. Members that nobody asks for are dropped, so later releases can add some. */
function members(value: unknown, name: string) {
  if (!isRecord(value)) throw new TypeError(`${name} must be an object, not ${show(value)}`);
  return <T>(key: string, check: Check<T>): T =>
    check(Object.hasOwn(value, key) ? value[key] : undefined, name ? `${name}.${key}` : key);
}

/** Other tools write null for what is absent. */
const optional =
  <T>(check: Check<T>): Check<T | undefined> =>
  (value, name) =>
    value === undefined || value === null ? undefined : check(value, name);

const listOf =
  <T>(check: Check<T>, maxLength: number): Check<T[]> =>
  (value, name) => {
    if (!Array.isArray(value)) throw new TypeError(`${name} must be an array, not ${show(value)}`);
    checkInteger(value.length, `the length of ${name}`, 0, maxLength);
    return Array.from(value, (item, index) => check(item, `${name}[${index}]`));
  };

const matching =
  (what: string, test: (text: string) => unknown): Check<string> =>
  (value, name) => {
    if (typeof value === 'string' && test(value)) return value;
    throw new TypeError(`${name} must be ${what}, not ${show(value)}`);
  };

const text = matching(`text of up to ${MAX_TEXT_LENGTH} characters`, ({ length }) => length <= MAX_TEXT_LENGTH);
const word = matching('one word', (value) => /^\w{1,64}$/.test(value));
const guid = matching('a GUID', parseGuid);
const mac = matching('an address such as 02:00:5e:10:00:01', (value) => /^[\da-f]{2}(:[\da-f]{2}){0,31}$/i.test(value));
const hex = matching(
  'pairs of hex digits, for at most 1 MiB',
  (value) => value.length % 2 === 0 && value.length <= NDISOID_MAX.BUFFER * 2 && !/[^\da-f]/i.test(value),
);
const integer: Check<number> = (value, name) => checkInteger(value, name);
const anything: Check<unknown> = (value) => value;

const processors = listOf((value, name) => {
  const member = members(value, name);
  return checkProcessor({ group: member('group', anything), number: member('number', anything) } as Processor, name);
}, MAX_PROCESSORS);

const adapter: Check<AdapterInfo> = (value, name) => {
  const member = members(value, name);
  return {
    name: member('name', text),
    guid: formatGuid(parseGuid(member('guid', guid))!),
    index: member('index', integer),
    mac: member('mac', optional(mac))?.toLowerCase() ?? null,
    virtual: member('virtual', checkBoolean),
    processors: member('processors', processors),
    rssProcessors: member('rssProcessors', processors),
  };
};

const os: Check<Snapshot['os']> = (value, name) => {
  const member = members(value, name);
  return {
    platform: member('platform', text),
    release: member('release', text),
    version: member('version', text),
    arch: member('arch', text),
  };
};

const driver: Check<Snapshot['driver']> = (value, name) => {
  const member = members(value, name);
  const stated = (key: string) => member(key, optional(text)) ?? null;
  return { description: stated('description'), version: stated('version'), ndisVersion: stated('ndisVersion') };
};

const device: Check<DeviceInfo> = (value, name) => {
  const member = members(value, name);
  const stated = (key: string) => member(key, optional(text)) ?? null;
  return {
    hardwareId: stated('hardwareId'),
    driverVersion: stated('driverVersion'),
    driverDate: stated('driverDate'),
    provider: stated('provider'),
  };
};

const choice: Check<PropertyChoice> = (value, name) => {
  const member = members(value, name);
  return { value: member('value', text), description: member('description', optional(text)) ?? '' };
};

const property: Check<Property> = (value, name) => {
  const member = members(value, name);
  const bound = optional((value, name) => checkInteger(value, name, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER));
  return compact({
    name: member('name', text),
    description: member('description', optional(text)) ?? '',
    type: member('type', (value, name) => checkChoice(value, name, ['enum', 'number', 'text'] as const)),
    value: member('value', optional(text)) ?? null,
    default: member('default', optional(text)) ?? null,
    optional: member('optional', optional(checkBoolean)) ?? false,
    choices: member('choices', optional(listOf(choice, MAX_PROPERTIES))),
    min: member('min', bound),
    max: member('max', bound),
    step: member('step', bound),
    base: member(
      'base',
      optional((value, name) => checkInteger(value, name, 16, 16) as 16),
    ),
    maxLength: member('maxLength', bound),
  });
};

const error: Check<SnapshotError> = (value, name) => {
  const member = members(value, name);
  const win32Error = member('win32Error', optional(integer));
  return compact({ code: member('code', word), message: member('message', text), win32Error });
};

function reply(member: ReturnType<typeof members>, name: string): Omit<RecordedReply, 'name' | 'code'> {
  const statusCode = member('statusCode', integer);
  const status = member('status', optional(word)) ?? statusName(statusCode);
  // Somebody who edits one of the two means the other too.
  if ((statusInfo(status)?.code ?? statusCode) !== statusCode) {
    throw new RangeError(`${name}.status is ${status}, but its statusCode is that of ${statusName(statusCode)}`);
  }
  const data = member('data', hex).toLowerCase();
  const atLeastData: Check<number> = (value, name) => checkInteger(value, name, data.length / 2);
  return {
    status,
    statusCode,
    bytesWritten: member('bytesWritten', optional(atLeastData)),
    bytesNeeded: member('bytesNeeded', optional(integer)),
    overrun: member('overrun', optional(checkBoolean)),
    data,
    value: member('value', anything),
    decodeError: member('decodeError', optional(text)),
  };
}

const entry: Check<SnapshotEntry> = (value, name) => {
  const member = members(value, name);
  const code = member('code', integer);
  const path = optional((value, name) => checkChoice(value, name, ['regular', 'direct', 'synchronous'] as const));
  const oid = { name: member('name', optional(text)) ?? hexCode(code), code, path: member('path', path) };
  const kinds = ['statusCode', 'error', 'skipped'].filter((key) => member(key, optional(anything)) !== undefined);
  if (kinds.length !== 1) throw new TypeError(`${name} must have just one of statusCode, error and skipped`);
  if (kinds[0] === 'error') return compact({ ...oid, error: member('error', error) });
  if (kinds[0] === 'skipped') return compact({ ...oid, skipped: member('skipped', word) });
  return compact({ ...oid, ...reply(member, name) });
};

const entries: Check<SnapshotEntry[]> = (value, name) => {
  const sorted = listOf(entry, MAX_OIDS)(value, name).sort((a, b) => a.code - b.code);
  const repeated = sorted.find(({ code }, index) => code === sorted[index + 1]?.code);
  if (repeated) throw new RangeError(`${name} has ${hexCode(repeated.code)} twice`);
  return sorted;
};

/** Returns a copy that has only the known members. `source` is what to call it in a refusal. */
export function checkSnapshot(value: unknown, source: string): Snapshot {
  if (!isRecord(value) || value.format !== FORMAT) throw foreign(source);
  const member = members(value, '');
  try {
    const version = member('version', (value, name) => checkInteger(value, name, 1));
    if (version > VERSION) {
      const problem = `${source} is a snapshot of version ${version}, and this ndis-oid reads version ${VERSION}.`;
      throw new LibraryError('ERR_SNAPSHOT_VERSION', `${problem} Update the package.`);
    }
    return compact({
      format: FORMAT,
      version: VERSION,
      createdAt: member('createdAt', text),
      createdBy: member('createdBy', text),
      redacted: member('redacted', checkBoolean),
      via: member('via', (value, name) => checkChoice(value, name, ['protocol', 'miniport', 'system'] as const)),
      os: member('os', os),
      driver: member('driver', driver),
      adapter: member('adapter', adapter),
      device: member('device', optional(device)),
      properties: member('properties', optional(listOf(property, MAX_PROPERTIES))),
      propertiesError: member('propertiesError', optional(error)),
      stopped: member('stopped', optional(error)),
      oids: member('oids', entries),
    });
  } catch (thrown) {
    if (thrown instanceof TypeError || thrown instanceof RangeError)
      throw invalid(source, `is damaged: ${thrown.message}.`);
    throw thrown;
  }
}
