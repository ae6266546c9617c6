import type { Command } from 'commander';
import type { Terminal } from '../output/terminal';

/** Every command, in the order of the help. Each has a file of its name in this folder. */
export const COMMANDS: Record<string, string> = {
  list: 'list the network adapters',
  query: 'read OIDs and show their values',
  set: 'set an OID to a value',
  request: 'send one request exactly as given, and show the raw reply',
  rss: 'show or change which CPU receives which packets',
  properties: 'show or change the advanced properties, with a restart',
  watch: 'follow status indications and changing values',
  decode: "show the value in an OID's bytes",
  explain: 'say what an OID or a status means',
  dump: 'record every readable OID of an adapter in a snapshot',
  diff: 'compare two adapters or snapshots, field by field',
  check: 'test an adapter against the documented OID contract',
  doctor: 'check that this machine can run the drivers',
  install: 'sign, install and start the drivers',
  uninstall: 'remove the drivers and their certificate',
  selftest: 'test the installed drivers on the virtual adapter',
};

interface CommandModule {
  /** Gives `command` its arguments, options, examples and action. */
  define(command: Command, terminal: Terminal): void;
}

export function loadCommand(name: string): CommandModule {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require(`./${name}`) as CommandModule;
}
