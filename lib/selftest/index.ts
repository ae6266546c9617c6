import type { Adapter } from '../adapter/adapter';
import { open } from '../adapter/open';
import { selectRules } from '../check';
import { Probe } from '../check/probe';
import { repeatCommand } from '../check/repeat';
import type { Rule } from '../check/rule';
import { runRules } from '../check/run';
import type { CheckReport, RuleResult } from '../check/types';
import { listAdapters, survey } from '../routes/adapters';
import { greetDriver } from '../routes/driver/connect';
import type { DriverVia } from '../routes/driver/route';
import { openControlDevice } from '../routes/windows';
import { openSimulator } from '../simulator';
import { LibraryError } from '../support/errors';
import { version } from '../support/manifest';
import { contractRules } from './contract';
import { describeEnvironment, type Environment } from './environment';
import { type Observation, observe } from './observe';

/** The virtual adapter to test, and the ways to it. */
interface Subject {
  readonly kind: 'installed' | 'simulator';
  open(via: DriverVia | 'system'): Adapter;
  driverVersion(via: DriverVia): string;
  close(): void;
}

export type RouteReport = { readonly via: DriverVia } & (
  | (CheckReport & { readonly driverVersion: string })
  | { readonly ok: false; readonly error: { readonly code: string; readonly message: string } }
);

export interface SelftestReport {
  readonly ok: boolean;
  readonly subject: Subject['kind'];
  readonly environment: Environment;
  readonly routes: readonly RouteReport[];
  readonly observations: readonly Observation[];
}

export interface SelftestOptions {
  readonly simulator: boolean;
  readonly signal: AbortSignal;
  onResult(result: RuleResult, via: DriverVia): void;
}

const LAB_MAC_PREFIX = '02:4e:4f:49:44:';

function simulated(): Subject {
  const sim = openSimulator();
  return {
    kind: 'simulator',
    open: (via) => sim.open({ via: via as DriverVia }),
    driverVersion: () => version,
    close: () => sim.close(),
  };
}

function installed(): Subject {
  const adapters = listAdapters();
  // Without elevation the drivers cannot say which it is, and the system route is still worth observing.
  const found = adapters.find(({ virtual }) => virtual) ?? adapters.find(({ mac }) => mac?.startsWith(LAB_MAC_PREFIX));
  const message = 'There is no virtual adapter. Run "ndis-oid install", or try "ndis-oid selftest sim".';
  if (!found) throw survey().obstacles.miniport ?? new LibraryError('ERR_ADAPTER_NOT_FOUND', message);
  return {
    kind: 'installed',
    open: (via) => open(found.guid, { via }),
    driverVersion(via) {
      const greeting = greetDriver(openControlDevice, via);
      greeting.device.close();
      return greeting.version;
    },
    close() {},
  };
}

async function testRoute(subject: Subject, via: DriverVia, options: SelftestOptions): Promise<RouteReport> {
  let nic: Adapter | undefined;
  try {
    nic = subject.open(via);
    // The lab OIDs could mean anything to another card.
    if (!nic.info.virtual) throw new LibraryError('ERR_NOT_VIRTUAL', 'This is not the virtual adapter.');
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
  const subject = options.simulator ? simulated() : installed();
  try {
    const observations = await observe(options.simulator ? ['protocol'] : ['protocol', 'system'], subject.open);
    const routes = [await testRoute(subject, 'miniport', options), await testRoute(subject, 'protocol', options)];
    return {
      ok: routes.every(({ ok }) => ok),
      subject: subject.kind,
      environment: await describeEnvironment(),
      routes,
      observations,
    };
  } finally {
    subject.close();
  }
}
