// OIDs that describe the same thing, or a setting and its limit.
import { isDeepStrictEqual } from 'node:util';
import type { QueryOid, QueryValue } from '../../oids';
import { byDriver, type Sent, type Success } from '../exchange';
import type { Probe } from '../probe';
import { inconclusive, type Rule } from '../rule';
import { valuesIn } from './value';
import { needDriversAnswer, needDriversValue } from './whose';

type Named = QueryOid & string;

/** Where NDIS makes both answers from one value, or enforces the limit itself, they `need` to be the handler's. */
function compare<A extends Named, B extends Named>(
  need: (...readings: Sent[]) => void,
  first: A,
  second: B,
  judge: (a: QueryValue<A>, b: QueryValue<B>) => string | false | undefined,
): Rule['run'] {
  return async (probe, verdict) => {
    const [[a, one], [b, other]] = [await probe.value(first), await probe.value(second)];
    need(one, other);
    const problem = judge(a, b);
    if (problem) verdict.fail(`${problem}.`, one, other);
  };
}

/** What each OID should say in a given link state. Undefined if that leaves it open. */
const LINK_VIEWS = {
  OID_GEN_MEDIA_CONNECT_STATUS: ({ mediaConnectState: state }) => (state === 'unknown' ? undefined : state),
  OID_GEN_MEDIA_CONNECT_STATUS_EX: ({ mediaConnectState }) => mediaConnectState,
  OID_GEN_MEDIA_DUPLEX_STATE: ({ mediaDuplexState }) => mediaDuplexState,
  OID_GEN_LINK_SPEED_EX: ({ xmitLinkSpeed, rcvLinkSpeed }) => ({ xmitLinkSpeed, rcvLinkSpeed }),
} satisfies Record<string, (link: QueryValue<'OID_GEN_LINK_STATE'>) => unknown>;

const LINK_ATTEMPTS = 3;

/** The link state and the other views of it, from a moment in which it did not change. */
async function steadyLink(probe: Probe) {
  for (let attempt = 1; ; attempt++) {
    const [link, state] = await probe.value('OID_GEN_LINK_STATE');
    needDriversAnswer(state);
    const views = [];
    for (const oid of Object.keys(LINK_VIEWS) as (keyof typeof LINK_VIEWS)[]) {
      const [expected, found] = [LINK_VIEWS[oid](link), await probe.tryValue(oid)];
      if (found && byDriver(found[1]) && expected !== undefined) views.push({ ...found[1], expected, value: found[0] });
    }
    const [later, again] = await probe.value('OID_GEN_LINK_STATE');
    if (isDeepStrictEqual(later, link)) return { state, views };
    if (attempt === LINK_ATTEMPTS) inconclusive('the link keeps changing', state, again);
  }
}

const byPath = (reading: Success) => new Map(valuesIn(reading).map(({ path, value }) => [path.join('.'), value]));

/** Drivers spell "off" in several ways, so only a plain claim that the hardware plainly lacks counts. */
function exceeds(name: string, enabled: unknown, possible: unknown): boolean {
  if (name.endsWith('maxOffLoadSize')) return (enabled as number) > (possible as number);
  if (Array.isArray(enabled) && Array.isArray(possible)) {
    return name.endsWith('Supported') && enabled.some((flag) => !possible.includes(flag));
  }
  return (enabled === 'supported' && possible === 'notSupported') || (enabled === true && possible === false);
}

export const agreementRules: Rule[] = [
  {
    id: 'agree.frame-size',
    title: 'The largest packet with its header is no smaller than without it.',
    page: 'network/oid-gen-maximum-total-size',
    run: compare(
      needDriversValue,
      'OID_GEN_MAXIMUM_TOTAL_SIZE',
      'OID_GEN_MAXIMUM_FRAME_SIZE',
      (total, frame) => total < frame && `The total size is ${total}, but the frame size is ${frame}`,
    ),
  },
  {
    id: 'agree.lookahead',
    title: 'The current lookahead is within the maximum.',
    page: 'network/oid-gen-maximum-lookahead',
    run: compare(
      needDriversAnswer,
      'OID_GEN_CURRENT_LOOKAHEAD',
      'OID_GEN_MAXIMUM_LOOKAHEAD',
      (current, most) => current > most && `The lookahead is ${current}, but its maximum is ${most}`,
    ),
  },
  {
    id: 'agree.medium',
    title: 'The medium in use is a supported one.',
    page: 'network/oid-gen-media-in-use',
    run: compare(needDriversAnswer, 'OID_GEN_MEDIA_IN_USE', 'OID_GEN_MEDIA_SUPPORTED', (used, supported) => {
      const stray = used.find((medium) => !supported.includes(medium));
      return stray !== undefined && `The medium ${stray} is in use, but not supported`;
    }),
  },
  {
    id: 'agree.multicast',
    title: 'The multicast list is within its maximum size.',
    page: 'network/oid-802-3-maximum-list-size',
    run: compare(
      needDriversAnswer,
      'OID_802_3_MULTICAST_LIST',
      'OID_802_3_MAXIMUM_LIST_SIZE',
      ({ length }, most) => length > most && `The multicast list holds ${length}, but its maximum size is ${most}`,
    ),
  },
  {
    id: 'agree.link-speed',
    title: 'The link is no faster than its maximum speed.',
    page: 'network/oid-gen-max-link-speed',
    run: compare(needDriversValue, 'OID_GEN_LINK_STATE', 'OID_GEN_MAX_LINK_SPEED', (link, most) => {
      const way = (['xmitLinkSpeed', 'rcvLinkSpeed'] as const).find(
        (key) => (link[key] ?? 0) > (most[key] ?? Infinity),
      );
      return way && `${way} is ${link[way]} bit/s, but its maximum is ${most[way]}`;
    }),
  },
  {
    id: 'agree.link-state',
    severity: 'warning',
    title: 'The OIDs for connection, duplex and speed agree with the link state.',
    page: 'network/oid-gen-link-state',
    async run(probe, verdict) {
      const { state, views } = await steadyLink(probe);
      for (const view of verdict.covers(views, 'other OIDs about its link')) {
        if (isDeepStrictEqual(view.value, view.expected)) continue;
        verdict.fail(`${view.request.oid} disagrees with the link state.`, state, view);
      }
    },
  },
  {
    id: 'agree.offload',
    title: "The enabled offloads are within the hardware's.",
    page: 'network/oid-tcp-offload-hardware-capabilities',
    async run(probe, verdict) {
      const [, current] = await probe.value('OID_TCP_OFFLOAD_CURRENT_CONFIG');
      const [, hardware] = await probe.value('OID_TCP_OFFLOAD_HARDWARE_CAPABILITIES');
      needDriversValue(current, hardware);
      const possible = byPath(hardware);
      const beyond = [...byPath(current)].filter(([name, value]) => exceeds(name, value, possible.get(name)));
      if (beyond.length > 0) {
        verdict.fail(`Enabled beyond the hardware: ${beyond.map(([name]) => name).join(', ')}.`, current, hardware);
      }
    },
  },
];
