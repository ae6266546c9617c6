import type { SetValue } from '../oids';
import { checkBoolean, checkBytes, checkChoice, checkInteger, checkOptions, show } from '../support/validate';
import { distinctProcessors } from './processors';
import { HASH_TYPES, type RssHashType, type RssSettings, type RssState } from './types';

const KEY_LENGTH = 40;

// Windows' well-known key, for an adapter that has none yet.
const STANDARD_KEY = '6d5a56da255b0ec24167253d43a38fb0d0ca2bcbae7b30b477cb2da38030f20c6a42b73bbeac01fa';

/** The limit of native RSS. A table grows past it only when that is asked for. */
const NATIVE_ENTRIES = 128;

function checkKey(value: unknown): Buffer {
  const key = checkBytes(value, 'key', KEY_LENGTH);
  if (key.length < KEY_LENGTH) throw new RangeError(`key must have ${KEY_LENGTH} bytes, not ${key.length}`);
  return Buffer.from(key);
}

function checkHashTypes(value: unknown): RssHashType[] {
  if (!Array.isArray(value)) throw new TypeError(`hashTypes must be an array, not ${show(value)}`);
  if (value.length === 0) throw new RangeError('hashTypes must not be empty; turn RSS off instead');
  return Array.from({ length: value.length }, (_, i) => checkChoice(value[i], `hashTypes[${i}]`, HASH_TYPES));
}

/** Checks what needs no adapter, and copies it. */
export function checkSettings(settings: RssSettings) {
  const known = ['enabled', 'entries', 'queues', 'key', 'hashTypes'] as const;
  const { enabled, entries, queues, key, hashTypes } = checkOptions(settings, 'settings', known);
  return {
    entries,
    queues,
    enabled: enabled === undefined ? undefined : checkBoolean(enabled, 'enabled'),
    key: key === undefined ? undefined : checkKey(key),
    hashTypes: hashTypes === undefined ? undefined : checkHashTypes(hashTypes),
  };
}

export type Settings = Partial<ReturnType<typeof checkSettings>>;

/** The size to which a table grows when nobody names one. */
export function fullSize({ maxEntries }: RssState): number {
  return 2 ** Math.floor(Math.log2(Math.min(maxEntries, NATIVE_ENTRIES)));
}

/** The state that settings lead to, with the table repeated or cut. Throws what the adapter could not do. */
export function applySettings(state: RssState, settings: Settings): RssState {
  const { enabled = state.enabled, entries, queues, key, hashTypes } = settings;
  const unsupported = hashTypes?.find((type) => !state.supportedHashTypes.includes(type));
  if (unsupported) {
    throw new RangeError(`the adapter cannot hash ${unsupported}; it can hash ${state.supportedHashTypes.join(', ')}`);
  }
  if (!enabled && (key ?? hashTypes)) {
    throw new RangeError('an adapter ignores the key and the hash types while RSS is off; enable it in the same call');
  }
  const { table } = state;
  const length = entries === undefined ? table.length : checkInteger(entries, 'entries', 1, state.maxEntries);
  if (length & (length - 1)) throw new RangeError(`entries must be a power of two, not ${length}`);
  return {
    ...state,
    enabled,
    table: length === table.length ? table : Array.from({ length }, (_, index) => table[index % table.length]!),
    queues: queues === undefined ? state.queues : checkInteger(queues, 'queues', 1, state.maxQueues),
    key: key ?? (state.key.length > 0 ? state.key : Buffer.from(STANDARD_KEY, 'hex')),
    hashTypes: hashTypes ?? (state.hashTypes.length > 0 ? state.hashTypes : state.supportedHashTypes),
  };
}

/** For an RSSv2 set, which fails if more processors are in use than it allows queues. */
export function assertQueuesSuffice({ table, defaultProcessor, queues }: RssState): void {
  const used = distinctProcessors([...table, defaultProcessor]).length;
  if (used <= queues) return;
  throw new RangeError(
    `the table and the default processor use ${used} processors, so queues cannot be ${queues}; ` +
      'spread over fewer processors first. Nothing was changed.',
  );
}

/** The RSSv2 set that leads from one state to the other. It moves no entry. */
export function parametersV2(state: RssState, after: RssState): SetValue<'OID_GEN_RECEIVE_SCALE_PARAMETERS_V2'> {
  // An adapter ignores its hash settings while it is off, so it may not have kept them.
  const turnsOn = after.enabled && !state.enabled;
  const flags = {
    enableRss: after.enabled,
    hashInfoChanged: turnsOn || after.hashTypes !== state.hashTypes,
    hashKeyChanged: turnsOn || after.key !== state.key,
    numberOfQueuesChanged: turnsOn || after.queues !== state.queues,
    numberOfEntriesChanged: after.table.length !== state.table.length,
  };
  return {
    flags: (Object.keys(flags) as (keyof typeof flags)[]).filter((flag) => flags[flag]),
    // Unchanged values go along too, for the drivers that do not look at the flags.
    hashInformation: ['toeplitz', ...after.hashTypes],
    hashSecretKey: after.key,
    numberOfQueues: after.queues,
    numberOfIndirectionTableEntries: Math.max(after.table.length, 1),
  };
}
