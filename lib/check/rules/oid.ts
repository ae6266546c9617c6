// Which OIDs are answered, and how soon.
import { knownQueries } from '../../calls/readable';
import { oidInfo } from '../../oids';
import { answererOf } from '../../oids/answerers';
import { byDriver, outcomeOf, type Reading, UNKNOWN_STATUSES } from '../exchange';
import type { Probe } from '../probe';
import { inconclusive, Page, type Rule, skip } from '../rule';
import { formatDuration } from '../text';
import { needDriversAnswer } from './whose';

/** Unassigned, in the general range. A number in the vendors' range could mean something to the adapter. */
export const UNKNOWN_OID = 0x00017f7f;

const PROMPT_MS = 1000;

/** The pages of optional features let them refuse a query while they are turned off, though not as an invalid OID. */
const isFeature = (name: string) => !/^OID_(GEN|802_3)_/.test(name) || /SCALE|SPLIT|ISOLATION|PCI|PORT_/.test(name);

/** NDIS takes these out of the list that it shows to protocols, so a driver may list them and leave them to NDIS. */
const isStatistic = (code: number) => (code & 0x00ff0000) === 0x00020000;

/** Whether being listed obliges the driver to answer. An OID that can also be set may be listed for that alone. */
function isPromised({ nic }: Probe, reading: Reading): boolean {
  const { name, code, types, mandatory } = reading.definition;
  const isAsked = byDriver(reading) && (nic.info.virtual || answererOf(name) === 'miniport');
  return isAsked && !!reading.reply && types.length === 1 && !mandatory && !isStatistic(code);
}

export const oidRules: Rule[] = [
  {
    id: 'oid.mandatory',
    title: 'Every mandatory query is answered.',
    page: Page.mandatory,
    async run(probe, verdict) {
      const mandatory = [...new Set([...knownQueries(), ...probe.declared])].filter((oid) =>
        oid.mandatory?.includes('query'),
      );
      let ruledOut: string | undefined;
      const refused: Reading[] = [];
      for (const definition of verdict.covers(mandatory, 'mandatory queries')) {
        const reading = await probe.read(definition);
        const { name } = definition;
        if (reading.error?.code === 'ERR_QUERY_FAILED') refused.push(reading);
        else if (!reading.reply) ruledOut ??= `${name} could not be judged: it gives ${outcomeOf(reading)}`;
        else if (!byDriver(reading)) ruledOut ??= `${name} could not be judged: it did not reach the driver`;
        else if (!reading.reply.ok) verdict.fail(`${name} is mandatory, but gives ${reading.reply.status}.`, reading);
      }
      if (refused.length > 0) {
        const names = refused.map(({ definition }) => definition.name).join(', ');
        verdict.inconclusive(
          `${names} could not be judged: the system route cannot tell why a query failed`,
          ...refused,
        );
      }
      if (ruledOut) skip(ruledOut);
    },
  },
  {
    id: 'oid.listed',
    title: 'The queries that the supported list names are answered.',
    page: 'network/oid-gen-supported-list',
    async run(probe, verdict) {
      probe.needStatuses();
      const [list, listing] = await probe.value('OID_GEN_SUPPORTED_LIST');
      const codes = new Set(list.map((oid) => oidInfo(oid)?.code));
      const listed = (await probe.readings()).filter(
        (reading) => codes.has(reading.definition.code) && isPromised(probe, reading),
      );
      for (const reading of verdict.covers(listed, 'listed optional queries')) {
        const { name } = reading.definition;
        const status = outcomeOf(reading);
        const refusals = isFeature(name) ? ['NDIS_STATUS_INVALID_OID'] : [...UNKNOWN_STATUSES, 'NDIS_STATUS_FAILURE'];
        if (refusals.includes(status)) {
          verdict.fail(`${name} is in the supported list, but gives ${status}.`, listing, reading);
        }
      }
    },
  },
  {
    id: 'oid.unknown',
    title: 'An unknown OID is refused as invalid, not supported or not recognised.',
    page: 'ddi/ndis/nf-ndis-ndisoidrequest',
    async run(probe, verdict) {
      probe.needDriver('tell how an unknown OID is refused');
      const sent = await probe.ask(UNKNOWN_OID, 64);
      if (!sent.reply) skip(sent.error!.message);
      needDriversAnswer(sent);
      if (!UNKNOWN_STATUSES.includes(sent.reply.status)) {
        verdict.fail(`The unassigned OID ${sent.request.oid} gives ${sent.reply.status}.`, sent);
      }
    },
  },
  {
    id: 'oid.indication',
    title: 'No query promises an indication unless its page allows that.',
    page: Page.regularHandler,
    async run(probe, verdict) {
      probe.needStatuses();
      const answered = (await probe.readings()).filter((reading) => reading.reply && byDriver(reading));
      for (const reading of verdict.covers(answered, 'queries')) {
        if (outcomeOf(reading) === 'NDIS_STATUS_INDICATION_REQUIRED') {
          verdict.fail(`${reading.request.oid} may not answer NDIS_STATUS_INDICATION_REQUIRED.`, reading);
        }
      }
    },
  },
  {
    id: 'oid.prompt',
    severity: 'warning',
    title: 'Every query completes within a second.',
    page: 'network/miniport-adapter-oid-request-serialization',
    async run(probe, verdict) {
      probe.needDriver('time a request');
      const isSlow = (elapsedNs = 0) => elapsedNs >= PROMPT_MS * 1e6;
      const sent = (await probe.readings())
        .filter(byDriver)
        .filter(({ reply, request }) => reply ?? probe.hung.has(request.oid));
      for (const { reply, request } of verdict.covers(sent, 'queries')) {
        if (!isSlow(reply?.elapsedNs)) continue;
        // The first may have waited behind somebody else's request.
        const again = await probe.ask(request.oid, request.outputLength);
        if (isSlow(again.reply?.elapsedNs)) {
          verdict.fail(`${request.oid} took ${formatDuration(again.reply!.elapsedNs!)}.`, again);
        }
      }
      const hung = [...probe.hung.values()].filter(
        ({ answeredBy }) => answeredBy === 'driver' || answeredBy === 'unknown',
      );
      for (const late of hung.filter(({ waitedMs }) => waitedMs >= PROMPT_MS)) {
        verdict.fail(`${late.request.oid} was given up after ${Math.round(late.waitedMs)} ms.`, late);
      }
      const early = hung.find(({ waitedMs }) => waitedMs < PROMPT_MS);
      if (early) inconclusive(`${early.request.oid} timed out, but the timeout is under a second`, early);
    },
  },
];
