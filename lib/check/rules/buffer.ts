// What the adapter does with buffers that are too small, or only just large enough.
import { isDeepStrictEqual } from 'node:util';
import { isShort } from '../../adapter/readable';
import { wholeOutput } from '../../adapter/reply';
import { NDISOID_MAX } from '../../ioctl/wire';
import { type Answered, decodeReply, outcomeOf, type Probe, type Sent, succeeded, type Success } from '../probe';
import { Page, type Rule, skip, type Verdict } from '../rule';

interface Sweep {
  readonly full: Success;
  /** The same query with ever smaller buffers. */
  readonly tries: readonly Answered[];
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

async function sweepAll(probe: Probe): Promise<Sweep[]> {
  const sweeps: Sweep[] = [];
  for (const full of await probe.successes()) {
    const tries: Answered[] = [];
    for (const size of sizesFor(full)) {
      // After one spill, a still smaller buffer could corrupt kernel memory.
      if (spills(tries.at(-1) ?? full)) break;
      const { request, reply } = await probe.ask(full.definition.code, size);
      if (reply) tries.push({ request, reply });
    }
    sweeps.push({ full, tries });
  }
  return sweeps;
}

async function sweeps(probe: Probe, verdict: Verdict): Promise<readonly Sweep[]> {
  probe.needDriver(TRY_SIZES);
  return verdict.covers(await probe.shared(sweepAll), 'answered queries');
}

/** A 32-bit counter, an earlier revision and a structure without its padding are whole answers too. */
function isWhole(sent: Answered, full: Success): boolean {
  const { value, problem } = decodeReply(sent);
  return !problem && (full.definition.query.size > 0 || isDeepStrictEqual(value, decodeReply(full).value));
}

const describe = ({ request }: Answered) => `${request.oid} with a buffer of ${request.outputLength} bytes`;

/** A rule that holds for every single reply. It reports the first to break it for each OID. */
function everyReply(judge: (sent: Answered, full: Success) => string | false): Rule['run'] {
  return async (probe, verdict) => {
    // The one size that a snapshot records can fail such a rule, but not pass it.
    const recorded = probe.isRecording && (await probe.successes()).map((full) => ({ full, tries: [] }));
    for (const { full, tries } of recorded || (await sweeps(probe, verdict))) {
      const culprit = [full, ...tries].find((sent) => judge(sent, full));
      if (culprit) verdict.fail(`${describe(culprit)} ${judge(culprit, full)}.`, culprit);
    }
    probe.needDriver(TRY_SIZES);
  };
}

export const bufferRules: Rule[] = [
  {
    id: 'buffer.short',
    title: 'A buffer that is too small is refused as too short, or as of invalid length.',
    page: Page.regularHandler,
    run: everyReply((sent, full) => {
      const { request, reply } = sent;
      const size = full.reply.data.length;
      if (request.outputLength >= size || isShort(reply) || spills(sent)) return false;
      if (!reply.ok) return `gives ${reply.status}, though it needs ${size}`;
      return !isWhole(sent, full) && `succeeds, though the whole answer takes ${size}`;
    }),
  },
  {
    id: 'buffer.needed',
    title: 'After a refusal for size, a buffer of BytesNeeded is accepted.',
    page: Page.request,
    async run(probe, verdict) {
      const retry = ({ request, reply }: Answered) => probe.ask(request.oid, reply.bytesNeeded);
      const all = await sweeps(probe, verdict);
      const couldFit = ({ reply }: Sent) => isShort(reply) && reply!.bytesNeeded <= NDISOID_MAX.BUFFER;
      for (const reading of (await probe.readings()).filter(couldFit)) {
        verdict.fail(`${reading.request.oid} refuses every size, also those that it asks for.`, reading);
      }
      if (!all.some(({ tries }) => tries.some(({ reply }) => isShort(reply))))
        skip('no buffer was refused for its size');
      for (const { tries } of all) {
        for (const sent of tries.filter(({ reply }) => isShort(reply))) {
          const { bytesNeeded } = sent.reply;
          const claim = `${describe(sent)} gives a BytesNeeded of ${bytesNeeded}`;
          if (bytesNeeded <= sent.request.outputLength || bytesNeeded > NDISOID_MAX.BUFFER) {
            verdict.fail(`${claim}.`, sent);
            break;
          }
          if (succeeded(await retry(sent))) continue;
          // A list may have grown in between, so only a claim that is repeated counts.
          const again = await probe.ask(sent.request.oid, sent.request.outputLength);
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
    run: everyReply(({ reply }) => reply.overrun && 'writes past its end'),
  },
  {
    id: 'buffer.uncounted',
    severity: 'warning',
    title: 'BytesWritten counts all the data that was written.',
    page: Page.request,
    run: everyReply(({ reply }) => {
      const last = reply.ok ? wholeOutput(reply).findLastIndex((byte) => byte !== 0) : -1;
      return last >= reply.bytesWritten && `writes ${last + 1} bytes, but counts ${reply.bytesWritten}`;
    }),
  },
];
