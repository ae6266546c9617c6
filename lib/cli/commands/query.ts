import type { Command } from 'commander';
import type { Adapter } from '../../adapter/adapter';
import type { RouteOptions } from '../../routes/types';
import { describeFailure, ExitStatus, isRefusal } from '../exit';
import { type AdapterOptions, addAdapter, addRouteOptions, routeOf, withAdapter } from '../input/adapter';
import { parseQueryOid, type Queryable } from '../input/oid';
import { formatValue } from '../output/format';
import { addExamples } from '../output/help';
import type { Terminal } from '../output/terminal';

async function queryAll(nic: Adapter, oids: Queryable[], route: RouteOptions, terminal: Terminal): Promise<void> {
  const results: Record<string, unknown> = {};
  let lastHeight = 0;
  for (const oid of oids) {
    try {
      results[oid.name] = await nic.query(oid, route);
      const lines = formatValue(terminal.paint('bold', oid.name), oid.query, results[oid.name]);
      if (lastHeight > 0 && Math.max(lastHeight, lines.length) > 1) terminal.print('');
      terminal.print(lines.join('\n'));
      lastHeight = lines.length;
    } catch (thrown) {
      if (oids.length === 1 || !isRefusal(thrown)) throw thrown;
      const { error } = describeFailure(thrown);
      results[oid.name] = { error };
      terminal.complain(error.message);
      terminal.status = ExitStatus.refused;
    }
  }
  terminal.report(oids.length === 1 ? results[oids[0]!.name] : results, () => []);
}

export function define(command: Command, terminal: Terminal): void {
  addRouteOptions(addAdapter(command))
    .argument('<oid...>', 'OID_GEN_LINK_STATE, gen_link_state or 0x10207; one without a known layout gives its bytes')
    .action((adapter: string, words: string[], options: AdapterOptions & RouteOptions) => {
      const oids = words.map(parseQueryOid);
      return withAdapter(adapter, options, (nic) => queryAll(nic, oids, routeOf(options), terminal));
    });
  addExamples(command, {
    'query sim gen_link_state': '',
    'query "Ethernet 2" gen_statistics 802_3_current_address --json': '',
    'query sim lab_state --path synchronous --processor 0:3': '',
  });
}
