import { version } from '../support/manifest';
import {
  accessProbes,
  bootProbes,
  type Check,
  type Finding,
  note,
  ok,
  problem,
  type Probes,
  runProbes,
} from './checks';
import { DRIVERS } from './drivers';
import { deviceRemedy, Remedy } from './remedies';
import { distrust, type Installation, isAbsent, ownCertificates, survey } from './survey';
import { ServiceState, type System } from './system';

const isRunning = ({ serviceState }: Installation) => serviceState === ServiceState.running;

function stateOf(installation: Installation, isOtherPresent: boolean): Finding {
  const { driver, registered, serviceState, problem: code } = installation;
  if (isAbsent(installation)) return (isOtherPresent ? note : problem)('not installed', Remedy.install);
  if (serviceState === ServiceState.stopping) return problem(`${driver.name} is stuck stopping`, Remedy.release);
  if (!registered) return problem('partly installed', 'Run "ndis-oid install" or "ndis-oid uninstall".');
  if (code !== 0) return problem(`the virtual adapter has problem code ${code}`, deviceRemedy(code));
  if (isRunning(installation)) return ok(`${driver.name} is running`);
  return problem(
    `${driver.name} is not running`,
    'Run "ndis-oid install", which starts it. The protocol needs that after each restart.',
  );
}

async function certificateOf(system: System, installations: readonly Installation[]): Promise<Finding | undefined> {
  const certificates = await ownCertificates(system);
  const packages = installations.flatMap(({ driver, packages }) => packages.map(({ files }) => ({ driver, files })));
  if (packages.length === 0) {
    return (
      certificates[0] && note(`"${certificates[0].name}" is trusted, but signs nothing`, 'Run "ndis-oid uninstall".')
    );
  }
  for (const { driver, files } of packages) {
    const reason = files ? await distrust(system, files, certificates) : 'its files are not in the driver store';
    if (reason) return problem(`${driver.name}: ${reason}`, 'Run "ndis-oid install", which signs the drivers anew.');
  }
  return ok('trusted');
}

async function versionOf(system: System, running: readonly Installation[]): Promise<Finding | undefined> {
  for (const { driver } of running) {
    const answer = await system.askDriver(driver.kind);
    if (answer.compatible && answer.version === version) continue;
    const detail = `${driver.name} is ${answer.version}, and this package is ${version}`;
    return answer.compatible ? note(detail, Remedy.install) : problem(`${detail}, which cannot use it`, Remedy.install);
  }
  return running.length > 0 ? ok(version) : undefined;
}

async function bindingsOf(system: System, running: readonly Installation[]): Promise<Finding | undefined> {
  const protocol = running.find(({ driver }) => driver.kind === 'protocol')?.driver;
  if (!protocol) return undefined;
  const { adapters: bound, compatible } = await system.askDriver(protocol.kind);
  if (!compatible) return undefined;
  const unbound = (await system.activeAdapters()).filter(({ guid }) => !bound.includes(guid));
  const remedy = `Tick the protocol in the adapter's Properties, or run "Enable-NetAdapterBinding -Name NAME -ComponentID ${protocol.id}".`;
  if (bound.length === 0) return problem('bound to no adapter', remedy);
  if (unbound.length > 0) return note(`not bound to ${unbound.map(({ name }) => `"${name}"`).join(', ')}`, remedy);
  return ok(`bound to every active adapter (${bound.length})`);
}

/** Everything that stands between this machine and working drivers. It changes nothing. */
export async function diagnose(system: System): Promise<Check[]> {
  const installations: Installation[] = [];
  const unreadable = await runProbes(system, {
    async drivers() {
      for (const driver of DRIVERS) installations.push(await survey(system, driver));
      return undefined;
    },
  });
  const running = installations.filter(isRunning);
  // The control devices are for administrators, and the elevation check has said so already.
  const reachable = (await system.isElevated().catch(() => false)) ? running : [];

  const driverProbes: Probes = {};
  for (const installation of installations) {
    driverProbes[installation.driver.kind] = () => stateOf(installation, !installations.every(isAbsent));
  }
  const checks = await runProbes(system, {
    ...accessProbes(system),
    // A driver that runs has a signature that this kernel accepts, whatever its settings.
    ...bootProbes(system, running.length === 0),
    certificate: () => certificateOf(system, installations),
    ...driverProbes,
    bindings: () => bindingsOf(system, reachable),
    version: () => versionOf(system, reachable),
  });
  return [...checks, ...unreadable];
}
