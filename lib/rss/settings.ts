import type { SetValue } from '../oids';
import { checkBoolean, checkBytes, checkChoice, checkInteger, checkOptions, show } from '../support/validate';
import type { Move } from './moves';
import { processorKey } from './processors';
import { HASH_TYPES, type RssHashType, type RssSettings, type RssState } from './types';

const KEY_LENGTH = 40;

// Windows' well-known key, for an adapter that has none yet.
const STANDARD_KEY = '6d5a56da255b0ec24167253d43a38fb0d0ca2bcbae7b30b477cb2da38030f20c6a42b73bbeac01fa';

/** A change of parameters, checked and not sent yet. */
export interface Change {
  /** What Windows promises a driver to do before this change. */
  before: Move[];
  parameters: SetValue<'OID_GEN_RECEIVE_SCALE_PARAMETERS_V2'>;
  after: RssState;
}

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

function movesBefore(state: RssState, enabled: boolean, entries: number): Move[] {
  const { table, defaultProcessor } = state;
  // RSS is turned off with the whole table on the primary processor. No OID reports that one, but the default
  // processor starts out on it. A table is only cut where it repeats itself.
  const gather = state.enabled && !enabled;
  return table.flatMap((from, index) => {
    const to = gather ? (defaultProcessor ?? table[0]!) : table[index % entries]!;
    return processorKey(to) === processorKey(from) ? [] : [{ index, to }];
  });
}

export function planChange(state: RssState, settings: Partial<ReturnType<typeof checkSettings>>): Change {
  const { enabled = state.enabled, entries, queues, key, hashTypes } = settings;
  const unsupported = hashTypes?.find((type) => !state.supportedHashTypes.includes(type));
  if (unsupported) {
    throw new RangeError(`the adapter cannot hash ${unsupported}; it can hash ${state.supportedHashTypes.join(', ')}`);
  }
  if (!enabled && (key ?? hashTypes)) {
    throw new RangeError('an adapter ignores the key and the hash types while RSS is off; enable it in the same call');
  }
  const length = entries === undefined ? state.table.length : checkInteger(entries, 'entries', 1, state.maxEntries);
  if (length & (length - 1)) throw new RangeError(`entries must be a power of two, not ${length}`);

  const before = movesBefore(state, enabled, length);
  const moved = [...state.table];
  for (const { index, to } of before) moved[index as number] = to;
  const after: RssState = {
    ...state,
    enabled,
    table: Array.from({ length }, (_, index) => moved[index % moved.length]!),
    queues: queues === undefined ? state.queues : checkInteger(queues, 'queues', 1, state.maxQueues),
    key: key ?? (state.key.length > 0 ? state.key : Buffer.from(STANDARD_KEY, 'hex')),
    hashTypes: hashTypes ?? (state.hashTypes.length > 0 ? state.hashTypes : state.supportedHashTypes),
  };
  const used = new Set([...after.table, after.defaultProcessor ?? []].flat().map(processorKey)).size;
  if (used > after.queues && (queues !== undefined || (enabled && !state.enabled))) {
    throw new RangeError(
      `the table and the default processor use ${used} processors, so queues cannot be ${after.queues}; ` +
        'spread over fewer processors first. Nothing was changed.',
    );
  }
  return { before, parameters: toParameters(state, after), after };
}

function toParameters(state: RssState, after: RssState): Change['parameters'] {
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
    numberOfIndirectionTableEntries: after.table.length,
  };
}
