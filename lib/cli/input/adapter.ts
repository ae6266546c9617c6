import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import type { Adapter } from '../../adapter/adapter';
import { open, openDriver, openSimulator, openSnapshot } from '../../index';
import type { RouteOptions } from '../../routes/types';
import { type Card, CARDS } from '../../simulator/cards';
import { show } from '../../support/validate';
import { UsageError } from '../exit';
import { parseNumber, parseProcessor } from './words';

export interface AdapterOptions {
  via?: 'protocol' | 'miniport' | 'system';
  unsafe?: boolean;
  timeout?: number;
  groups?: number[];
  setting?: Map<string, string | string[]>;
}

export const ADAPTER_HELP =
  'name, GUID, interface index or MAC address; a snapshot, .sys or .inf file; or a simulated one: sim, sim:rssv1, sim:rssv2';

const SPELT_AS_FILE = /\.json$|^\.{0,2}\/|^\.{1,2}\\|^[a-z]:[/\\]/i;

/** A bare word is never a file: one that is named after an adapter must not answer in its place once that is gone. */
function namesFile(name: string): boolean {
  // The description of a card can have a slash or a dot too, and a device path ends in a GUID.
  return SPELT_AS_FILE.test(name) || (/[./\\]/.test(name) && !name.endsWith('}') && existsSync(name));
}

/** A name that comes again makes a multi-string. */
function collectSetting(word: string, settings: AdapterOptions['setting'] = new Map()): AdapterOptions['setting'] {
  const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(word) ?? [];
  if (name === undefined) throw new UsageError(`--setting takes NAME=VALUE, not ${show(word)}`);
  const earlier = settings.get(name);
  return settings.set(name, earlier === undefined ? value : [earlier, value].flat());
}

/** The options that say how ADAPTER is opened. */
export function addAdapterOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--via <route>', 'how to reach it; default: the best way').choices(['protocol', 'miniport', 'system']),
    )
    .option('--unsafe', 'allow the sets and methods that are not known to be harmless')
    .option('--timeout <ms>', 'give up on a request after this long', parseNumber)
    .option('--setting <name=value>', "for a .sys or .inf: override the INF's value", collectSetting);
}

/** Makes ADAPTER the command's next argument. */
export function addAdapter(command: Command): Command {
  return addAdapterOptions(command.argument('<adapter>', ADAPTER_HELP));
}

/** The options that say which way a request takes. `routeOf` picks them out for the library. */
export function addRouteOptions(command: Command): Command {
  return command
    .addOption(new Option('--path <path>', "default: the OID's own").choices(['regular', 'direct', 'synchronous']))
    .option('--processor <group:number>', 'send it from this CPU', (word) => parseProcessor(word, '--processor'))
    .option('--port <number>', 'the NDIS port', parseNumber)
    .option('--vport <id>', 'the VPort', parseNumber);
}

export function routeOf({ path, processor, port, vport }: RouteOptions): RouteOptions {
  return { path, processor, port, vport };
}

function parseCard(word: string): Card {
  const card = CARDS.find((known) => known === word.toLowerCase());
  if (card) return card;
  throw new UsageError(`there is no card ${show(word)}. The stand-in cards are sim:${CARDS.join(' and sim:')}.`);
}

function openAdapter(name: string, { via, unsafe, timeout: timeoutMs, groups, setting }: AdapterOptions): Adapter {
  if (/\.(sys|inf)$/i.test(name)) {
    if (via !== undefined && via !== 'protocol') throw new UsageError('a driver binary has only the protocol route');
    const settings = setting && Object.fromEntries(setting);
    return openDriver(name, { settings, unsafe, timeoutMs, processorGroups: groups });
  }
  if (setting) throw new UsageError('--setting is only for a .sys or .inf file');
  const [simulated, card] = /^sim(?::(.*))?$/is.exec(name) ?? [];
  if (simulated === undefined) {
    if (groups) throw new UsageError("--groups is only for 'sim'");
    return namesFile(name) ? openSnapshot(name, { timeoutMs }) : open(name, { via, unsafe, timeoutMs });
  }
  if (via === 'system') throw new UsageError("the system route is Windows' own, so 'sim' does not have it");
  return openSimulator({
    card: card === undefined ? undefined : parseCard(card),
    via,
    unsafe,
    timeoutMs,
    processorGroups: groups,
  });
}

/** Opens ADAPTER for as long as `use` runs. */
export async function withAdapter<T>(
  name: string,
  options: AdapterOptions,
  use: (nic: Adapter) => Promise<T>,
): Promise<T> {
  const nic = openAdapter(name, options);
  try {
    return await use(nic);
  } finally {
    nic.close();
  }
}
