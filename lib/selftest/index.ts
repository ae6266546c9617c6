import type { Adapter } from '../adapter/adapter';
import { OidError } from '../calls/oid-error';
import { selectRules } from '../check';
import { Probe } from '../check/probe';
import { repeatCommand } from '../check/repeat';
import type { Rule } from '../check/rule';
import { runRules } from '../check/run';
import type { CheckReport, RuleResult } from '../check/types';
import type { DriverVia } from '../routes/driver/route';
import type { NdisReading } from '../simulator/reading';
import { LibraryError } from '../support/errors';
import { contractRules } from './contract';
import { describeEnvironment, type Environment } from './environment';
import { judgeMove, type MoveProof, withMove } from './move';
import { type Observation, observe } from './observe';
import { installed, simulated, type Subject, using } from './subject';

export type RouteReport = { readonly via: DriverVia } & (
  | (CheckReport & { readonly driverVersion: string })
  | { readonly ok: false; readonly error: { readonly code: string; readonly message: string } }
);

export interface SelftestReport {
  readonly ok: boolean;
  /** Whether an RSS move went through NDIS's synchronous path. No other request need be carried there. */
  readonly synchronousMove: MoveProof;
  readonly subject: Subject['kind'];
  readonly environment: Environment;
  readonly routes: readonly RouteReport[];
  readonly observations: readonly Observation[];
}

export interface SelftestOptions {
  readonly simulator: boolean;
  /** For the simulator. */
  readonly ndis?: NdisReading;
  readonly signal: AbortSignal;
  /** Called before any result. */
  onMove(proof: MoveProof): void;
  onResult(result: RuleResult, via: DriverVia): void;
}

async function proveMove(subject: Subject): Promise<MoveProof> {
  try {
    return await using(
      () => subject.open('protocol'),
      (nic) =>
        using(
          () => subject.open('miniport'),
          (witness) => withMove(nic, witness, judgeMove),
        ),
    );
  } catch (error) {
    if (!(error instanceof LibraryError || error instanceof OidError)) throw error;
    return { ok: false, detail: error.message };
  }
}

async function testRoute(subject: Subject, via: DriverVia, options: SelftestOptions): Promise<RouteReport> {
  let nic: Adapter | undefined;
  try {
    nic = subject.open(via);
    const probe = new Probe(nic, true, options.signal);
    const own = `ndis-oid selftest${options.simulator ? ' sim' : ''}`;
    const report = await runRules([...contractRules, ...selectRules({ skip: ['life'] })], probe, {
      onResult: (result) => options.onResult(result, via),
      commandFor: (rule: Rule, evidence) => (contractRules.includes(rule) ? own : repeatCommand(probe, rule, evidence)),
    });
    return { via, driverVersion: subject.driverVersion(via), ...report };
  } catch (error) {
    if (!(error instanceof LibraryError)) throw error;
    return { via, ok: false, error: { code: error.code, message: error.message } };
  } finally {
    nic?.close();
  }
}

/** Tests the virtual adapter over both routes, and leaves it as it was. */
export async function selftest(options: SelftestOptions): Promise<SelftestReport> {
  const subject = options.simulator ? simulated(options.ndis) : installed();
  try {
    const observations = await observe(subject, options.signal);
    const synchronousMove = await proveMove(subject);
    options.onMove(synchronousMove);
    const routes = [await testRoute(subject, 'miniport', options), await testRoute(subject, 'protocol', options)];
    return {
      ok: synchronousMove.ok && routes.every(({ ok }) => ok),
      synchronousMove,
      subject: subject.kind,
      environment: await describeEnvironment(),
      routes,
      observations,
    };
  } finally {
    subject.close();
  }
}
