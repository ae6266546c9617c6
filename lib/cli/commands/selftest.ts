import { Argument, type Command } from 'commander';
import type { RuleResult } from '../../check/types';
import { type RouteReport, selftest, type SelftestReport } from '../../selftest';
import { printable } from '../../support/text/printable';
import { ExitStatus } from '../exit';
import { exitStatusOf, resultLines, tally, windingDown } from '../output/check';
import { addExamples } from '../output/help';
import { columns, indent } from '../output/layout';
import type { Terminal } from '../output/terminal';

function routeRow(terminal: Terminal, route: RouteReport): string[] {
  if ('error' in route) return [route.via, terminal.paint('red', printable(route.error.message))];
  return [route.via, `driver ${route.driverVersion}: ${tally(terminal, route).join(' ')}`];
}

function moveLines(terminal: Terminal, { ok, detail }: SelftestReport['synchronousMove']): string[] {
  const verdict = ok
    ? terminal.paint('green', "An RSS move went through NDIS's synchronous path.")
    : terminal.paint('red', "NO RSS move went through NDIS's synchronous path, so that path is not proven.");
  return [verdict, ...indent([printable(detail)])];
}

function summaryLines(terminal: Terminal, report: SelftestReport): string[] {
  const { subject, environment, observations, routes } = report;
  const isReal = subject === 'installed';
  return [
    '',
    terminal.paint('bold', isReal ? 'What this system does' : 'What the simulator does, which says nothing of Windows'),
    ...indent(columns(observations.map(({ question, answer }) => [question, answer]))),
    '',
    terminal.paint('bold', isReal ? 'The installed virtual adapter' : 'The simulator'),
    ...indent(
      columns([
        ...Object.entries(environment).map(([name, value]) => [name, String(value ?? 'unknown')]),
        ...routes.map((route) => routeRow(terminal, route)),
      ]),
    ),
    ...(report.synchronousMove.ok ? [] : ['', ...moveLines(terminal, report.synchronousMove)]),
  ];
}

export function define(command: Command, terminal: Terminal): void {
  command
    .addArgument(new Argument('[adapter]', 'default: the installed virtual adapter').choices(['sim']))
    .action(async (adapter: string | undefined) => {
      let shownRoute: string | undefined;
      const onResult = (result: RuleResult, via: string) => {
        if (via !== shownRoute) terminal.print(terminal.paint('bold', `via ${(shownRoute = via)}`));
        terminal.print(...resultLines(terminal, result));
      };
      const report = await windingDown(terminal, (signal) =>
        selftest({
          simulator: adapter === 'sim',
          signal,
          onResult,
          onMove: (proof) => terminal.print(...moveLines(terminal, proof), ''),
        }),
      );
      const statuses = report.routes.map((route) => ('error' in route ? ExitStatus.unreachable : exitStatusOf(route)));
      if (!report.synchronousMove.ok) statuses.push(ExitStatus.refused);
      terminal.status = statuses.find((status) => status !== ExitStatus.success) ?? ExitStatus.success;
      terminal.report(report, () => summaryLines(terminal, report));
    });
  addExamples(command, {
    selftest: 'after "install", in an elevated prompt',
    'selftest --json > selftest.json': 'for a bug report',
    'selftest sim': 'on the simulator',
  });
}
