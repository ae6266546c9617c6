// Sets, tried on interrupt moderation: every adapter must take it, and it can be read back and undone.
import { isShort } from '../../adapter/readable';
import { encode } from '../../oids';
import type { Probe } from '../probe';
import { Page, type Rule, skip, skipIfBusy } from '../rule';

const OID = 'OID_GEN_INTERRUPT_MODERATION';

type Setting = 'enabled' | 'disabled';

const inputFor = (interruptModeration: Setting) => encode(OID, { interruptModeration });

/** The present setting, which is put back when the rule ends. Undefined if the adapter has no moderation. */
async function borrowModeration(probe: Probe): Promise<Setting | undefined> {
  const [{ flags, interruptModeration: original }] = await probe.value(OID);
  if (original === 'notSupported') return undefined;
  if (original !== 'enabled' && original !== 'disabled') skip('interrupt moderation is in no state to go back to');
  if (flags.length > 0) skip('changing interrupt moderation would reset the adapter');
  probe.onRestore(async () => {
    const isBack = async () => (await probe.nic.query(OID)).interruptModeration === original;
    if (await isBack()) return;
    await probe.send({ type: 'set', oid: OID, input: inputFor(original) });
    if (!(await isBack())) throw new Error(`Interrupt moderation was ${original}.`);
  });
  return original;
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
      const sent = await probe.send({ type: 'set', oid: OID, input: inputFor(wanted) });
      skipIfBusy(sent.reply.status);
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
    async run(probe, verdict) {
      const whole = inputFor((await borrowModeration(probe)) ?? skip('the adapter has no interrupt moderation'));
      const sent = await probe.send({ type: 'set', oid: OID, input: whole.subarray(0, -1) });
      const { status, bytesNeeded } = sent.reply;
      skipIfBusy(status);
      const subject = `A set of ${whole.length - 1} of the ${whole.length} bytes`;
      if (sent.reply.ok) verdict.fail(`${subject} succeeds.`, sent);
      else if (isShort(sent.reply) && bytesNeeded < whole.length) {
        verdict.fail(`${subject} gives ${status} with a BytesNeeded of ${bytesNeeded}.`, sent);
      }
    },
  },
];
