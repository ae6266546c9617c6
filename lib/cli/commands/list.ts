import type { Command } from 'commander';
import { listAdapters, type ListedAdapter } from '../../index';
import { printable } from '../../support/text/printable';
import { columns } from '../output/layout';
import type { Terminal } from '../output/terminal';

function table(adapters: readonly ListedAdapter[], terminal: Terminal): string[] {
  const heading = ['Index', 'Name', 'State', 'MAC address', 'Medium', 'Routes', 'Description'];
  const rows = adapters.map(({ index, name, state, mac, medium, routes, description }) => [
    String(index),
    printable(name),
    terminal.paint(state === 'up' ? 'green' : 'yellow', state),
    mac ?? '',
    String(medium),
    routes.join(', ') || 'none',
    printable(description),
  ]);
  return columns([heading.map((cell) => terminal.paint('bold', cell)), ...rows], [0]);
}

export function define(command: Command, terminal: Terminal): void {
  command.action(() => {
    const adapters = listAdapters();
    terminal.report(adapters, () =>
      adapters.length > 0 ? table(adapters, terminal) : ['There is no network adapter.'],
    );
  });
}
