// What the adapter does with buffers that are too small, or only just large enough.
import { isDeepStrictEqual } from 'node:util';
import { isShort } from '../../calls/readable';
import { wholeOutput } from '../../calls/reply';
import { NDISOID_MAX } from '../../ioctl/wire';
import { type Answered, byDriver, decodeReply, outcomeOf, type Sent, succeeded, type Success } from '../exchange';
import type { Probe } from '../probe';
import { Page, type Rule, skip, type Verdict } from '../rule';

interface Sweep {
  readonly full: Success;
  /** The same query with ever smaller buffers. */
  readonly tries: readonly Answered[];
  /** The size at which a driver binary stopped. */
  readonly stop?: Sent;
  /** A size was refused to a safe handle. */
  readonly needsUnsafe?: boolean;
}

// The guard bytes behind the driver's buffer catch an overrun up to this long.
const GUARD_LENGTH = 64;

const TRY_SIZES = 'tell what the adapter does with a buffer';

const overstates = ({ request, reply }: Answered) => reply.ok && reply.bytesWritten > request.outputLength;
const spills = (sent: Answered) => sent.reply.overrun || overstates(sent);

/** The exact size, then sizes around the end, the header, each revision and the widths of a counter. */
function sizesFor({ definition: { query }, reply }: Success): number[] {
  const exact = reply.data.length;
  const revisions = (query.kind === 'struct' && query.header?.sizes) || [];
  const edges = [exact, ...revisions, 8, 4].flatMap((size) => [size, size - 1]);
  const sizes = [...edges, exact - 4, exact >> 1, 1, 0].filter((size) => size >= 0 && size <= exact);
  // An adapter that never looks at the length has shown that by now, without writing beyond the guard.
  return [...new Set([...sizes, Math.max(exact - GUARD_LENGTH, 0)])].sort((a, b) => b - a);
}

const hitGuardPage = ({ error }: Sent) => error?.rule === 'BufferOverrun';

const driversAnswers = async (probe: Probe) => (await probe.successes()).filter(byDriver);

async function sweep(probe: Probe, full: Success): Promise<Sweep> {
  const tries: Answered[] = [];
  for (const size of sizesFor(full)) {
    // After one spill, a still smaller buffer could corrupt kernel memory.
    if (spills(tries.at(-1) ?? full)) break;
    const sent = await probe.ask(full.definition, size);
    if (sent.error?.code === 'ERR_DRIVER_STOPPED') {
      probe.leaveTo(hitGuardPage(sent) ? 'buffer.overrun' : 'buffer.short', sent);
      return { full, tries, stop: sent };
    }
    if (sent.error?.code === 'ERR_OID_UNSAFE') return { full, tries, needsUnsafe: true };
    if (sent.reply && byDriver(sent)) tries.push(sent as Answered);
  }
  return { full, tries };
}

async function sweepAll(probe: Probe): Promise<Sweep[]> {
  const sweeps: Sweep[] = [];
  for (const full of await driversAnswers(probe)) sweeps.push(await sweep(probe, full));
  return sweeps;
}

const canSweep = (probe: Probe) => probe.hasDriver && probe.mayProvoke;

async function sweeps(probe: Probe, verdict: Verdict): Promise<readonly Sweep[]> {
  probe.needDriver(TRY_SIZES);
  probe.needProvoke();
  const all = await probe.shared(sweepAll);
  verdict.covers(
    all.filter(({ needsUnsafe }) => !needsUnsafe).map(({ full }) => full),
    'answered queries',
  );
  const left = all.filter(({ needsUnsafe }) => needsUnsafe).map(({ full }) => full.request.oid);
  if (left.length > 0) verdict.note += `; ${left.join(', ')} needs --unsafe`;
  return all;
}

/** A 32-bit counter, an earlier revision and a structure without its padding are whole answers too. */
function isWhole(sent: Answered, full: Success): boolean {
  const { value, problem } = decodeReply({ ...full, reply: sent.reply });
  return !problem && (full.definition.query.size > 0 || isDeepStrictEqual(value, decodeReply(full).value));
}

const describe = ({ request }: Sent) => `${request.oid} with a buffer of ${request.outputLength} bytes`;

type Judge = (sent: Answered, full: Success) => string | false;

/** Reports the first reply to break a rule for each OID, and the stops that the rule `owns`. */
function everyReply(judge: Judge, owns?: (stop: Sent) => boolean): Rule['run'] {
  return async (probe, verdict) => {
    // The one size that was read anyway can fail such a rule, but not pass it.
    const alone = async () => (await driversAnswers(probe)).map((full): Sweep => ({ full, tries: [] }));
    if (!probe.isRecording) probe.needDriver(TRY_SIZES);
    for (const { full, tries, stop } of await (canSweep(probe) ? sweeps(probe, verdict) : alone())) {
      const culprit = [full, ...tries].find((sent) => judge(sent, full));
      if (culprit) verdict.fail(`${describe(culprit)} ${judge(culprit, full)}.`, culprit);
      else if (stop && owns?.(stop)) {
        verdict.fail(`${describe(stop)} ${hitGuardPage(stop) ? 'goes past its end' : 'stops the driver'}.`, stop);
      }
    }
    probe.needDriver(TRY_SIZES);
    probe.needProvoke();
  };
}

function undercounts({ reply }: Answered): string | false {
  const last = reply.ok ? wholeOutput(reply).findLastIndex((byte) => byte !== 0) : -1;
  return last >= reply.bytesWritten && `writes ${last + 1} bytes, but counts ${reply.bytesWritten}`;
}

export const bufferRules: Rule[] = [
  {
    id: 'buffer.short',
    title: 'A buffer that is too small is refused as too short, or as of invalid length.',
    page: Page.regularHandler,
    run: everyReply(
      (sent, full) => {
        const { request, reply } = sent;
        const size = full.reply.data.length;
        if (request.outputLength >= size || isShort(reply) || spills(sent)) return false;
        if (!reply.ok) return `gives ${reply.status}, though it needs ${size}`;
        return !isWhole(sent, full) && `succeeds, though the whole answer takes ${size}`;
      },
      (stop) => !hitGuardPage(stop),
    ),
  },
  {
    id: 'buffer.needed',
    title: 'After a refusal for size, a buffer of BytesNeeded is accepted.',
    page: Page.request,
    async run(probe, verdict) {
      probe.needDriver(TRY_SIZES);
      const couldFit = ({ reply }: Sent) => isShort(reply) && reply!.bytesNeeded <= NDISOID_MAX.BUFFER;
      for (const reading of (await probe.readings()).filter(byDriver).filter(couldFit)) {
        verdict.fail(`${reading.request.oid} refuses every size, also those that it asks for.`, reading);
      }
      const all = await sweeps(probe, verdict);
      if (!all.some(({ tries }) => tries.some(({ reply }) => isShort(reply))))
        skip('no buffer was refused for its size');
      for (const { full, tries } of all) {
        const retry = ({ reply }: Answered) => probe.ask(full.definition, reply.bytesNeeded);
        for (const sent of tries.filter(({ reply }) => isShort(reply))) {
          const { bytesNeeded } = sent.reply;
          const claim = `${describe(sent)} gives a BytesNeeded of ${bytesNeeded}`;
          if (bytesNeeded <= sent.request.outputLength || bytesNeeded > NDISOID_MAX.BUFFER) {
            verdict.fail(`${claim}.`, sent);
            break;
          }
          if (succeeded(await retry(sent))) continue;
          // A list may have grown in between, so only a claim that is repeated counts.
          const again = await probe.ask(full.definition, sent.request.outputLength);
          const second = again.reply?.bytesNeeded === bytesNeeded ? await retry(sent) : undefined;
          if (!second || !isShort(second.reply)) continue;
          verdict.fail(`${claim}, but that size gives ${outcomeOf(second)}.`, again, second);
          break;
        }
      }
    },
  },
  {
    id: 'buffer.written',
    title: 'BytesWritten stays within the buffer.',
    page: Page.request,
    run: everyReply((sent) => overstates(sent) && `claims to have written ${sent.reply.bytesWritten}`),
  },
  {
    id: 'buffer.overrun',
    title: 'Nothing is written past the buffer.',
    page: Page.request,
    run: everyReply(({ reply }) => reply.overrun && 'writes past its end', hitGuardPage),
  },
  {
    id: 'buffer.uncounted',
    severity: 'warning',
    title: 'BytesWritten counts all the data that was written.',
    page: Page.request,
    async run(probe, verdict) {
      if (canSweep(probe) || !probe.hasDriver) return everyReply(undercounts)(probe, verdict);
      for (const full of verdict.covers(await driversAnswers(probe), 'answered queries')) {
        if (undercounts(full)) verdict.fail(`${describe(full)} ${undercounts(full)}.`, full);
      }
    },
  },
];
