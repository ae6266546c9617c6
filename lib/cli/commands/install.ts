import type { Command } from 'commander';
import { accessProbes, bootProbes } from '../../setup/checks';
import { planInstall } from '../../setup/install';
import { UsageError } from '../exit';
import { addExamples } from '../output/help';
import { addChangeOptions, type ChangeOptions, makeChange } from '../output/setup';
import type { Terminal } from '../output/terminal';

interface Options extends ChangeOptions {
  from?: string;
  signed?: boolean;
}

export function define(command: Command, terminal: Terminal): void {
  addChangeOptions(command)
    .option('--from <folder>', 'take the drivers from this folder')
    .option('--signed', 'those drivers are signed already: make no certificate')
    .action(({ from, signed = false, ...options }: Options) => {
      if (signed && from === undefined)
        throw new UsageError('--signed needs --from: the bundled drivers are unsigned.');
      return makeChange(terminal, options, {
        // A signature from Microsoft needs no test signing, and only the kernel can say whether this is one.
        probes: (system) => ({ ...accessProbes(system), ...bootProbes(system, !signed) }),
        plan: (system, drivers) => planInstall(system, { drivers, from, signed }),
        done: 'Installed and running. Try "ndis-oid list".',
        unchanged: 'Already installed and running.',
      });
    });
  addExamples(command, {
    'install --dry-run': 'what it would change',
    'install --only protocol --yes': 'for real adapters only, without asking',
    'install --from D:\\drivers --signed': 'packages that you have signed',
  });
}
