import { Argument, type Command } from 'commander';
import { layout } from '../../oids';
import type { Rss } from '../../rss';
import { HASH_TYPES, type RssMoveResult, type RssSettings } from '../../rss/types';
import { ExitStatus, UsageError } from '../exit';
import { type AdapterOptions, addAdapter, withAdapter } from '../input/adapter';
import { parseFlow, parseMoves, parseProcessors } from '../input/rss';
import { parseNumber, parseValue, splitList } from '../input/words';
import { addExamples } from '../output/help';
import { hashLines, moveLines, stateLines } from '../output/rss';
import type { Terminal } from '../output/terminal';

const ACTIONS_HELP = `
Actions:
  show                     the settings, the table and each CPU's share
  spread [CPU...]          turn RSS on and share the table out evenly
  move ENTRY=CPU...        point entries, or 'default', at other CPUs
  hash [tcp|udp] FROM TO   the CPU that a received flow lands on
  configure NAME=VALUE...  enabled, entries, queues, key, hashTypes

A CPU is 5, counted through all groups, or 1:5, within a group. Ranges such as
0-7 and 1:0-7 work too. Changing a real adapter needs --unsafe, because TCP/IP
believes that it alone steers RSS.`;

// Never encoded: it only tells the parser of FIELD=VALUE words what there is.
const SETTINGS = layout.struct(
  {
    enabled: layout.boolean(),
    entries: layout.u32,
    queues: layout.u32,
    hashTypes: layout.flags(Object.fromEntries(HASH_TYPES.map((type, bit) => [type, 1 << bit]))),
    key: layout.bytes(),
  },
  { name: 'the settings' },
);

function parseSettings(words: string[]): RssSettings {
  if (!words[0]?.includes('=')) throw new UsageError('configure takes settings such as enabled=yes entries=128');
  const { entries, queues, ...rest } = parseValue(SETTINGS, words) as { entries?: string; queues?: string };
  const number = (word?: string) => (word === undefined ? undefined : parseNumber(word));
  return { ...rest, entries: number(entries), queues: number(queues) };
}

async function reportMoves(rss: Rss, moves: RssMoveResult[], terminal: Terminal): Promise<void> {
  const state = await rss.get();
  terminal.report({ moves, state }, () => [...moveLines(moves, terminal), '', ...stateLines(state, terminal)]);
  if (!moves.every(({ ok }) => ok)) terminal.status = ExitStatus.refused;
}

/** Each action reads its words before an adapter is opened, and returns the work. */
const ACTIONS: Record<string, (words: string[], terminal: Terminal) => (rss: Rss) => Promise<void>> = {
  show(words, terminal) {
    if (words.length > 0) throw new UsageError(`show takes no more words, but got '${words[0]}'`);
    return async (rss) => {
      const state = await rss.get();
      terminal.report(state, () => stateLines(state, terminal));
    };
  },
  spread(words, terminal) {
    const processors = words.length > 0 ? parseProcessors(words) : undefined;
    return async (rss) => reportMoves(rss, await rss.spread(processors), terminal);
  },
  move(words, terminal) {
    const moves = parseMoves(words);
    if (moves.length === 0) throw new UsageError('move takes moves such as 5=2, 0-15=1:3 or default=2');
    return async (rss) => reportMoves(rss, await rss.move(moves), terminal);
  },
  hash(words, terminal) {
    const flow = parseFlow(words);
    return async (rss) => {
      const result = await rss.hash(flow);
      terminal.report(result, () => hashLines(result, terminal));
      if (!(await rss.get()).enabled) terminal.note('RSS is off, so for now every packet goes to one CPU.', 'yellow');
    };
  },
  configure(words, terminal) {
    const settings = parseSettings(words);
    return async (rss) => {
      const state = await rss.configure(settings);
      terminal.report(state, () => stateLines(state, terminal));
    };
  },
};

export function define(command: Command, terminal: Terminal): void {
  addAdapter(command)
    .addArgument(new Argument('[action]', 'see below').choices(Object.keys(ACTIONS)).default('show'))
    .argument('[words...]', 'what the action takes')
    .option('--groups <sizes>', "the processor groups of 'sim', such as 48,16", (text) =>
      splitList(text).map(parseNumber),
    )
    .addHelpText('after', ACTIONS_HELP)
    .action((adapter: string, action: string, words: string[], options: AdapterOptions) => {
      const work = ACTIONS[action]!(words, terminal);
      return withAdapter(adapter, options, (nic) => work(nic.rss));
    });
  addExamples(command, {
    'rss "Ethernet 2"': '',
    'rss sim spread 0-3': 'four equal shares',
    'rss "Ethernet 2" move 0-15=2 default=2 --unsafe': '',
    'rss "Ethernet 2" hash 10.0.0.9:50000 10.0.0.1:443': '',
    'rss sim configure enabled=yes entries=64 queues=4': '',
  });
}
