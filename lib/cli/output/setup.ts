import { createInterface } from 'node:readline';
import { type Command, Option } from 'commander';
import { type Check, type Probes, runProbes } from '../../setup/checks';
import { type Driver, DRIVERS } from '../../setup/drivers';
import { execute, type Outcome, type Plan, type StepReport, titlesOf } from '../../setup/plan';
import { explain } from '../../setup/remedies';
import { SetupError, type System } from '../../setup/system';
import { openSystem } from '../../setup/windows';
import { hasCode } from '../../support/errors';
import { printable } from '../../support/text/printable';
import { ExitStatus, UsageError } from '../exit';
import { columns, indent, wrap } from './layout';
import type { Style, Terminal } from './terminal';

export interface ChangeOptions {
  only?: Driver['kind'];
  yes?: boolean;
  dryRun?: boolean;
}

interface Change {
  /** What must hold before anything is changed. */
  probes(system: System): Probes;
  plan(system: System, drivers: readonly Driver[]): Promise<Plan>;
  /** The last line, when all went well and when there was nothing to do. */
  done: string;
  unchanged: string;
}

const STYLES: Record<Check['status'] | StepReport['result'], Style> = {
  ok: 'green',
  done: 'green',
  note: 'yellow',
  pending: 'yellow',
  skipped: 'yellow',
  undone: 'yellow',
  problem: 'red',
  failed: 'red',
  'not undone': 'red',
};

export function addChangeOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--only <driver>', 'leave the other driver as it is').choices(DRIVERS.map(({ kind }) => kind)),
    )
    .option('-y, --yes', 'do not ask')
    .option('--dry-run', 'say what would change, and change nothing');
}

/** Runs `use` on this machine, and gives whatever Windows refuses a remedy. */
export async function withSystem(use: (system: System) => Promise<void>): Promise<void> {
  const system = openSystem();
  if (!system) {
    const message = 'The drivers are for Windows. Here, use the simulator: "ndis-oid query sim gen_link_state".';
    throw Object.assign(new Error(message), { code: 'ERR_UNSUPPORTED_PLATFORM' });
  }
  try {
    // Every later call would fail in the same way if the addon is missing.
    await system.isElevated();
    await use(system);
  } catch (error) {
    if (!(error instanceof SetupError) && !hasCode(error, 'ERR_SYSTEM')) throw error;
    const { message, remedy } = await explain(system, error);
    throw Object.assign(new Error(`${message}\n${remedy}`), { code: error.code, remedy });
  } finally {
    system.close();
  }
}

function advice(margin: number, ...texts: (string | undefined)[]): string[] {
  return texts
    .flatMap((text) => (text ? wrap(printable(text), 80 - margin) : []))
    .map((line) => ' '.repeat(margin) + line);
}

export function checkLines(terminal: Terminal, checks: readonly Check[]): string[] {
  const rows = columns(
    checks.map(({ status, name, detail }) => [
      terminal.paint(STYLES[status], status.padEnd(7)),
      name,
      printable(detail),
    ]),
  );
  return checks.flatMap(({ remedy }, i) => [rows[i]!, ...advice(11, remedy)]);
}

function stepLines(terminal: Terminal, { title, result, message, remedy, log = [] }: StepReport): string[] {
  const logged = log.length > 0 ? ['setupapi.dev.log says:', ...log] : [];
  const heading = `${terminal.paint(STYLES[result], result.padEnd(10))}  ${printable(title)}`;
  return [heading, ...advice(14, message, ...logged, remedy)];
}

async function confirm({ host }: Terminal): Promise<boolean> {
  host.stderr.write('Go ahead? [y/N] ');
  for await (const line of createInterface({ input: host.stdin })) {
    host.stdin.pause();
    return /^y(es)?$/i.test(line.trim());
  }
  return false;
}

function conclusion({ result, rebootNeeded, kept }: Outcome, done: string): string[] {
  const reboot = 'Reboot needed: restart Windows, then run this command again.';
  if (result === 'done') return [rebootNeeded ? reboot : done];
  const state =
    result === 'rolled back'
      ? 'Failed. What had been changed is undone.'
      : 'Not finished. It is safe to run this command again.';
  const files = kept ? [`The packages are kept in ${printable(kept)}, without any key. "uninstall" deletes them.`] : [];
  return [state, ...files, ...(rebootNeeded ? [reboot] : [])];
}

/** The course of `install` and `uninstall`: check, plan, ask, act. */
export function makeChange(terminal: Terminal, { only, yes, dryRun }: ChangeOptions, change: Change): Promise<void> {
  return withSystem(async (system) => {
    const checks = await runProbes(system, change.probes(system));
    const problems = checks.filter(({ status }) => status === 'problem');
    let plan: string[] = [];
    const finish = (result: string, lines: string[], outcome?: Outcome) => {
      const isGood = ['done', 'unchanged', 'planned'].includes(result) && !outcome?.rebootNeeded;
      if (!isGood) terminal.status = ExitStatus.refused;
      terminal.report({ result, rebootNeeded: false, checks, plan, steps: [], ...outcome }, () => lines);
    };
    const blocked = () => finish('blocked', [...checkLines(terminal, problems), '', 'Nothing was changed.']);

    // A dry run shows its plan even so: that is how to see it without being an administrator.
    if (problems.length > 0 && !dryRun) return blocked();
    if (!dryRun && !system.lock()) {
      throw new SetupError('Another install or uninstall is running.', 'Wait for it to end.');
    }
    const work = await change.plan(
      system,
      DRIVERS.filter(({ kind }) => kind === (only ?? kind)),
    );
    plan = titlesOf(work);
    if (plan.length === 0) return finish('unchanged', [change.unchanged]);

    const proposal = [`This ${dryRun ? 'would' : 'will'}:`, ...indent(plan.map(printable)), ''];
    terminal.print(...proposal);
    if (dryRun) return problems.length > 0 ? blocked() : finish('planned', ['Nothing was changed.']);
    if (!yes) {
      if (terminal.json || !terminal.host.stdin.isTTY)
        throw new UsageError('Nothing was changed. Add --yes to go ahead without being asked.');
      if (!(await confirm(terminal))) return finish('declined', ['Nothing was changed.']);
    }
    const outcome = await execute(
      system,
      work,
      (report) => terminal.print(...stepLines(terminal, report)),
      terminal.interruption(),
    );
    finish(outcome.result, ['', ...conclusion(outcome, change.done)], outcome);
  });
}
