// Values that have a documented range. Most are the driver's attributes, which NDIS relays.
import { locate, type QueryOid, type QueryValue, type Span } from '../../oids';
import { decodeReply, fromDriver, type Success } from '../exchange';
import type { Probe } from '../probe';
import { type Rule, skip, type Verdict } from '../rule';

const ATTRIBUTES_PAGE = 'ddi/ndis/ns-ndis-_ndis_miniport_adapter_general_attributes';
const MEDIA_WITH_ADDRESSES: readonly unknown[] = ['802_3', 'native802_11'];

/** Every single value in an answer, with where it lies. */
export function valuesIn(reading: Success): (Span & { value: unknown })[] {
  const { value: whole, problem } = decodeReply(reading);
  return (problem ? [] : locate(reading.definition, reading.reply.data, 'query')).map((span) => ({
    ...span,
    value: span.path.reduce((part, key) => (part as Record<string, unknown> | undefined)?.[key], whole),
  }));
}

const hasRange = ({ layout }: Span) =>
  layout.kind === 'enum' || (layout.kind === 'integer' && !layout.big && layout.max < 256 ** layout.size - 1);

function rangeProblem({ layout, value }: Span & { value: unknown }): string | false {
  if (typeof value !== 'number') return false;
  if (layout.kind === 'enum') return `${value}, which is none of ${Object.keys(layout.values).join(', ')}`;
  return layout.kind === 'integer' && value > layout.max && `${value}, and may be at most ${layout.max}`;
}

/** A vendor's declaration need not name every value, and interrupt moderation has a rule of its own. */
function hasDocumentedValues(reading: Success): boolean {
  const { name, code } = reading.definition;
  // Whoever delivers the hardware status, NDIS makes up no invalid one.
  const isDrivers = fromDriver(reading) || (name === 'OID_GEN_HARDWARE_STATUS' && reading.answeredBy === 'unknown');
  return isDrivers && code >>> 24 !== 0xff && name !== 'OID_GEN_INTERRUPT_MODERATION';
}

/** Judges each of these OIDs for which the driver gives a value. */
async function judgeEach<Oid extends QueryOid & string>(
  probe: Probe,
  verdict: Verdict,
  oids: readonly Oid[],
  what: string,
  judge: (value: QueryValue<Oid>) => string | false,
): Promise<void> {
  const readings: Success[] = [];
  for (const oid of oids) {
    const [value, reading] = (await probe.tryValue(oid)) ?? [];
    if (!reading || !fromDriver(reading)) continue;
    readings.push(reading);
    const problem = judge(value!);
    if (problem) verdict.fail(`${oid} is ${problem}.`, reading);
  }
  verdict.covers(readings, what);
}

export const valueRules: Rule[] = [
  {
    id: 'value.range',
    title: 'Every enumeration has one of its values, and every bounded number is within its bounds.',
    page: ATTRIBUTES_PAGE,
    async run(probe, verdict) {
      const bounded = (await probe.successes())
        .filter(hasDocumentedValues)
        .filter((reading) => valuesIn(reading).some(hasRange));
      for (const reading of verdict.covers(bounded, 'answers with such a value')) {
        const stray = valuesIn(reading).filter(hasRange).find(rangeProblem);
        if (stray)
          verdict.fail(`${[reading.request.oid, ...stray.path].join('.')} is ${rangeProblem(stray)}.`, reading);
      }
    },
  },
  {
    id: 'value.address',
    title: 'The current and the permanent address are those of one station.',
    page: 'network/oid-802-3-current-address',
    async run(probe, verdict) {
      const [media] = (await probe.tryValue('OID_GEN_MEDIA_IN_USE')) ?? [];
      if (media?.length && !media.some((medium) => MEDIA_WITH_ADDRESSES.includes(medium))) {
        skip('the medium has no Ethernet addresses');
      }
      const oids = ['OID_802_3_CURRENT_ADDRESS', 'OID_802_3_PERMANENT_ADDRESS'] as const;
      await judgeEach(probe, verdict, oids, 'addresses', (address) => {
        if (/^[0:]+$/.test(address)) return 'all zeros';
        return (parseInt(address, 16) & 1) === 1 && `${address}, a broadcast or multicast address`;
      });
    },
  },
  {
    id: 'value.size',
    title: 'A packet, and the block that holds one, have a size above zero.',
    page: 'network/oid-gen-maximum-frame-size',
    run(probe, verdict) {
      const oids = [
        'OID_GEN_MAXIMUM_FRAME_SIZE',
        'OID_GEN_MAXIMUM_TOTAL_SIZE',
        'OID_GEN_TRANSMIT_BLOCK_SIZE',
        'OID_GEN_RECEIVE_BLOCK_SIZE',
      ] as const;
      return judgeEach(probe, verdict, oids, 'sizes', (size) => size === 0 && '0');
    },
  },
  {
    id: 'value.list',
    title: 'The lists of supported OIDs and media are not empty.',
    page: ATTRIBUTES_PAGE,
    run(probe, verdict) {
      const oids = ['OID_GEN_SUPPORTED_LIST', 'OID_GEN_MEDIA_SUPPORTED'] as const;
      return judgeEach(probe, verdict, oids, 'lists', ({ length }) => length === 0 && 'empty');
    },
  },
];
