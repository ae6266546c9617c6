import { existsSync } from 'node:fs';
import { watchLog } from './log';
import { explain } from './remedies';
import { SetupError, type System } from './system';

export interface Step {
  /** What it will change, for the user to agree to. */
  readonly title: string;
  /** Resolves to true if the change takes effect only after a restart. */
  run(): Promise<boolean | void>;
  /** Also called when `run` has failed, at any point. */
  undo?(): Promise<boolean | void>;
  /** Its failure is reported, but spoils nothing. */
  readonly optional?: boolean;
}

export interface Plan {
  /** All or nothing: if one fails, it and those before it are undone. */
  readonly steps: readonly Step[];
  /** Run once `steps` have succeeded, and never undone. A failure ends its own list only. */
  readonly removals: readonly (readonly Step[])[];
  /** The packages came with a signature, and none is made here. */
  readonly signed?: boolean;
}

export interface StepReport {
  readonly title: string;
  /** `pending`: it takes effect with the next restart. */
  readonly result: 'done' | 'pending' | 'failed' | 'skipped' | 'undone' | 'not undone';
  readonly message?: string;
  readonly remedy?: string;
  /** The error lines that setupapi.dev.log gained during a step that failed. */
  readonly log?: readonly string[];
}

export interface Outcome {
  /** `incomplete`: something that should have been removed or undone is still there. */
  readonly result: 'done' | 'rolled back' | 'incomplete';
  readonly rebootNeeded: boolean;
  readonly steps: readonly StepReport[];
  /** After a failure, the folder that holds the packages as Windows was given them. */
  readonly kept?: string;
}

export function titlesOf({ steps, removals }: Plan): string[] {
  return [...steps, ...removals.flat()].map(({ title }) => title);
}

/** Carries out a plan. `signal` stops it between two steps, and it is then rolled back. */
export async function execute(
  system: System,
  plan: Plan,
  onReport: (report: StepReport) => void,
  signal?: AbortSignal,
): Promise<Outcome> {
  const reports: StepReport[] = [];
  let rebootNeeded = false;

  async function attempt(
    title: string,
    action: Step['run'],
    success: StepReport['result'],
    failure: StepReport['result'],
  ): Promise<boolean> {
    let report: StepReport = { title, result: success };
    const loggedErrors = watchLog(system);
    try {
      if (await action()) {
        rebootNeeded = true;
        if (success === 'done') report = { title, result: 'pending' };
      }
    } catch (error) {
      const { needsReboot, ...explanation } = await explain(system, error, plan.signed);
      rebootNeeded ||= needsReboot;
      const log = loggedErrors();
      report = { title, result: failure, ...explanation, ...(log.length > 0 && { log }) };
    }
    reports.push(report);
    onReport(report);
    return report.result !== failure;
  }

  const interrupted = () => Promise.reject(new SetupError('Interrupted.', 'Run this command again.'));
  let isWhole = true;
  const started: Step[] = [];
  for (const step of plan.steps) {
    const isWanted = !signal?.aborted;
    if (isWanted) started.unshift(step);
    if (await attempt(step.title, isWanted ? step.run : interrupted, 'done', 'failed')) continue;
    for (const { title, undo } of started) {
      if (undo && !(await attempt(title, undo, 'undone', 'not undone'))) isWhole = false;
    }
    const kept = existsSync(system.workFolder) && { kept: system.workFolder };
    return { result: isWhole ? 'rolled back' : 'incomplete', rebootNeeded, steps: reports, ...kept };
  }

  for (const list of plan.removals) {
    for (const { title, run, optional } of list) {
      if ((await attempt(title, run, 'done', optional ? 'skipped' : 'failed')) || optional) continue;
      isWhole = false;
      break;
    }
  }
  return { result: isWhole ? 'done' : 'incomplete', rebootNeeded, steps: reports };
}
