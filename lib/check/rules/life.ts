// The life cycle of a driver binary. Each rule takes fresh instances, and leaves them unloaded.
import type { DriverBinary } from '../../binary';
import { type Finding, hasCode, LibraryError } from '../../support/errors';
import { byDriver, outcomeOf } from '../exchange';
import { inconclusive, type Rule, skip } from '../rule';
import { isBinary, LEAK } from '../subject';

const isLeak = ({ rule }: Finding) => rule === LEAK;
const isRefusal = ({ rule }: Finding) => rule === 'MustSucceed';

/**
 * Goes through a transition and back, twice. What the driver answered before it, it must answer afterwards. NDIS goes on
 * when the driver turns down a step, so `refusal` picks those out of the findings.
 */
function survives(what: string, refusal: RegExp | undefined, transition: (nic: DriverBinary) => void): Rule['run'] {
  return async (probe, verdict) => {
    if (!isBinary(probe.nic)) skip('it needs a driver binary');
    const witness = (await probe.successes()).find(byDriver);
    const nic = probe.freshDriver();
    try {
      transition(nic);
      transition(nic);
    } catch (error) {
      if (!hasCode(error, 'ERR_INVALID_STATE')) throw error;
      return verdict.fail(error.message);
    }
    for (const { detail } of nic.findings.filter(isRefusal)) if (refusal?.test(detail)) verdict.fail(`${detail}.`);
    if (!witness) return;
    const after = await probe.read(witness.definition);
    if (after.reply?.ok === false) {
      verdict.fail(`After ${what}, ${after.request.oid} gives ${outcomeOf(after)}.`, witness, after);
    }
  };
}

/** Starts the driver with its nth allocation failed, and unloads it. Gives what is wrong, beyond the usual leaks. */
function starve(nic: DriverBinary, nth: number, usual: readonly string[]): string | undefined {
  const news = (findings: readonly Finding[]) => {
    const leaks = findings
      .filter(isLeak)
      .map(({ detail }) => detail)
      .filter((detail) => !usual.includes(detail));
    return leaks.length > 0 ? `${leaks.join('; ')}.` : undefined;
  };
  let instance: DriverBinary | undefined;
  try {
    instance = nic.reopen({ failAllocation: nth });
    instance.unload();
    return news(instance.findings);
  } catch (error) {
    if (hasCode(error, 'ERR_DRIVER_STOPPED')) return error.message;
    if (!(error instanceof LibraryError) || error.rule !== 'InitializationFailed') throw error;
    return news(error.findings ?? []);
  } finally {
    instance?.close();
  }
}

const NOT_RUNNING = 'MiniportRestart failed, so the adapter stays paused';

const rules: Rule[] = [
  {
    id: 'life.start',
    title: 'The driver loads, and its adapter comes to run.',
    page: 'network/starting-an-adapter',
    run(probe, verdict) {
      if (probe.freshDriver().state !== 'running') verdict.fail(`${NOT_RUNNING}.`);
    },
  },
  {
    id: 'life.pause',
    title: 'The adapter pauses and restarts.',
    page: 'network/pausing-an-adapter',
    run: survives('a pause and a restart', /MiniportPause/, (nic) => {
      if (nic.state !== 'running') inconclusive(NOT_RUNNING);
      nic.pause();
      nic.restart();
    }),
  },
  {
    id: 'life.sleep',
    title: 'The adapter sleeps and wakes.',
    page: 'network/oid-pnp-set-power',
    run: survives('sleep', /OID_PNP_SET_POWER/, (nic) => {
      nic.sleep();
      nic.wake();
    }),
  },
  {
    id: 'life.reset',
    title: 'A reset completes.',
    page: 'ddi/ndis/nc-ndis-miniport_reset',
    run: survives('a reset', undefined, (nic) => nic.reset()),
  },
  {
    id: 'life.remove',
    title: 'The adapter can be removed by surprise.',
    page: 'network/handling-the-surprise-removal-of-a-nic',
    run(probe) {
      const nic = probe.freshDriver();
      nic.surpriseRemove();
      nic.unload();
    },
  },
  {
    id: 'life.halt',
    title: 'The adapter halts.',
    page: 'network/halting-a-miniport-adapter',
    run: (probe) => probe.freshDriver().halt(),
  },
  {
    id: 'life.leak',
    title: 'The driver unloads, and leaves nothing allocated.',
    page: 'network/unloading-a-miniport-driver',
    run(probe, verdict) {
      const nic = probe.freshDriver();
      nic.unload();
      for (const { detail } of nic.findings.filter(isLeak)) verdict.fail(`After the unload, ${detail}.`);
    },
  },
  {
    id: 'life.allocations',
    title: 'Whichever allocation of its initialisation fails, the driver neither stops nor leaks.',
    page: 'ddi/ndis/nc-ndis-miniport_initialize',
    async run(probe, verdict) {
      const nic = probe.freshDriver();
      const turns = verdict.covers(
        Array.from({ length: nic.allocations }, (_, i) => i + 1),
        'allocations',
      );
      nic.unload();
      const usual = nic.findings.filter(isLeak).map(({ detail }) => detail);
      const turnsOf = new Map<string, number[]>();
      for (const nth of turns) {
        await probe.breathe();
        const problem = starve(nic, nth, usual);
        if (problem) turnsOf.set(problem, [...(turnsOf.get(problem) ?? []), nth]);
      }
      for (const [problem, [first, ...others]] of turnsOf) {
        const likewise = others.length > 0 ? ` So it is with ${others.length} more.` : '';
        verdict.fail(`When allocation ${first} of ${turns.length} fails: ${problem}${likewise}`);
      }
    },
  },
];

export const lifeRules: Rule[] = rules.map((rule) => ({
  ...rule,
  run(probe, verdict) {
    verdict.judged = 'driver';
    return rule.run(probe, verdict);
  },
}));
