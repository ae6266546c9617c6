// The method 'moves': RSSv2's own set, and synchronous moves.
import type { Processor } from '../routes/types';
import { LibraryError } from '../support/errors';
import type { Call } from './call';
import { deal, type Method, noTableError, usableProcessors } from './method';
import { type Move, MoveBatch } from './moves';
import { distinctProcessors, includesProcessor, sameProcessor } from './processors';
import { applySettings, assertQueuesSuffice, parametersV2 } from './settings';
import type { Reading } from './state';
import type { RssState } from './types';

/** Microsoft's sample breaks into the debugger over a move from the wrong CPU, so a card never gets a guess. */
function assertMovable({ state, certain, memory }: Reading): void {
  if (state.version === 1) {
    const message = "The adapter has only RSSv1, which cannot move single entries. The method 'table' sets them all.";
    throw new LibraryError('ERR_RSS_UNSUPPORTED', message);
  }
  if (state.table.length === 0) throw noTableError(state);
  if (certain) return;
  const cause = memory
    ? 'It is not certain which CPU each entry is on'
    : "The running ndisoid.sys does not keep track of moves ('ndis-oid install' brings one that does)";
  throw new LibraryError(
    'ERR_INVALID_STATE',
    `${cause}, and a move from the wrong CPU can stop the machine. Use spread, or the method 'table'.`,
  );
}

export function setParameters(call: Call, state: RssState, after: RssState): Promise<void> {
  return call.nic.set('OID_GEN_RECEIVE_SCALE_PARAMETERS_V2', parametersV2(state, after), call.wait());
}

/** The moves that take the entries of one table to where another has them. */
export function movesBetween(table: readonly Processor[], goal: readonly Processor[]): Move[] {
  return table.flatMap((from, index) => {
    const to = goal[index % goal.length]!;
    return sameProcessor(from, to) ? [] : [{ index, to }];
  });
}

/** For moves without which the change itself may not be sent. */
export async function prepareTable(call: Call, state: RssState, moves: readonly Move[]): Promise<void> {
  const refused = (await new MoveBatch(state, moves, call.nic.info).send(call)).find(({ ok }) => !ok);
  if (!refused) return;
  const message = `The adapter answered ${refused.status} to a move of entry ${refused.index} that has to come first.`;
  throw new LibraryError('ERR_INVALID_STATE', `${message} Other entries may have moved; no setting was changed.`);
}

/**
 * Before RSS goes off, Windows either gathers the table on the primary processor or leaves it alone. No standard OID
 * reports that processor, so this gives nothing where it is unknown or out of reach.
 */
async function gatheringPlace(call: Call, { state, memory }: Reading): Promise<Processor | undefined> {
  const { nic } = call;
  const primary = nic.info.virtual
    ? (await nic.query('OID_LAB_STATE', { path: 'regular', ...call.wait() })).primaryProcessor
    : memory?.primaryProcessor;
  if (!primary || !includesProcessor(usableProcessors(nic.info, state), primary)) return undefined;
  return distinctProcessors([primary, state.defaultProcessor]).length <= state.queues ? primary : undefined;
}

export const byMoves: Method = {
  move(call, reading, moves) {
    assertMovable(reading);
    return new MoveBatch(reading.state, moves, call.nic.info).send(call);
  },

  async spread(call, reading, named) {
    assertMovable(reading);
    const { state } = reading;
    const { info } = call.nic;
    const { targets, entries, moves } = deal(info, state, named, state.queues);
    const changes = !state.enabled || entries !== state.table.length;
    const after = applySettings(state, { enabled: true, entries });
    if (!state.enabled) assertQueuesSuffice(after);
    // A card may not survive a move of its default processor, so there the plan is refused instead.
    if (info.virtual && distinctProcessors([...targets, after.defaultProcessor]).length > after.queues) {
      moves.push({ index: 'default', to: targets[0]! });
    }
    const batch = new MoveBatch(after, moves, info);
    if (changes) await setParameters(call, state, after);
    return batch.send(call);
  },

  async configure(call, reading, settings) {
    assertMovable(reading);
    const { state } = reading;
    let after = applySettings(state, settings);
    const primary = state.enabled && !after.enabled ? await gatheringPlace(call, reading) : undefined;
    if (primary) after = { ...after, table: after.table.map(() => primary) };
    if (settings.queues !== undefined || (after.enabled && !state.enabled)) assertQueuesSuffice(after);
    // A table is only cut where it repeats itself.
    await prepareTable(call, state, movesBetween(state.table, after.table));
    await setParameters(call, state, after);
  },
};
