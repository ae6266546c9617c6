// The method 'table': one set of OID_GEN_RECEIVE_SCALE_PARAMETERS, which NDIS converts for an RSSv2 card.
import { isDeepStrictEqual } from 'node:util';
import type { Caller } from '../calls/caller';
import { OidError } from '../calls/oid-error';
import type { SetValue } from '../oids';
import { NDIS_STATUS_SUCCESS } from '../oids/names';
import type { Processor } from '../routes/types';
import { LibraryError } from '../support/errors';
import { movesBetween, prepareTable, setParameters } from './by-moves';
import type { Call } from './call';
import { endangersNetAdapterCx } from './hazards';
import { deal, type Method, noTableError, usableProcessors } from './method';
import { assertMovesExist, type Move, resultOf } from './moves';
import { distinctProcessors, includesProcessor, processorName, rssSet, sameProcessor } from './processors';
import { applySettings, assertQueuesSuffice } from './settings';
import { parametersOf, read, type Reading } from './state';
import type { RssMoveResult, RssState } from './types';

type TableSet = SetValue<'OID_GEN_RECEIVE_SCALE_PARAMETERS'>;

const OFF: TableSet = {
  flags: ['disableRss'],
  hashInformation: [],
  indirectionTable: [],
  hashSecretKey: Buffer.alloc(0),
};

/** Every part goes along and none is called unchanged, as a card that was off has kept nothing. */
function tableSet({ info }: Caller, state: RssState, after: RssState): TableSet {
  const { enabled, table, hashTypes, key, defaultProcessor } = after;
  if (!enabled) return OFF;
  const masks = new Map<number, bigint>();
  for (const { group, number } of distinctProcessors(table)) {
    masks.set(group, (masks.get(group) ?? 0n) | (1n << BigInt(number)));
  }
  // A record made from a set of revision 2 can name 0:0, whatever the card may use.
  const namesDefault = defaultProcessor !== null && includesProcessor(rssSet(info), defaultProcessor);
  const defaultStays = namesDefault && defaultProcessor === state.defaultProcessor && state.enabled;
  return {
    flags: defaultStays ? ['defaultProcessorUnchanged'] : [],
    hashInformation: ['toeplitz', ...hashTypes],
    indirectionTable: table,
    hashSecretKey: key,
    processorMasks: [...masks].sort(([a], [b]) => a - b).map(([group, mask]) => ({ mask, group })),
    // Without it the set is of revision 2, which leaves that processor to NDIS and the card.
    ...(namesDefault && { defaultProcessorNumber: defaultProcessor }),
  };
}

/** NDIS chooses the number of queues when it converts a set, so only one that was asked for is a limit. */
function queueLimit({ nic }: Call, { state, memory }: Reading): number {
  return nic.info.virtual ? state.queues : memory?.queues || state.maxQueues;
}

function assertSettable({ nic }: Call, after: RssState): void {
  if (nic.via === 'miniport') {
    const message =
      "Only NDIS can give the virtual adapter a whole table. Open it with { via: 'protocol', unsafe: true }";
    throw new LibraryError('ERR_UNSUPPORTED', `${message}, or use the method 'moves'.`);
  }
  if (!after.enabled) return;
  const stray = after.table.findIndex((processor) => !includesProcessor(rssSet(nic.info), processor));
  if (stray >= 0) {
    throw new RangeError(
      `entry ${stray} would stay on ${processorName(after.table[stray]!)}, which is not one of the adapter's RSS ` +
        'processors; spread first. Nothing was changed.',
    );
  }
  if (after.queues < after.maxQueues) {
    // A default processor that nobody has named is most likely still the first, and needs its queue all the same.
    return assertQueuesSuffice({ ...after, defaultProcessor: after.defaultProcessor ?? rssSet(nic.info)[0]! });
  }
  // RSSv1 gives the default processor no queue of its own.
  const used = distinctProcessors(after.table).length;
  if (used > after.queues) {
    throw new RangeError(
      `the table would use ${used} processors, but the adapter's limit of queues is ${after.queues}; ` +
        'use fewer processors. Nothing was changed.',
    );
  }
}

/**
 * NDIS makes moves of a set, and may send them from the CPUs in its record. Where that has not followed this binding's
 * RSSv2 requests, they are taken back first. Gives the state that the card is left in.
 */
async function returnToRecord(call: Call, reading: Reading): Promise<RssState> {
  const { state, certain, memory } = reading;
  if (!memory || !certain || state.version === 1) return state;
  const { recorded, actual } = memory;
  if (recorded.table.length === 0 || recorded.table.includes(null) || isDeepStrictEqual(recorded, actual)) return state;

  const { table, defaultProcessor, ...hashing } = parametersOf(recorded, state.table[0]!);
  const entries = Math.max(table.length, state.table.length);
  const roomy = applySettings({ ...state, ...hashing }, { entries, queues: state.maxQueues });
  const moves = movesBetween(roomy.table, table);
  // A known way of stopping one kind of card is worse than a record that NDIS may not even use.
  if (endangersNetAdapterCx(call.nic.info, { ...reading, state: roomy }, moves, false)) return state;
  if (!isDeepStrictEqual(roomy, state)) await setParameters(call, state, roomy);
  const restored = { ...roomy, table };
  // They differ only on a card that has taken such a move before.
  if (defaultProcessor && state.defaultProcessor && !sameProcessor(defaultProcessor, state.defaultProcessor)) {
    moves.push({ index: 'default', to: defaultProcessor });
    restored.defaultProcessor = defaultProcessor;
  }
  await prepareTable(call, roomy, moves);
  if (table.length < entries) await setParameters(call, roomy, restored);
  return restored;
}

/** RSSv1 has no number of queues, so that takes a set of RSSv2's. */
function setQueues(call: Call, state: RssState, queues: number): Promise<void> {
  const complete = applySettings(state, {});
  return setParameters(call, { ...complete, queues: 0 }, { ...complete, queues });
}

/** Gives the adapter's refusal of the table, if there is one. */
async function setTable(call: Call, reading: Reading, after: RssState): Promise<OidError | undefined> {
  const limit = queueLimit(call, reading);
  const before = await returnToRecord(call, reading);
  if (after.queues > limit && before.queues < after.queues) await setQueues(call, before, after.queues);
  try {
    await call.nic.set('OID_GEN_RECEIVE_SCALE_PARAMETERS', tableSet(call.nic, before, after), call.wait());
  } catch (error) {
    if (error instanceof OidError) return error;
    throw error;
  }
  // This also shows the protocol driver what NDIS has made of the set.
  const { state } = await read(call);
  if (after.queues < after.maxQueues) await setQueues(call, state, after.queues);
  return undefined;
}

/** All moves share the verdict on the one set. Without a table, they start from the first RSS processor. */
async function steer(call: Call, reading: Reading, from: RssState, moves: readonly Move[]): Promise<RssMoveResult[]> {
  const after = { ...from, table: [...from.table], queues: queueLimit(call, reading) };
  for (const { index, to } of moves) {
    if (index === 'default') after.defaultProcessor = to;
    else after.table[index] = to;
  }
  assertSettable(call, after);
  if (moves.length === 0) return [];
  const statusCode = (await setTable(call, reading, after))?.statusCode ?? NDIS_STATUS_SUCCESS;
  return moves.map((move) =>
    resultOf(move, move.index === 'default' ? from.defaultProcessor! : from.table[move.index]!, statusCode),
  );
}

const withTable = (state: RssState, table: Processor[]) => (state.table.length > 0 ? state : { ...state, table });

export const byTable: Method = {
  move(call, reading, moves) {
    const { state } = reading;
    if (state.table.length === 0) throw noTableError(state);
    if (!state.enabled) {
      throw new LibraryError(
        'ERR_INVALID_STATE',
        'RSS is off, and a table can only be set with it on: spread does both.',
      );
    }
    assertMovesExist(state, moves);
    return steer(call, reading, applySettings(state, {}), moves);
  },

  spread(call, reading, named) {
    const { state } = reading;
    const { info } = call.nic;
    const { entries, moves } = deal(info, state, named, queueLimit(call, reading));
    const start = withTable(state, usableProcessors(info, state).slice(0, 1));
    return steer(call, reading, applySettings(start, { enabled: true, entries }), moves);
  },

  async configure(call, reading, settings) {
    const { state, certain } = reading;
    const limit = queueLimit(call, reading);
    const { enabled = state.enabled, entries, queues = limit } = settings;
    if (!enabled && entries !== undefined && entries !== state.table.length) {
      throw new RangeError('a table can only be set with RSS on; enable it in the same call');
    }
    let after = applySettings({ ...state, queues: limit }, { ...settings, entries: enabled ? entries : undefined });
    if (state.version === 1 && queues !== state.maxQueues) {
      throw new RangeError(`RSSv1 has no setting for the number of queues; spread over ${queues} processors instead`);
    }
    if (enabled && state.table.length === 0) {
      const { moves } = deal(call.nic.info, state, undefined, queues);
      after = applySettings({ ...after, table: moves.map(({ to }) => to) }, { entries });
    }
    assertSettable(call, after);

    const same = isDeepStrictEqual({ ...after, queues: 0 }, { ...state, queues: 0 });
    // An adapter that reads as off may be on for another protocol, whose record NDIS does not show.
    if (enabled ? !same || !certain : state.enabled || settings.enabled === false) {
      const refusal = await setTable(call, reading, after);
      if (refusal) throw refusal;
    } else if (settings.queues !== undefined && state.version === 2) {
      await setQueues(call, state, queues);
    }
  },
};
