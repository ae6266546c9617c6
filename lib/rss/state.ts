// Finds out where an adapter's entries are. NDIS answers the standard queries from a record that may be missing, may be
// one binding's alone, and may not follow RSSv2 requests. So the virtual adapter is asked under other numbers, and for
// a card the protocol driver's memory completes what NDIS says.
import type { Caller } from '../calls/caller';
import type { Message } from '../routes/transport';
import type { Processor, RouteOptions } from '../routes/types';
import { hasCode, LibraryError } from '../support/errors';
import { type Capabilities, hashTypesOf, type Parameters, readCapabilities } from './answers';
import { readParameters, readQueues } from './answers';
import { type Call, type Outcome, question } from './call';
import { type Memory, NDISOID_RSS_MEMORY, OID_NDISOID_RSS, readMemory, type View } from './memory';
import { copyProcessor, rssSet } from './processors';
import type { RssState } from './types';

export const OID_CAPABILITIES = 0x00010203;
export const OID_PARAMETERS = 0x00010204;
export const OID_PARAMETERS_V2 = 0x00010214;

/** An RSS state, which shares its parts with others and is never changed, and what else steering has to know. */
export interface Reading {
  readonly state: RssState;
  /** Every entry is known to be where the state has it. */
  readonly certain: boolean;
  /** Only of a card, from a protocol driver that has one. */
  readonly memory?: Memory;
}

// Room for the answers of native RSS. Larger ones are asked for again.
const SMALL = 128;
export const TABLE_ROOM = 1024;

const CAPABILITIES = question(OID_CAPABILITIES, 'query', SMALL);
const MEMORY = question(OID_NDISOID_RSS.MEMORY, 'query', NDISOID_RSS_MEMORY.size);
const ownQuestions = (table: number, parameters: number) => [
  CAPABILITIES,
  question(table, 'query', TABLE_ROOM),
  question(parameters, 'query', SMALL),
];
const OF_THE_MINIPORT = ownQuestions(OID_PARAMETERS, OID_PARAMETERS_V2);
const PAST_NDIS = ownQuestions(OID_NDISOID_RSS.TABLE, OID_NDISOID_RSS.PARAMETERS);

const NO_RECORD: Parameters = {
  enabled: false,
  hashTypes: [],
  key: Buffer.alloc(0),
  table: [],
  defaultProcessor: null,
};

const isAnswer = (outcome: Outcome): outcome is Buffer => outcome instanceof Uint8Array && outcome.length > 0;

function capabilitiesIn(outcome: Outcome): Capabilities {
  if (outcome instanceof Error) throw outcome;
  if (outcome?.length) return readCapabilities(outcome);
  throw new LibraryError('ERR_RSS_UNSUPPORTED', 'The adapter has no RSS, or its *RSS setting has turned it off.');
}

/** The answers among the outcomes. Without any, a failure counts, unless it may be a route's way of saying "none". */
function answersIn(outcomes: readonly Outcome[]): Buffer[] {
  const answers = outcomes.filter(isAnswer);
  if (answers.length > 0) return answers;
  const failure = outcomes.find((outcome) => outcome instanceof Error && !hasCode(outcome, 'ERR_QUERY_FAILED'));
  if (failure) throw failure as Error;
  return answers;
}

/** Of several views, the last that has a table. */
function recordIn(outcomes: readonly Outcome[]): Parameters {
  const records = answersIn(outcomes).map(readParameters);
  return records.findLast(({ table }) => table.length > 0) ?? records.at(-1) ?? NO_RECORD;
}

const queuesIn = (outcomes: readonly Outcome[]) => answersIn(outcomes).map(readQueues).findLast(Boolean);

function toState(capabilities: Capabilities, parameters: Parameters, queues: number | undefined): RssState {
  const { version, maxQueues, maxEntries, supportedHashTypes } = capabilities;
  const { enabled, hashTypes, key, table, defaultProcessor } = parameters;
  queues ||= maxQueues;
  return {
    version,
    enabled,
    hashTypes,
    key,
    table,
    defaultProcessor,
    queues,
    maxQueues,
    maxEntries,
    supportedHashTypes,
  };
}

/** `unseen` stands in for an entry that nobody has seen. */
export function parametersOf(view: View, unseen: Processor): Parameters {
  const { enabled, hashInformation, key, table, defaultProcessor } = view;
  const hashTypes = hashTypesOf(hashInformation);
  return { enabled, hashTypes, key, table: table.map((processor) => processor ?? unseen), defaultProcessor };
}

function withMemory(record: Parameters, memory: Memory, { info }: Caller): Parameters {
  const remembered = parametersOf(memory.actual, rssSet(info)[0] ?? { group: 0, number: 0 });
  // After a set that turned RSS off, a table in the record is only the one from before.
  return remembered.table.length > 0 || (memory.wasSet && !record.enabled) ? remembered : record;
}

async function readThroughNdis(call: Call, capabilities: Capabilities, route?: RouteOptions): Promise<Reading> {
  const { nic } = call;
  // Statistics comes last, as the view more likely to be the adapter's. The other routes have only one.
  const types = nic.via === 'protocol' ? (['query', 'statistics'] as const) : (['query'] as const);
  const views = (oid: number, room: number) => types.map((type) => question(oid, type, room, route));
  const remembers = !route && !nic.info.virtual && nic.via !== 'system';
  // Only the version 1 OID has the table, and only the version 2 OID the number of queues.
  const questions: Message[] = [
    ...views(OID_PARAMETERS, TABLE_ROOM),
    ...(capabilities.version === 2 ? views(OID_PARAMETERS_V2, SMALL) : []),
    ...(remembers ? [MEMORY] : []),
  ];
  const outcomes = await call.ask(questions);
  const outcomesOf = (oid: number) => outcomes.filter((_, i) => questions[i]!.oid === oid);
  const record = recordIn(outcomesOf(OID_PARAMETERS));
  const queues = queuesIn(outcomesOf(OID_PARAMETERS_V2));
  const [memory] = outcomesOf(OID_NDISOID_RSS.MEMORY).filter(isAnswer).map(readMemory);
  if (!memory) return { state: toState(capabilities, record, queues), certain: nic.info.virtual };

  const { table } = memory.actual;
  return {
    state: toState(capabilities, withMemory(record, memory, nic), memory.queues || queues),
    certain: !memory.inDoubt && table.length > 0 && !table.includes(null),
    memory,
  };
}

/** With a route, reads what NDIS says of that port. */
export async function read(call: Call, route?: RouteOptions): Promise<Reading> {
  const { via, info } = call.nic;
  const asked = call.ask(route || !info.virtual ? [CAPABILITIES] : via === 'miniport' ? OF_THE_MINIPORT : PAST_NDIS);
  const [first, table, parameters] = asked instanceof Promise ? await asked : asked;
  const capabilities = capabilitiesIn(first);
  // An older miniport lacks the other numbers, and a snapshot has them only if they told more than NDIS did.
  const unanswered = table === undefined || table instanceof LibraryError;
  if (route || (unanswered && via !== 'miniport')) return readThroughNdis(call, capabilities, route);
  const record = isAnswer(table) ? readParameters(table) : recordIn([table]);
  if (capabilities.version === 1) return { state: toState(capabilities, record, undefined), certain: true };
  const queues = isAnswer(parameters) ? readQueues(parameters) : queuesIn([parameters]);
  return { state: toState(capabilities, record, queues), certain: true };
}

/** A state that is the caller's to keep and to change. */
export function copyState(state: RssState): RssState {
  return {
    ...state,
    hashTypes: [...state.hashTypes],
    key: Buffer.from(state.key),
    table: state.table.map(copyProcessor),
    defaultProcessor: state.defaultProcessor && copyProcessor(state.defaultProcessor),
    supportedHashTypes: [...state.supportedHashTypes],
  };
}
