import { Argument, type Command, Option } from 'commander';
import type { Adapter } from '../../adapter/adapter';
import { layout } from '../../oids';
import { HASH_TYPES, type RssMoveResult, type RssOptions, type RssReadOptions } from '../../rss/types';
import type { RssSettings, RssState } from '../../rss/types';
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
believes that it alone steers RSS.

The method 'table' sets the whole table, which any RSS card takes. 'moves' is
RSSv2's synchronous request, and the default for move on a card that has it.`;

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

interface RssFlags extends AdapterOptions, Pick<RssOptions, 'method'>, Pick<RssReadOptions, 'port' | 'vport'> {}

type Work = (nic: Adapter) => Promise<void>;

function readOptions({ method, port, vport }: RssFlags): RssReadOptions {
  if (method) throw new UsageError('--method is for spread, move and configure');
  return { port, vport };
}

function changeOptions({ method, port, vport }: RssFlags): RssOptions {
  if ((port ?? vport) !== undefined) throw new UsageError('--port and --vport are for show and hash');
  return { method };
}

async function warnOfStack({ rss }: Adapter, terminal: Terminal): Promise<void> {
  const warning = await rss.stackWarning();
  if (warning) terminal.note(warning, 'yellow');
}

function reportState({ info }: Adapter, state: RssState, terminal: Terminal): void {
  terminal.report(state, () => stateLines(state, info, terminal));
}

async function reportMoves({ rss, info }: Adapter, moves: RssMoveResult[], terminal: Terminal): Promise<void> {
  const state = await rss.get();
  terminal.report({ moves, state }, () => [...moveLines(moves, terminal), '', ...stateLines(state, info, terminal)]);
  if (!moves.every(({ ok }) => ok)) terminal.status = ExitStatus.refused;
}

/** Each action reads its words before an adapter is opened, and returns the work. */
const ACTIONS: Record<string, (words: string[], flags: RssFlags, terminal: Terminal) => Work> = {
  show(words, flags, terminal) {
    if (words.length > 0) throw new UsageError(`show takes no more words, but got '${words[0]}'`);
    const options = readOptions(flags);
    return async (nic) => {
      reportState(nic, await nic.rss.get(options), terminal);
      if (nic.via === 'protocol') await warnOfStack(nic, terminal);
    };
  },
  spread(words, flags, terminal) {
    const processors = words.length > 0 ? parseProcessors(words) : undefined;
    const options = changeOptions(flags);
    return async (nic) => {
      await warnOfStack(nic, terminal);
      await reportMoves(nic, await nic.rss.spread(processors, options), terminal);
    };
  },
  move(words, flags, terminal) {
    const moves = parseMoves(words);
    if (moves.length === 0) throw new UsageError('move takes moves such as 5=2, 0-15=1:3 or default=2');
    const options = changeOptions(flags);
    return async (nic) => {
      await warnOfStack(nic, terminal);
      await reportMoves(nic, await nic.rss.move(moves, options), terminal);
    };
  },
  hash(words, flags, terminal) {
    const flow = parseFlow(words);
    const options = readOptions(flags);
    return async ({ rss }) => {
      const result = await rss.hash(flow, options);
      const state = await rss.get(options);
      terminal.report(result, () => hashLines(result, state, terminal));
      if (!state.enabled) terminal.note('RSS is off, so for now every packet goes to one CPU.', 'yellow');
    };
  },
  configure(words, flags, terminal) {
    const settings = parseSettings(words);
    const options = changeOptions(flags);
    return async (nic) => {
      await warnOfStack(nic, terminal);
      reportState(nic, await nic.rss.configure(settings, options), terminal);
    };
  },
};

export function define(command: Command, terminal: Terminal): void {
  addAdapter(command)
    .addArgument(new Argument('[action]', 'see below').choices(Object.keys(ACTIONS)).default('show'))
    .argument('[words...]', 'what the action takes')
    .addOption(new Option('--method <method>', 'how to make a change; see below').choices(['table', 'moves']))
    .option('--port <number>', 'read the table of this NDIS port', parseNumber)
    .option('--vport <id>', 'read the table of this VPort', parseNumber)
    .option('--groups <sizes>', "the processor groups of 'sim', such as 48,16", (text) =>
      splitList(text).map(parseNumber),
    )
    .addHelpText('after', ACTIONS_HELP)
    .action((adapter: string, action: string, words: string[], flags: RssFlags) =>
      withAdapter(adapter, flags, ACTIONS[action]!(words, flags, terminal)),
    );
  addExamples(command, {
    'rss "Ethernet 2"': '',
    'rss sim spread 0-3': 'four equal shares',
    'rss sim:rssv2 move 0-15=2 --unsafe': 'on a stand-in card',
    'rss "Ethernet 2" spread 2 4 6 8 --unsafe': '',
    'rss "Ethernet 2" hash 10.0.0.9:50000 10.0.0.1:443': '',
    'rss sim configure enabled=yes entries=64 queues=4': '',
  });
}
