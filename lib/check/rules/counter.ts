// Statistics. Traffic goes on during a check, so a value is only ever compared with readings before and after it.
import { setTimeout } from 'node:timers/promises';
import { definitionOf, locate } from '../../oids';
import { STATISTICS_MEMBERS } from '../../oids/answerers';
import { byDriver, decodeReply, outcomeOf, succeeded, type Success } from '../exchange';
import type { Probe } from '../probe';
import { type Rule, skip } from '../rule';
import { needDriversAnswer } from './whose';

const STATISTICS_PAGE = 'network/oid-gen-statistics';
const GIGABIT = 1_000_000_000n;
const SAMPLE_INTERVAL_MS = 50;

/** NDIS takes every other general counter from OID_GEN_STATISTICS, or no longer asks for it. */
const ASKED_OF_DRIVER = ['OID_GEN_XMIT_OK', 'OID_GEN_RCV_OK'];

async function driversAnswers(probe: Probe, oids: readonly string[]): Promise<Success[]> {
  return (await probe.successes()).filter((reading) => byDriver(reading) && oids.includes(reading.request.oid));
}

const generalCounters = (probe: Probe) => driversAnswers(probe, ASKED_OF_DRIVER);

async function statistics(probe: Probe) {
  const found = await probe.value('OID_GEN_STATISTICS');
  needDriversAnswer(found[1]);
  return found;
}

/** Whether the value lies outside two readings. If those ran backwards, that is another rule's finding. */
const isOutside = (before: bigint, value: bigint, after: bigint) =>
  before <= after && (value < before || value > after);

/** The 64-bit counters in an answer, by name. Narrower ones may wrap round. */
function countersIn(reading: Success): Map<string, bigint> {
  const { request, reply, definition } = reading;
  const spans = decodeReply(reading).problem ? [] : locate(definition, reply.data, 'query');
  return new Map(
    spans
      .filter(({ layout, start, end }) => layout.changes === 'counter' && end - start === 8)
      .map(({ path, start }) => [[request.oid, ...path].join('.'), reply.data.readBigUInt64LE(start)]),
  );
}

/** The counters that fall between two readings of these OIDs, unless the adapter owns up to a discontinuity. */
async function fallsIn(probe: Probe, counting: readonly Success[]) {
  const discontinuity = async () => (await probe.tryValue('OID_GEN_DISCONTINUITY_TIME'))?.[0];
  const sample = async () => {
    const readings = [];
    for (const { definition } of counting) readings.push(await probe.read(definition));
    return readings;
  };
  const [since, earlier] = [await discontinuity(), await sample()];
  await setTimeout(SAMPLE_INTERVAL_MS);
  const later = await sample();
  if ((await discontinuity()) !== since) return [];
  return earlier.flatMap((before, i) => {
    const after = later[i]!;
    if (!succeeded(before) || !succeeded(after)) return [];
    const now = countersIn(after);
    return [...countersIn(before)]
      .filter(([name, was]) => (now.get(name) ?? was) < was)
      .map(([name, was]) => ({ message: `${name} fell from ${was} to ${now.get(name)}.`, before, after }));
  });
}

export const counterRules: Rule[] = [
  {
    id: 'counter.supported',
    title: 'OID_GEN_STATISTICS marks every statistic as valid.',
    page: STATISTICS_PAGE,
    async run(probe, verdict) {
      const [{ supportedStatistics }, reading] = await statistics(probe);
      const { query } = definitionOf('OID_GEN_STATISTICS');
      const flags = query?.kind === 'struct' && query.fields.find(({ name }) => name === 'supportedStatistics')?.layout;
      const all = flags && flags.kind === 'flags' ? Object.keys(flags.values) : [];
      const missing = all.filter((name) => !(supportedStatistics as unknown[]).includes(name));
      if (missing.length > 0) verdict.fail(`SupportedStatistics lacks ${missing.join(', ')}.`, reading);
    },
  },
  {
    id: 'counter.wide',
    title: 'At 1 Gbit/s and above, the general counters have 64 bits.',
    page: 'network/ndis-general-statistics-oids',
    async run(probe, verdict) {
      const [{ xmitLinkSpeed }] = await probe.value('OID_GEN_MAX_LINK_SPEED');
      if (xmitLinkSpeed === null) skip('the adapter does not know its speed');
      if (xmitLinkSpeed < GIGABIT) skip('the adapter is slower than 1 Gbit/s');
      for (const reading of verdict.covers(await generalCounters(probe), 'general counters')) {
        if (reading.reply.data.length === 4) verdict.fail(`${reading.request.oid} has only 32 bits.`, reading);
      }
    },
  },
  {
    id: 'counter.narrow',
    title: 'A 64-bit counter answers a 4-byte buffer with its low half, and a BytesNeeded of 8.',
    page: 'network/querying-64-bit-statistics-oids',
    provokes: true,
    async run(probe, verdict) {
      const wide = (await generalCounters(probe)).filter(({ reply }) => reply.data.length === 8);
      for (const { definition } of verdict.covers(wide, '64-bit counters')) {
        const ask = (length: number) => probe.ask(definition.code, length);
        const [before, narrow, after] = [await ask(8), await ask(4), await ask(8)];
        const subject = `${definition.name} with a buffer of 4 bytes`;
        if (narrow.error) verdict.inconclusive(`${subject} gives ${narrow.error.code}`, narrow);
        if (!succeeded(narrow)) verdict.fail(`${subject} gives ${outcomeOf(narrow)}.`, narrow);
        else if (narrow.reply.bytesWritten !== 4 || narrow.reply.bytesNeeded !== 8) {
          const { bytesWritten, bytesNeeded } = narrow.reply;
          verdict.fail(`${subject} gives BytesWritten ${bytesWritten} and BytesNeeded ${bytesNeeded}.`, narrow);
        } else if (before.reply?.data.length === 8 && after.reply?.data.length === 8) {
          const [first, last] = [before.reply.data.readBigUInt64LE(), after.reply.data.readBigUInt64LE()];
          const widened = first + BigInt.asUintN(32, BigInt(narrow.reply.data.readUInt32LE()) - first);
          if (isOutside(first, widened, last)) verdict.fail(`${subject} is not its low half.`, before, narrow, after);
        }
      }
    },
  },
  {
    id: 'counter.monotonic',
    severity: 'warning',
    title: 'No 64-bit counter runs backwards.',
    page: STATISTICS_PAGE,
    async run(probe, verdict) {
      probe.needLiveAdapter();
      const own = (await probe.successes()).filter((reading) => byDriver(reading) && countersIn(reading).size > 0);
      const counting = verdict.covers(own, 'OIDs with counters');
      // A reset may clear the counters, so a single fall is not held against the driver.
      if ((await fallsIn(probe, counting)).length === 0) return;
      for (const { message, before, after } of await fallsIn(probe, counting)) verdict.fail(message, before, after);
    },
  },
  {
    id: 'counter.same',
    title: "A counter's own OID gives the same value as OID_GEN_STATISTICS.",
    page: STATISTICS_PAGE,
    async run(probe, verdict) {
      probe.needLiveAdapter();
      const own = await driversAnswers(probe, Object.keys(STATISTICS_MEMBERS));
      if (own.length === 0) skip('the driver answers none of these itself: NDIS takes them from OID_GEN_STATISTICS');
      for (const { request } of verdict.covers(own, 'counters with an OID of their own')) {
        const oid = request.oid as keyof typeof STATISTICS_MEMBERS;
        const field = STATISTICS_MEMBERS[oid];
        const [first, before] = await statistics(probe);
        const [value, single] = (await probe.tryValue(oid)) ?? [];
        const [last, after] = await statistics(probe);
        if (single?.reply.data.length === 8 && isOutside(first[field], value!, last[field])) {
          verdict.fail(`${oid} is ${value}, but ${field} is ${last[field]}.`, before, single, after);
        }
      }
    },
  },
  {
    id: 'counter.sum',
    title: 'The byte totals are the sums of directed, multicast and broadcast bytes.',
    page: STATISTICS_PAGE,
    async run(probe, verdict) {
      probe.needLiveAdapter();
      const read = () => statistics(probe);
      const [[first, before], [middle, during], [last, after]] = [await read(), await read(), await read()];
      const isValid = (suffix: string) =>
        ['bytes', 'directedBytes', 'multicastBytes', 'broadcastBytes'].every((name) =>
          (middle.supportedStatistics as unknown[]).includes(name + suffix),
        );
      const ways = (['In', 'Out'] as const).filter((way) => isValid(way === 'In' ? 'Rcv' : 'Xmit'));
      for (const way of verdict.covers(ways, 'directions with valid byte counts')) {
        const sum = (counts: typeof first) =>
          counts[`ifHC${way}UcastOctets`] + counts[`ifHC${way}MulticastOctets`] + counts[`ifHC${way}BroadcastOctets`];
        const total = middle[`ifHC${way}Octets`];
        if (isOutside(sum(first), total, sum(last))) {
          verdict.fail(`ifHC${way}Octets is ${total}, but its parts add up to ${sum(middle)}.`, before, during, after);
        }
      }
    },
  },
];
