import type { Command } from 'commander';
import { type Layout, layoutOf, type OidDefinition } from '../../oids';
import type { RouteOptions } from '../../routes/types';
import { UsageError } from '../exit';
import { type AdapterOptions, addAdapter, addRouteOptions, routeOf, withAdapter } from '../input/adapter';
import { readInput } from '../input/bytes';
import { parseOid, parseTypedOid } from '../input/oid';
import { checkComplete, namesFields, parseJson, parseValue } from '../input/words';
import { addExamples } from '../output/help';
import type { Terminal } from '../output/terminal';

const PER_BINDING = ['OID_GEN_CURRENT_PACKET_FILTER', 'OID_802_3_MULTICAST_LIST'];

type Options = AdapterOptions & RouteOptions & { file?: string };

/** Said before the lack of a layout, whose remedy, a raw request, would only be refused in its turn. */
function refuseWifi(name: string): void {
  if (!/^OID_(DOT11|WDI)_/.test(name)) return;
  const message = `${name} cannot be set: Wi-Fi sets are never sent, since Windows' WLAN service owns that state. Use its API, or 'netsh wlan'.`;
  throw new UsageError(message);
}

export function define(command: Command, terminal: Terminal): void {
  addRouteOptions(addAdapter(command))
    .argument('<oid>', "name or number; 'ndis-oid explain OID' shows its fields")
    .argument('[value...]', 'a value, FIELD=VALUE words, or JSON')
    .option('--file <file>', "take the value from a JSON file, or from standard input for '-'")
    .action(async (adapter: string, word: string, words: string[], options: Options) => {
      refuseWifi(parseOid(word).name);
      const oid = parseTypedOid(
        word,
        "; 'ndis-oid request --type set' sends bytes, if the policy allows that",
      ) as OidDefinition & Record<'query' | 'set', Layout>;
      if (oid.medium && !oid.types.includes('set'))
        throw new UsageError(`${oid.name} is only read here: a service of Windows owns that state`);
      const layout = layoutOf(oid, 'input', 'set');
      if (words.length > 0 === (options.file !== undefined)) throw new UsageError('give either a value or --file');
      // Fields that the words leave out keep their values, where the adapter can be asked for them.
      const merges = oid.query === layout && namesFields(layout, words);
      const given = options.file === undefined ? undefined : parseJson(await readInput(options.file, terminal.host));

      await withAdapter(adapter, options, async (nic) => {
        const current = merges ? await nic.query(oid, routeOf(options)) : undefined;
        await nic.set(
          oid,
          words.length > 0 ? checkComplete(layout, parseValue(layout, words, current)) : given,
          routeOf(options),
        );
        const status = 'NDIS_STATUS_SUCCESS';
        terminal.report({ ok: true, status }, () => [
          `${terminal.paint('bold', oid.name)}  ${terminal.paint('green', status)}`,
        ]);
        if (PER_BINDING.includes(oid.name)) {
          terminal.note('This setting belongs to the handle, so it ends with the command. A script can keep it.');
        }
      });
    });
  addExamples(command, {
    'set sim lab_register 42': '',
    'set sim gen_current_packet_filter directed,broadcast': '',
    'set sim gen_interrupt_moderation interruptModeration=disabled': '',
  });
}
