import { Command, CommanderError } from 'commander';
import { useVendorOids } from '../oids/vendor';
import { version } from '../support/manifest';
import { COMMANDS, loadCommand } from './commands';
import { describeFailure, ExitStatus, UsageError } from './exit';
import { blameOptions, inTypedTerms } from './input/options';
import { addExamples } from './output/help';
import { type Host, Terminal } from './output/terminal';

const EXIT_STATUSES = `
Exit status: 0 success; 1 the adapter refused, or something was found;
             2 wrong usage; 3 the adapter could not be reached.`;

type Modules = typeof import('./input/modules');

const collect = (word: string, earlier: string[] = []): string[] => [...earlier, word];

function createProgram(args: readonly string[], terminal: Terminal): Command {
  const { stdout, stderr } = terminal.host;
  const program = new Command('ndis-oid')
    .description('Send NDIS OID requests to Windows network adapters.')
    .version(version)
    .option('--json', 'print the result as JSON')
    .option('--require <module>', 'take vendor OIDs, and rules for check, from this module', collect)
    .hook('preAction', async (root) => {
      const { require: modules } = root.opts<{ require?: string[] }>();
      // eslint-disable-next-line @typescript-eslint/no-require-imports
      if (modules) terminal.required = await (require('./input/modules') as Modules).loadModules(modules);
    })
    .exitOverride()
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => stdout.write(terminal.fit(text)),
      writeErr: (text) => stderr.write(terminal.fit(text, stderr)),
      outputError: () => {}, // `run` reports every failure in one way
    });
  addExamples(program, {
    list: 'the adapters of this machine',
    'query "Ethernet 2" gen_link_state': 'speed, duplex and link',
    'rss sim spread': 'try it on the built-in simulator',
    'explain 0xC0010016': 'what a status means',
  }).addHelpText('after', EXIT_STATUSES);

  for (const [name, summary] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary).description(summary);
    // Start-up time: only a command that the line mentions is loaded.
    if (!args.includes(name)) continue;
    loadCommand(name).define(command, terminal);
    blameOptions(command);
  }
  return program;
}

/** Runs one command line, and returns its exit status. */
export async function run(args: readonly string[], host: Host): Promise<ExitStatus> {
  const terminal = new Terminal(host);
  // Known before parsing, so that a script gets JSON for a line that does not parse.
  terminal.json = args.includes('--json');
  let running: Command | undefined;
  try {
    const program = createProgram(args, terminal).hook('preAction', (_, command) => void (running = command));
    await program.parseAsync(args, { from: 'user' });
    return terminal.status;
  } catch (thrown) {
    if (!(thrown instanceof CommanderError)) return fail(terminal, thrown, running);
    if (thrown.exitCode === 0) return ExitStatus.success;
    if (thrown.code === 'commander.help') return ExitStatus.usage;
    const help = ['ndis-oid', args.find((word) => Object.hasOwn(COMMANDS, word)) ?? [], '--help'].flat().join(' ');
    return fail(terminal, new UsageError(`${thrown.message.replace(/^error: /, '')}\nSee '${help}'.`));
  } finally {
    if (terminal.required.length > 0) useVendorOids([]);
  }
}

function fail(terminal: Terminal, thrown: unknown, command?: Command): ExitStatus {
  const { status, error } = describeFailure(thrown);
  if (command && error.code !== 'ERR_INTERNAL') error.message = inTypedTerms(error.message, command);
  terminal.complain(error.message);
  terminal.reportEvent({ error }, () => []); // on one line, as it may end a stream
  return status;
}
