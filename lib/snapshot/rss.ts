// NDIS's record of RSS can be missing or behind. Where the drivers know better, a snapshot keeps their answer too.
import { isDeepStrictEqual } from 'node:util';
import type { Adapter } from '../adapter/adapter';
import { readParameters } from '../rss/answers';
import { OID_NDISOID_RSS, readMemory } from '../rss/memory';
import { OID_CAPABILITIES, OID_PARAMETERS, OID_PARAMETERS_V2, parametersOf } from '../rss/state';
import { hasCode } from '../support/errors';
import { bytesOf, isReply, isSuccess } from './entries';
import type { Recorder } from './recorder';

type Answers = (code: number) => Buffer | undefined;

function miniportKnowsBetter(answer: Answers): boolean {
  const [table, parameters] = [OID_NDISOID_RSS.TABLE, OID_NDISOID_RSS.PARAMETERS].map(answer);
  return !!table && !isDeepStrictEqual([table, parameters], [OID_PARAMETERS, OID_PARAMETERS_V2].map(answer));
}

function protocolKnowsBetter(answer: Answers): boolean {
  const memory = readMemory(answer(OID_NDISOID_RSS.MEMORY) ?? Buffer.alloc(0));
  if (!memory || (!memory.wasSet && memory.actual.table.length === 0)) return false;
  const record = answer(OID_PARAMETERS);
  if (memory.queues > 0 || !record?.length) return true;
  try {
    return !isDeepStrictEqual(parametersOf(memory.actual, { group: 0, number: 0 }), readParameters(record));
  } catch (error) {
    if (hasCode(error, 'ERR_DECODE')) return false;
    throw error;
  }
}

/** Follows the standard queries. */
export async function recordRss({ via, info }: Adapter, recorder: Recorder): Promise<void> {
  const { entries } = recorder;
  const standard = entries.get(OID_PARAMETERS);
  if (via !== 'protocol' || !isSuccess(entries.get(OID_CAPABILITIES)) || !standard || !isReply(standard)) return;
  const codes = info.virtual ? [OID_NDISOID_RSS.TABLE, OID_NDISOID_RSS.PARAMETERS] : [OID_NDISOID_RSS.MEMORY];
  await recorder.record(codes);
  const answer: Answers = (code) => {
    const entry = entries.get(code);
    return isSuccess(entry) ? bytesOf(entry) : undefined;
  };
  if (info.virtual ? miniportKnowsBetter(answer) : protocolKnowsBetter(answer)) return;
  for (const code of codes) entries.delete(code);
}
