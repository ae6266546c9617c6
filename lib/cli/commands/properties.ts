import type { Command } from 'commander';
import type { Adapter } from '../../adapter/adapter';
import { RestartError } from '../../properties/restart-error';
import { checkChanges, describeDomain, findProperty } from '../../properties/changes';
import type { Property } from '../../routes/configuration';
import { printable } from '../../support/text/printable';
import { checkInteger } from '../../support/validate';
import { UsageError } from '../exit';
import { type AdapterOptions, addAdapter, withAdapter } from '../input/adapter';
import { collectList, parseNumber } from '../input/words';
import { addExamples } from '../output/help';
import { columns, indent, wrap } from '../output/layout';
import type { Terminal } from '../output/terminal';

interface Options extends AdapterOptions {
  reset?: string[];
  restart?: boolean;
  timeLimit?: number;
}

function spellValue({ choices, base }: Property, value: string | null): string {
  if (value === null) return 'not present';
  const meaning = choices?.find((choice) => choice.value === value)?.description;
  if (meaning !== undefined && meaning !== value) return printable(`${value} (${meaning})`);
  return printable(value === '' ? '""' : base ? `0x${value}` : value);
}

/** What a fresh installation has. */
const initialValue = (property: Property) => (property.optional ? null : property.default);

function listLines(properties: readonly Property[], terminal: Terminal): string[] {
  if (properties.length === 0) return ['Its driver declares no properties.'];
  return columns(
    properties.map((property) => {
      const { name, value, description } = property;
      const isChanged = value !== null && value !== property.default;
      const note = isChanged ? `, default ${spellValue(property, property.default)}` : '';
      return [
        terminal.paint('bold', printable(name)),
        spellValue(property, value) + note,
        terminal.paint('dim', printable(description)),
      ];
    }),
  );
}

function detailLines(property: Property, terminal: Terminal): string[] {
  const domain = wrap(printable(describeDomain(property)) + (property.optional ? '; or not present' : ''), 68);
  const rows = [
    ['value', spellValue(property, property.value)],
    ['default', spellValue(property, property.default)],
    ...domain.map((line, index) => [index === 0 ? 'takes' : '', line]),
  ];
  return [
    `${terminal.paint('bold', printable(property.name))}  ${printable(property.description)}`,
    ...indent(columns(rows)),
  ];
}

async function change(nic: Adapter, words: string[], options: Options, terminal: Terminal): Promise<void> {
  if (options.timeLimit !== undefined) checkInteger(options.timeLimit, '--time-limit', 1, 2 ** 31 - 1);
  const before = await nic.properties();
  const resets = (options.reset ?? []).map((word) => [word, initialValue(findProperty(before, word))] as const);
  const given = words.map((word) => [word.slice(0, word.indexOf('=')), word.slice(word.indexOf('=') + 1)] as const);
  const values = checkChanges(before, [...given, ...resets]);
  let fresh: Adapter | undefined;
  try {
    fresh = await nic.reconfigure(Object.fromEntries(values), {
      timeoutMs: options.timeLimit,
      signal: terminal.interruption(),
    });
    const after = (await fresh.properties()).filter(({ name }) => values.has(name));
    const changes = after.map((property) => ({ ...property, previous: findProperty(before, property.name).value }));
    terminal.report(changes, () => [
      ...columns(
        changes.map((each) => [
          terminal.paint('bold', printable(each.name)),
          `${spellValue(each, each.previous)} -> ${spellValue(each, each.value)}`,
        ]),
      ),
      `${printable(nic.info.name)} has restarted.`,
    ]);
    if ('halt' in fresh)
      terminal.note('A simulated adapter ends with the command, and so does this change. A script can keep it.');
  } catch (error) {
    if (error instanceof RestartError) fresh = error.adapter;
    throw error;
  } finally {
    fresh?.close();
  }
}

export function define(command: Command, terminal: Terminal): void {
  addAdapter(command)
    .argument('[property...]', 'NAME to see what it takes, or NAME=VALUE to change it and restart the adapter')
    .option('--reset <names>', 'put these back to their defaults', collectList)
    .option('--restart', 'restart the adapter, even with nothing to change')
    .option('--time-limit <ms>', 'for the adapter to come back; default: 60000', parseNumber)
    .action(async (adapter: string, words: string[], options: Options) => {
      const names = words.filter((word) => !word.includes('='));
      const changes = names.length < words.length || options.reset !== undefined || options.restart === true;
      if (changes && names.length > 0) throw new UsageError(`give ${printable(names[0]!)} a value, as in NAME=VALUE`);
      await withAdapter(adapter, options, async (nic) => {
        if (changes) return change(nic, words, options, terminal);
        const all = await nic.properties();
        if (names.length === 0) return terminal.report(all, () => listLines(all, terminal));
        const chosen = names.map((name) => findProperty(all, name));
        terminal.report(chosen, () => chosen.flatMap((property) => detailLines(property, terminal)));
      });
    });
  addExamples(command, {
    'properties sim': 'the values',
    'properties sim rss': 'what *RSS takes',
    'properties sim rss=disabled': '',
    'properties "Ethernet 2" JumboPacket=9014 --unsafe': '',
  });
}
