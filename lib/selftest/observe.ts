// What Windows does where Microsoft's documentation is silent. No answer here is right or wrong.
import type { Adapter } from '../adapter/adapter';
import { OidError } from '../calls/oid-error';
import { UNKNOWN_OID } from '../check/rules/oid';
import { decode } from '../oids';
import type { BatchRequest, RequestPath } from '../routes/types';
import { processorRanges } from '../rss/processors';
import { LibraryError } from '../support/errors';
import { hearsOf, LINK_OID, sameLink } from './link';
import { withMove } from './move';
import { askPastMiniport, followsMoves, TABLE, VIEWS, whoseRecord, withoutRecord } from './rss-record';
import { type Subject, using } from './subject';

export interface Observation {
  readonly id: string;
  readonly question: string;
  readonly answer: string;
}

interface Question extends Omit<Observation, 'answer'> {
  readonly via: 'protocol' | 'system';
  ask(nic: Adapter, subject: Subject): Promise<string>;
}

const SILENCE_MS = 250;

async function arrival(nic: Adapter, path: RequestPath): Promise<string> {
  const state = await nic.query('OID_LAB_STATE', { path });
  return `on the ${state.path} path, at IRQL ${state.irql}`;
}

async function whoAnswers(nic: Adapter, witness: Adapter, oid: string): Promise<string> {
  const reply = await askPastMiniport(nic, witness, oid);
  return !reply ? 'the miniport' : reply.ok ? 'NDIS' : `NDIS, with ${reply.status}`;
}

async function listsStatistics(nic: Adapter): Promise<string> {
  const oid = 'OID_GEN_SUPPORTED_LIST';
  const replies = await nic.batch(VIEWS.map((type) => ({ type, oid })));
  const lists = replies.map(({ ok, status, data }) =>
    !ok ? status : decode(oid, data).includes('OID_GEN_STATISTICS') ? 'yes' : 'no',
  );
  return VIEWS.map((type, index) => `${type}: ${lists[index]}`).join(', ');
}

async function passesUnchangedLink(nic: Adapter): Promise<string> {
  const link = sameLink(await nic.query('OID_GEN_LINK_STATE'));
  const heard = await hearsOf(nic, link, SILENCE_MS, () => nic.set(LINK_OID, link).then(() => true));
  return heard ? 'yes' : `not within ${SILENCE_MS} ms`;
}

const witnessed =
  (ask: (nic: Adapter, witness: Adapter) => Promise<string>): Question['ask'] =>
  (nic, subject) =>
    using(
      () => subject.open('miniport'),
      (witness) => ask(nic, witness),
    );

async function bytesOf(nic: Adapter, request: BatchRequest): Promise<string> {
  return `success, with ${(await nic.request(request)).bytesWritten} bytes`;
}

// The first four must come before anything sets RSS.
const QUESTIONS: readonly Question[] = [
  ...Object.entries({ unset: TABLE, unsetV2: `${TABLE}_V2` }).flatMap(([id, oid]) =>
    VIEWS.map((type): Question => ({
      id: `rss.${id}.${type}`,
      question: `Before any set, what does ${oid === TABLE ? 'RSSv1' : 'RSSv2'} give the ${type} type?`,
      via: 'protocol',
      ask: witnessed((nic, witness) => withoutRecord(nic, witness, oid, type)),
    })),
  ),
  ...VIEWS.map((type): Question => ({
    id: `rss.record.${type}`,
    question: `Whose RSS record does the ${type} type read?`,
    via: 'protocol',
    ask: (_, subject) => whoseRecord(subject, type),
  })),
  {
    id: 'rss.version',
    question: "Does NDIS pass on a miniport's RSSv2 capability?",
    via: 'protocol',
    async ask(nic) {
      const { capabilitiesFlags } = await nic.query('OID_GEN_RECEIVE_SCALE_CAPABILITIES');
      return capabilitiesFlags.includes('supportsIndependentEntryMove') ? 'yes' : 'no';
    },
  },
  {
    id: 'rss.move',
    question: "What becomes of a protocol's RSSv2 move?",
    via: 'protocol',
    ask: witnessed((nic, witness) =>
      withMove(nic, witness, ({ status, refusedWhole }) => `${status} for the ${refusedWhole ? 'request' : 'entry'}`),
    ),
  },
  {
    id: 'rss.record.moves',
    question: "Does that move show in NDIS's record?",
    via: 'protocol',
    ask: witnessed(followsMoves),
  },
  {
    id: 'rss.set',
    question: 'Which RSS processors does NDIS name to a protocol?',
    via: 'protocol',
    ask: async (nic) => processorRanges(nic.info.rssProcessors) || 'none',
  },
  ...(['regular', 'direct', 'synchronous'] as const).map((path): Question => ({
    id: `path.${path}`,
    question: `How does a vendor's OID arrive when sent as ${path}?`,
    via: 'protocol',
    ask: (nic) => arrival(nic, path),
  })),
  ...['OID_802_3_CURRENT_ADDRESS', TABLE, 'OID_GEN_BYTES_RCV'].map((oid): Question => ({
    id: `answers.${oid}`,
    question: `Who answers ${oid}?`,
    via: 'protocol',
    ask: witnessed((nic, witness) => whoAnswers(nic, witness, oid)),
  })),
  {
    id: 'list.statistics',
    question: 'Does the supported list name the statistics OIDs?',
    via: 'protocol',
    ask: listsStatistics,
  },
  {
    id: 'link.unchanged',
    question: 'Is a link state that changes nothing passed on?',
    via: 'protocol',
    ask: passesUnchangedLink,
  },
  ...(
    [
      ['ndis', 'an OID that NDIS answers', { oid: 'OID_GEN_LINK_STATE' }],
      ['miniport', 'an OID that the miniport answers', { oid: 'OID_GEN_VENDOR_ID' }],
      ['vendor', "a vendor's OID", { oid: 'OID_LAB_REGISTER', path: 'regular' }],
      ['unknown', 'an unknown OID', { oid: UNKNOWN_OID }],
      ['short', 'a short buffer', { oid: 'OID_GEN_STATISTICS', outputLength: 4 }],
    ] as const
  ).map(([id, subject, request]): Question => ({
    id: `system.${id}`,
    question: `What does the system route give for ${subject}?`,
    via: 'system',
    ask: (nic) => bytesOf(nic, request),
  })),
];

function describeError(error: unknown): string {
  if (error instanceof OidError) return error.code;
  if (!(error instanceof LibraryError)) throw error;
  return error.win32Error === undefined
    ? `not known (${error.code})`
    : `Win32 error ${error.win32Error} (${error.code})`;
}

/** Where a route is not there, that is the answer. The simulator has no system route, and is not asked of it. */
export async function observe(subject: Subject, signal?: AbortSignal): Promise<Observation[]> {
  const observations: Observation[] = [];
  for (const { id, question, via, ask } of QUESTIONS.filter(
    ({ via }) => via === 'protocol' || subject.kind === 'installed',
  )) {
    if (signal?.aborted) break;
    let nic: Adapter | undefined;
    try {
      observations.push({ id, question, answer: await ask((nic = subject.open(via)), subject) });
    } catch (error) {
      observations.push({ id, question, answer: `${nic ? '' : 'route not open: '}${describeError(error)}` });
    } finally {
      nic?.close();
    }
  }
  return observations;
}
