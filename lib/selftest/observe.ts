// What Windows does where Microsoft's documentation is silent. No answer here is right or wrong.
import type { Adapter } from '../adapter/adapter';
import { OidError } from '../adapter/oid-error';
import { describeRequest } from '../check/probe';
import { UNKNOWN_OID } from '../check/rules/oid';
import { entryStatuses, moveInput, moveRequest } from '../check/steering';
import type { BatchRequest, RequestPath } from '../routes/types';
import { processorRanges } from '../rss/processors';
import { LibraryError } from '../support/errors';

export interface Observation {
  readonly id: string;
  readonly question: string;
  readonly answer: string;
}

interface Question extends Omit<Observation, 'answer'> {
  readonly via: 'protocol' | 'system';
  ask(nic: Adapter): Promise<string>;
}

async function arrival(nic: Adapter, path: RequestPath): Promise<string> {
  const state = await nic.query('OID_LAB_STATE', { path });
  return `on the ${state.path} path, at IRQL ${state.irql}`;
}

/** The virtual adapter counts the requests that reach it. Windows sends some of its own, so the least count decides. */
async function whoAnswers(nic: Adapter, oid: string): Promise<string> {
  const count = async () => (await nic.query('OID_LAB_STATE', { path: 'regular' })).regularRequests;
  for (let attempt = 0; attempt < 3; attempt++) {
    const before = await count();
    const { ok, status } = await nic.request({ oid });
    if ((await count()) - before === 1n) return ok ? 'NDIS' : `NDIS, with ${status}`;
  }
  return 'the miniport';
}

async function bytesOf(nic: Adapter, request: BatchRequest): Promise<string> {
  return `success, with ${(await nic.request(request)).bytesWritten} bytes`;
}

const QUESTIONS: readonly Question[] = [
  {
    id: 'rss.version',
    question: "Does NDIS pass on a miniport's RSSv2 capability?",
    via: 'protocol',
    ask: async (nic) => ((await nic.rss.get()).version === 2 ? 'yes' : 'no'),
  },
  {
    id: 'rss.move',
    question: "What becomes of a protocol's RSSv2 move?",
    via: 'protocol',
    async ask(nic) {
      const [home] = (await nic.rss.get()).table;
      if (!home) return 'not sent, as NDIS reports no table';
      const request = moveRequest(home, moveInput([0, home]));
      const reply = await nic.request(request);
      const [entry] = entryStatuses({ request: describeRequest(request), reply });
      return reply.ok ? `${entry} for the entry` : `${reply.status} for the request`;
    },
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
  ...['OID_802_3_CURRENT_ADDRESS', 'OID_GEN_RECEIVE_SCALE_PARAMETERS'].map((oid): Question => ({
    id: `answers.${oid}`,
    question: `Who answers ${oid}?`,
    via: 'protocol',
    ask: (nic) => whoAnswers(nic, oid),
  })),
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

/** `open` throws for a route that is not there, and that is then the answer. */
export async function observe(
  routes: readonly Question['via'][],
  open: (via: Question['via']) => Adapter,
): Promise<Observation[]> {
  const observations: Observation[] = [];
  for (const { id, question, via, ask } of QUESTIONS.filter(({ via }) => routes.includes(via))) {
    let nic: Adapter | undefined;
    try {
      observations.push({ id, question, answer: await ask((nic = open(via))) });
    } catch (error) {
      observations.push({ id, question, answer: `${nic ? '' : 'route not open: '}${describeError(error)}` });
    } finally {
      nic?.close();
    }
  }
  return observations;
}
