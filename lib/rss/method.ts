import type { AdapterInfo, Processor } from '../routes/types';
import { LibraryError } from '../support/errors';
import type { Call } from './call';
import type { Move } from './moves';
import { distinctProcessors, includesProcessor, processorName, processorRanges, rssSet } from './processors';
import { fullSize, type Settings } from './settings';
import type { Reading } from './state';
import type { RssMoveResult, RssState } from './types';

/** One way of steering. Each call checks all that it can before it changes anything. */
export interface Method {
  move(call: Call, reading: Reading, moves: readonly Move[]): Promise<RssMoveResult[]>;
  spread(call: Call, reading: Reading, targets: readonly Processor[] | undefined): Promise<RssMoveResult[]>;
  configure(call: Call, reading: Reading, settings: Settings): Promise<void>;
}

/** A card may index an array by the target unchecked. So where NDIS names no RSS set, only those in use will do. */
export function usableProcessors(info: AdapterInfo, { table, defaultProcessor }: RssState): readonly Processor[] {
  if (info.virtual || info.rssProcessors.length > 0) return rssSet(info);
  const used = distinctProcessors([...table, defaultProcessor]);
  if (used.length > 0) return used;
  const message = 'NDIS names no processors that this adapter may use for RSS, and it has no table to show some.';
  throw new LibraryError('ERR_INVALID_STATE', `${message} Nothing was changed.`);
}

/** For targets that `checkTarget` has passed. */
export function assertUsable(info: AdapterInfo, state: RssState, targets: () => readonly Processor[]): void {
  if (info.virtual || info.rssProcessors.length > 0) return;
  const usable = usableProcessors(info, state);
  const stray = targets().find((target) => !includesProcessor(usable, target));
  if (!stray) return;
  throw new RangeError(
    `NDIS names no RSS processors for this adapter, so only those in use are safe (${processorRanges(usable)}), ` +
      `and not ${processorName(stray)}`,
  );
}

/** The moves that deal a table out, which may have to grow for it. The default is one processor for each queue. */
export function deal(info: AdapterInfo, state: RssState, named: readonly Processor[] | undefined, queues: number) {
  const largest = Math.max(fullSize(state), state.table.length);
  const targets = named ?? usableProcessors(info, state).slice(0, Math.min(queues, largest));
  if (targets.length === 0) throw new RangeError('the adapter reports no queues');
  if (targets.length > largest) {
    throw new RangeError(`a table of ${largest} entries cannot be dealt out in ${targets.length} shares`);
  }
  const entries = state.table.length < Math.max(targets.length, 2) ? largest : state.table.length;
  const moves: Move[] = [];
  for (let index = 0; index < entries; index++) moves.push({ index, to: targets[index % targets.length]! });
  return { targets, entries, moves };
}

export function noTableError({ enabled }: RssState): LibraryError {
  const advice = enabled ? '' : " RSS is off, or NDIS does not show another protocol's table: spread sets one.";
  return new LibraryError('ERR_INVALID_STATE', `The adapter reports no RSS table, so no move can be planned.${advice}`);
}
