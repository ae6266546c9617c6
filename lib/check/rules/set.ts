// Sets. Interrupt moderation is the one that every adapter must take, and that can be read back and undone.
import { isShort } from '../../calls/readable';
import { encode } from '../../oids';
import { type Answered, byDriver, UNKNOWN_STATUSES } from '../exchange';
import type { Probe } from '../probe';
import { inconclusive, Page, type Rule, skip } from '../rule';
import { isBinary } from '../subject';
import { needDriversAnswer } from './whose';

const OID = 'OID_GEN_INTERRUPT_MODERATION';

type Setting = 'enabled' | 'disabled';

const inputFor = (interruptModeration: Setting) => encode(OID, { interruptModeration });

/** The present setting, which is put back when the rule ends. Undefined if the adapter has no moderation. */
async function borrowModeration(probe: Probe): Promise<Setting | undefined> {
  const [{ flags, interruptModeration: original }, reading] = await probe.value(OID);
  if (original === 'notSupported') return undefined;
  if (typeof original === 'number') inconclusive('interrupt moderation is in no valid state', reading);
  if (original !== 'enabled' && original !== 'disabled') skip('interrupt moderation is in no state to go back to');
  if (flags.length > 0) skip('changing interrupt moderation would reset the adapter');
  probe.onRestore(async () => {
    const isBack = async () => (await probe.nic.query(OID)).interruptModeration === original;
    if (await isBack()) return;
    // Only the reading that follows tells whether it is back.
    await probe.insist({ type: 'set', oid: OID, input: inputFor(original) }).catch(() => {});
    if (!(await isBack())) throw new Error(`Interrupt moderation was ${original}.`);
  });
  return original;
}

const LINK = 'OID_GEN_LINK_PARAMETERS';
const MULTICAST = 'OID_802_3_MULTICAST_LIST';

/**
 * Sets what NDIS reports for all bindings together, which changes nothing. NDIS need not trouble the driver with that,
 * so a driver binary, whose instance is ours to spoil, gets values that do change something.
 */
async function setBindingValues(probe: Probe): Promise<Answered[]> {
  const isOurs = isBinary(probe.nic);
  if (isOurs) probe.spendDriver();
  const [lookahead] = (await probe.tryValue('OID_GEN_CURRENT_LOOKAHEAD')) ?? [];
  const [filter] = (await probe.tryValue('OID_GEN_CURRENT_PACKET_FILTER')) ?? [];
  const [room = 0] = (await probe.tryValue('OID_802_3_MAXIMUM_LIST_SIZE')) ?? [];
  const [groups] = (room > 0 && (await probe.tryValue(MULTICAST))) || [];
  const inputs = {
    OID_GEN_CURRENT_LOOKAHEAD: lookahead && encode('OID_GEN_CURRENT_LOOKAHEAD', lookahead),
    OID_GEN_CURRENT_PACKET_FILTER: filter && encode('OID_GEN_CURRENT_PACKET_FILTER', isOurs ? ['directed'] : filter),
    [MULTICAST]: groups && encode(MULTICAST, isOurs ? ['01:00:5e:00:00:01'] : groups),
  };
  const sent: Answered[] = [];
  for (const [oid, input] of Object.entries(inputs))
    if (input) sent.push(await probe.insist({ type: 'set', oid, input }));
  return sent;
}

/** The table of mandatory OIDs has it and its own page calls it optional, so only a driver that lists it owes it. */
async function setLink(probe: Probe): Promise<Answered | string | undefined> {
  const [list] = (await probe.tryValue('OID_GEN_SUPPORTED_LIST')) ?? [];
  const [state] = (await probe.tryValue('OID_GEN_LINK_STATE')) ?? [];
  if (!state || !list?.includes(LINK)) return undefined;
  const { mediaConnectState, mediaDuplexState, xmitLinkSpeed, rcvLinkSpeed, pauseFunctions, autoNegotiationFlags } =
    state;
  if (!probe.mayProvoke) return `${LINK} may drop the link, so it needs --provoke`;
  // The state of a link that is down is not the one that it is set up for.
  if (mediaConnectState !== 'connected' && !isBinary(probe.nic)) return `${LINK} needs a link that is up`;
  probe.needProvoke();
  const input = encode(LINK, { mediaDuplexState, xmitLinkSpeed, rcvLinkSpeed, pauseFunctions, autoNegotiationFlags });
  return probe.insist({ type: 'set', oid: LINK, input });
}

export const setRules: Rule[] = [
  {
    id: 'set.moderation',
    title: 'Interrupt moderation can be switched, or else the set is refused.',
    page: 'network/oid-gen-interrupt-moderation',
    writes: true,
    async run(probe, verdict) {
      const original = await borrowModeration(probe);
      const wanted = original === 'disabled' ? 'enabled' : 'disabled';
      const sent = await probe.insist({ type: 'set', oid: OID, input: inputFor(wanted) });
      needDriversAnswer(sent);
      if (original === undefined) {
        if (sent.reply.ok) verdict.fail('Moderation is reported as not supported, but a set of it succeeds.', sent);
        return;
      }
      const [{ interruptModeration: now }, reading] = await probe.value(OID);
      if (!sent.reply.ok) verdict.fail(`This mandatory set gives ${sent.reply.status}.`, sent);
      else if (now !== wanted) verdict.fail(`Moderation was set to ${wanted}, but is ${now}.`, sent, reading);
    },
  },
  {
    id: 'set.short',
    title: 'A set with too little input is refused, and BytesNeeded says how much it takes.',
    page: Page.request,
    writes: true,
    provokes: true,
    async run(probe, verdict) {
      const whole = inputFor((await borrowModeration(probe)) ?? skip('the adapter has no interrupt moderation'));
      const sent = await probe.insist({ type: 'set', oid: OID, input: whole.subarray(0, -1) });
      const { status, bytesNeeded } = sent.reply;
      needDriversAnswer(sent);
      const subject = `A set of ${whole.length - 1} of the ${whole.length} bytes`;
      if (sent.reply.ok) verdict.fail(`${subject} succeeds.`, sent);
      else if (isShort(sent.reply) && bytesNeeded < whole.length) {
        verdict.fail(`${subject} gives ${status} with a BytesNeeded of ${bytesNeeded}.`, sent);
      }
    },
  },
  {
    id: 'set.mandatory',
    title: 'The lookahead, packet filter, multicast list and, if listed, link parameters can be set.',
    page: Page.mandatory,
    writes: true,
    async run(probe, verdict) {
      const sets = await setBindingValues(probe);
      const link = await setLink(probe);
      if (typeof link === 'object') sets.push(link);
      for (const sent of verdict.covers(sets.filter(byDriver), 'such sets that reach its driver')) {
        const { request, reply } = sent;
        // A driver may serve the link parameters and still turn down those that it negotiated.
        if (sent === link ? !UNKNOWN_STATUSES.includes(reply.status) : reply.ok) continue;
        verdict.fail(
          `The set of ${request.oid} is ${sent === link ? 'listed' : 'mandatory'}, but gives ${reply.status}.`,
          sent,
        );
      }
      verdict.note = `sets: ${sets.filter(byDriver).length}${typeof link === 'string' ? `; ${link}` : ''}`;
    },
  },
];
