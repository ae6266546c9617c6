// The verdicts on RSSv2 moves. Where it can, a rule aims an entry at the processor that it is on already.
// NDIS reports the table from its own records, so only a further move shows where the adapter has an entry.
import type { Status } from '../../oids';
import { processorName, rssSet, sameProcessor } from '../../rss/processors';
import { type Answered, TRANSIENT } from '../exchange';
import type { Probe } from '../probe';
import { inconclusive, Page, type Rule, skip, type Verdict } from '../rule';
import { borrowRss, destination, entryStatuses, moveInput, moveRequest, roundTrip } from '../steering';
import { processorsInUse, sendMove, unusedProcessor } from '../steering';
import { isBinary } from '../subject';
import { needDriversAnswer } from './whose';

const SUCCESS = 'NDIS_STATUS_SUCCESS';
const PENDING = 'NDIS_STATUS_PENDING';

function statusesOf(sent: Answered): Status[] {
  needDriversAnswer(sent);
  const statuses = entryStatuses(sent);
  const busy = statuses.find((status) => TRANSIENT.includes(status));
  if (busy) inconclusive(`the adapter is busy (${busy})`, sent);
  return statuses.includes(PENDING)
    ? inconclusive('the adapter gave no verdict; see move.entry-status', sent)
    : statuses;
}

function expectStatus(verdict: Verdict, sent: Answered, wanted: Status, subject: string): void {
  const [status] = statusesOf(sent);
  if (status !== wanted) verdict.fail(`${subject} gives ${status}, not ${wanted}.`, sent);
}

/** Where the first entry is, and where it may go. */
async function planMove(probe: Probe) {
  const state = await borrowRss(probe);
  const home = state.table[0]!;
  return { home, away: destination(probe, state, home), entries: state.table.length };
}

const rules: Omit<Rule, 'writes'>[] = [
  {
    id: 'move.entry-status',
    title: 'No EntryStatus is left pending, which would stop the machine.',
    page: Page.moveEntry,
    async run(probe, verdict) {
      const { table } = await borrowRss(probe);
      if (probe.mayProvoke) probe.needProvoke();
      else verdict.note = 'a valid move only; an invalid one needs --provoke';
      for (const index of probe.mayProvoke ? [0, table.length] : [0]) {
        const sent = await sendMove(probe, table[0]!, moveInput([index, table[0]!]));
        needDriversAnswer(sent);
        if (entryStatuses(sent).includes(PENDING)) verdict.fail(`A move of entry ${index} gets no verdict.`, sent);
      }
    },
  },
  {
    id: 'move.same-cpu',
    severity: 'warning',
    title: 'A move to the processor that the entry is on succeeds.',
    page: Page.moveEntry,
    async run(probe, verdict) {
      const home = (await borrowRss(probe)).table[0]!;
      expectStatus(verdict, await sendMove(probe, home, moveInput([0, home])), SUCCESS, 'A move in place');
    },
  },
  {
    id: 'move.effect',
    title: 'A move is complete on return: the new processor can move the entry on at once.',
    page: Page.move,
    async run(probe, verdict) {
      const { home, away } = await planMove(probe);
      const trip = await probe.sendAll(roundTrip(0, home, away));
      expectStatus(verdict, trip[0]!, SUCCESS, `A move to CPU ${processorName(away)}`);
      if (statusesOf(trip[0]!)[0] !== SUCCESS) return;
      const [back] = statusesOf(trip[1]!);
      if (back !== SUCCESS) verdict.fail(`Straight after a move, the move back gives ${back}.`, ...trip);
    },
  },
  {
    id: 'move.wrong-cpu',
    title: "A move that is not sent from the entry's processor is not accepted.",
    page: Page.move,
    provokes: true,
    async run(probe, verdict) {
      const home = (await borrowRss(probe)).table[0]!;
      const other =
        rssSet(probe.nic.info).find((cpu) => !sameProcessor(cpu, home)) ?? skip('RSS has only one processor');
      const sent = await sendMove(probe, other, moveInput([0, home]));
      const subject = `From CPU ${processorName(other)}, a move of an entry on ${processorName(home)}`;
      expectStatus(verdict, sent, 'NDIS_STATUS_NOT_ACCEPTED', subject);
    },
  },
  {
    id: 'move.index',
    title: 'A move of an entry beyond the table is an invalid parameter.',
    page: Page.move,
    provokes: true,
    async run(probe, verdict) {
      const { table } = await borrowRss(probe);
      const sent = await sendMove(probe, table[0]!, moveInput([table.length, table[0]!]));
      expectStatus(
        verdict,
        sent,
        'NDIS_STATUS_INVALID_PARAMETER',
        `In a table of ${table.length}, entry ${table.length}`,
      );
    },
  },
  {
    id: 'move.target',
    title: 'A move to a processor outside the RSS set is invalid data.',
    page: Page.move,
    provokes: true,
    async run(probe, verdict) {
      const home = (await borrowRss(probe)).table[0]!;
      const { info } = probe.nic;
      // Only its own processor can move an entry back, so real hardware is never aimed at one that does not exist.
      const absent =
        info.virtual || isBinary(probe.nic) ? { group: info.processors.at(-1)!.group + 1, number: 0 } : undefined;
      const outside =
        info.processors.find((cpu) => !rssSet(info).some((member) => sameProcessor(cpu, member))) ?? absent;
      if (!outside) skip('every processor is in the RSS set');
      const sent = await sendMove(probe, home, moveInput([0, outside]));
      expectStatus(verdict, sent, 'NDIS_STATUS_INVALID_DATA', `A move to CPU ${processorName(outside)}`);
    },
  },
  {
    id: 'move.queues',
    title: 'A move that needs one queue too many is refused for that.',
    page: Page.move,
    provokes: true,
    async run(probe, verdict) {
      const state = await borrowRss(probe);
      const home = state.table[0]!;
      const spare = unusedProcessor(probe, state) ?? skip('every RSS processor is in use');
      if (!state.table.slice(1).some((cpu) => sameProcessor(cpu, home)))
        skip('moving the first entry would free a queue');
      const queues = processorsInUse(state).length;
      if (queues !== state.queues) await probe.nic.rss.configure({ queues });
      const send = () => probe.send(moveRequest(home, moveInput([0, spare])));
      const blamesMemory = (sent: Answered) => entryStatuses(sent)[0] === 'NDIS_STATUS_RESOURCES';
      let sent = await send();
      // The page keeps that status for a passing shortage, and forbids it for this case.
      if (blamesMemory(sent)) sent = await send();
      if (blamesMemory(sent)) return verdict.fail('A lack of queues is reported as NDIS_STATUS_RESOURCES.', sent);
      expectStatus(verdict, sent, 'NDIS_STATUS_NO_QUEUES', `With no queue free, a move to CPU ${processorName(spare)}`);
    },
  },
  {
    id: 'move.group',
    severity: 'warning',
    title: 'A group of moves succeeds or fails as one.',
    page: Page.move,
    provokes: true,
    async run(probe, verdict) {
      const { home, away, entries } = await planMove(probe);
      const sent = await sendMove(probe, home, moveInput([0, away], [entries, away]));
      const [good, bad] = statusesOf(sent);
      if (good !== bad) return verdict.fail(`One group has both ${good} and ${bad}.`, sent);
      if (good === SUCCESS) inconclusive('the adapter takes an entry beyond its table; see move.index', sent);
      const inPlace = await sendMove(probe, home, moveInput([0, home]));
      if (statusesOf(inPlace)[0] === 'NDIS_STATUS_NOT_ACCEPTED') {
        verdict.fail(`The group failed, but its first entry has left CPU ${processorName(home)}.`, sent, inPlace);
      }
    },
  },
];

export const moveRules: Rule[] = rules.map((rule) => ({ ...rule, writes: true }));
