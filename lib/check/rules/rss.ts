// The RSS state that the adapter reports. NDIS answers for the parameters from what a protocol set, so through NDIS
// only the capabilities are the driver's doing.
import { processorName, sameProcessor } from '../../rss/processors';
import type { RssState } from '../../rss/types';
import type { Success } from '../exchange';
import type { Probe } from '../probe';
import { type Rule, skip } from '../rule';
import { borrowRss, isPowerOfTwo, processorsInUse } from '../steering';
import { needDriversAnswer, needDriversValue } from './whose';

const PARAMETERS_PAGE = 'ddi/ntddndis/ns-ntddndis-_ndis_receive_scale_parameters';
const KEY_LENGTH = 40;

/** Skips the rule unless the driver itself reports its parameters. */
async function parameters(probe: Probe) {
  await probe.value('OID_GEN_RECEIVE_SCALE_CAPABILITIES');
  needDriversAnswer(await probe.read('OID_GEN_RECEIVE_SCALE_PARAMETERS'));
  return probe.value('OID_GEN_RECEIVE_SCALE_PARAMETERS');
}

async function evidence(probe: Probe): Promise<[capabilities: Success, parameters: Success]> {
  return [(await probe.value('OID_GEN_RECEIVE_SCALE_CAPABILITIES'))[1], (await parameters(probe))[1]];
}

/** While RSS is off the table is only recorded, and may hold anything. */
async function activeState(probe: Probe): Promise<RssState> {
  await parameters(probe);
  const state = await probe.nic.rss.get();
  if (state.enabled) return state;
  if (!probe.hasDriver) skip('RSS is off');
  return probe.mayWrite ? borrowRss(probe) : skip('RSS is off (--write turns it on meanwhile)');
}

export const rssRules: Rule[] = [
  {
    id: 'rss.capabilities',
    title: 'The largest table is a power of two, and an adapter with MSI has an interrupt message.',
    page: 'ddi/ntddndis/ns-ntddndis-_ndis_receive_scale_capabilities',
    async run(probe, verdict) {
      const [value, reading] = await probe.value('OID_GEN_RECEIVE_SCALE_CAPABILITIES');
      const { numberOfIndirectionTableEntries: entries, numberOfInterruptMessages, capabilitiesFlags } = value;
      needDriversValue(reading);
      if (capabilitiesFlags.length === 0) skip('the adapter has no RSS');
      if (entries !== undefined && !isPowerOfTwo(entries)) {
        verdict.fail(`NumberOfIndirectionTableEntries is ${entries}, which is not a power of two.`, reading);
      }
      if (numberOfInterruptMessages === 0 && capabilitiesFlags.includes('messageSignaledInterrupts')) {
        verdict.fail('MSI is offered, but NumberOfInterruptMessages is 0.', reading);
      }
    },
  },
  {
    id: 'rss.table-size',
    title: 'The table is a power of two, and within the capabilities.',
    page: PARAMETERS_PAGE,
    async run(probe, verdict) {
      const [{ numberOfIndirectionTableEntries: most }, limit] = await probe.value(
        'OID_GEN_RECEIVE_SCALE_CAPABILITIES',
      );
      const [{ indirectionTable }, reading] = await parameters(probe);
      const { length } = verdict.covers(indirectionTable, 'table entries');
      if (!isPowerOfTwo(length)) verdict.fail(`The table has ${length} entries, which is not a power of two.`, reading);
      if (most && length > most) verdict.fail(`The table has ${length} entries, of ${most} at most.`, reading, limit);
    },
  },
  {
    id: 'rss.key',
    title: 'The Toeplitz key has 40 bytes.',
    page: PARAMETERS_PAGE,
    async run(probe, verdict) {
      const [{ hashInformation, hashSecretKey }, reading] = await parameters(probe);
      if (!hashInformation.includes('toeplitz')) skip('no hash function is set');
      if (hashSecretKey.length !== KEY_LENGTH) verdict.fail(`The key has ${hashSecretKey.length} bytes.`, reading);
    },
  },
  {
    id: 'rss.hash-types',
    severity: 'warning',
    title: 'The TCP and UDP hash types in use are within the capabilities.',
    page: 'network/rss-hashing-types',
    async run(probe, verdict) {
      await parameters(probe);
      const { hashTypes, supportedHashTypes } = await probe.nic.rss.get();
      const transports = hashTypes.filter((type) => /^(tcp|udp)/.test(type));
      const beyond = verdict.covers(transports, 'hash types').filter((type) => !supportedHashTypes.includes(type));
      if (beyond.length > 0) verdict.fail(`In use, but not offered: ${beyond.join(', ')}.`, ...(await evidence(probe)));
    },
  },
  {
    id: 'rss.processors',
    title: 'While RSS is on, the table stays within the RSS processor set.',
    page: 'ddi/ndis/nf-ndis-ndisgetrssprocessorinformation',
    async run(probe, verdict) {
      const { rssProcessors } = probe.nic.info;
      if (rssProcessors.length === 0) skip(`the ${probe.nic.via} route knows no RSS processor set for this adapter`);
      const { table } = await activeState(probe);
      const index = table.findIndex((entry) => !rssProcessors.some((processor) => sameProcessor(entry, processor)));
      if (index < 0) return;
      const message = `Entry ${index} points to CPU ${processorName(table[index]!)}, which is outside the RSS set.`;
      verdict.fail(message, ...(await evidence(probe)));
    },
  },
  {
    id: 'rss.queues',
    title: 'While RSSv2 is on, the table uses no more processors than there are queues.',
    page: 'network/receive-side-scaling-version-2-rssv2-',
    async run(probe, verdict) {
      // An RSSv1 table may name more processors, of which the adapter picks some.
      await parameters(probe);
      if ((await probe.nic.rss.get()).version === 1) skip('the adapter does not have RSSv2');
      const state = await activeState(probe);
      const { length } = processorsInUse({ ...state, defaultProcessor: null });
      if (length <= state.queues) return;
      const queues = await probe.read('OID_GEN_RECEIVE_SCALE_PARAMETERS_V2');
      const message = `The table uses ${length} processors, but the number of queues is ${state.queues}.`;
      verdict.fail(message, ...(await evidence(probe)), queues);
    },
  },
];
