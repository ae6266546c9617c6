// The moves that are within Microsoft's rules, and that NetAdapterCx does not survive.
import type { AdapterInfo } from '../routes/types';
import type { Move } from './moves';
import { distinctProcessors, includesProcessor, rssSet, sameProcessor } from './processors';
import type { Reading } from './state';

/**
 * It fails fast on the default processor's index. It also never frees a queue: once each has had a CPU, a new target
 * takes the sender's, and the sender's next new target finds none. That is harmless only if all entries leave with it.
 */
export function endangersNetAdapterCx(
  info: AdapterInfo,
  { state, memory }: Reading,
  moves: readonly Move[],
  hasStack: boolean,
): boolean {
  const { table, maxQueues } = state;
  if (moves.some(({ index }) => index === 'default')) return true;
  if (rssSet(info).length <= maxQueues) return false;
  // A stack whose table NDIS does not show has most likely taken the first.
  const unseen = hasStack && !memory?.shared ? rssSet(info).slice(0, maxQueues) : [];
  const ever = distinctProcessors([...unseen, ...(memory?.everUsed ?? []), ...moves.map(({ to }) => to)]);
  if (ever.length <= maxQueues) return false;

  const used = distinctProcessors(table);
  const after = [...table];
  for (const { index, to } of moves) if ((index as number) < table.length) after[index as number] = to;
  return used.some((source) => {
    const targets = distinctProcessors(after.filter((_, index) => sameProcessor(table[index]!, source)));
    const newTargets = targets.filter((target) => !includesProcessor(used, target)).length;
    const staysInUse = includesProcessor(after, source);
    return newTargets > (staysInUse ? 0 : 1);
  });
}
