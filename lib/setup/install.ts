import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { copyPackage, deploy, startStep } from './deploy';
import { bundledFolder, type Driver, filesIn, findPackage, noDrivers, type PackageFiles } from './drivers';
import type { Plan, Step } from './plan';
import { Remedy } from './remedies';
import { signingSteps } from './signing';
import { distrust, type Installation, ownCertificates, survey } from './survey';
import { ServiceState, SetupError, type System } from './system';
import { certificateRemovals, clearWorkFolder } from './uninstall';

export interface InstallOptions {
  readonly drivers: readonly Driver[];
  /** A folder of built drivers, instead of those in this package. */
  readonly from?: string;
  /** Install them as they are, with their own catalogs. */
  readonly signed: boolean;
}

/** Whether the machine has this very package, in good order. It is judged by content, so a rebuild is an upgrade. */
async function isCurrent(
  system: System,
  present: Installation,
  source: PackageFiles,
  signed: boolean,
): Promise<boolean> {
  const { driver, packages, registered, serviceState, problem } = present;
  const files = packages.length === 1 && packages[0]?.files;
  const isStartable = driver.kind === 'protocol' && serviceState === ServiceState.stopped;
  if (!files || !registered || problem !== 0 || !(serviceState === ServiceState.running || isStartable)) return false;
  if (signed && !readFileSync(files.cat).equals(readFileSync(source.cat))) return false;
  for (const type of ['inf', 'sys'] as const) {
    if (!(await system.hashFile(files[type])).equals(await system.hashFile(source[type]))) return false;
  }
  return (await distrust(system, files, await ownCertificates(system))) === undefined;
}

/** Works out what must change, and changes nothing. With everything in place, the plan is empty. */
export async function planInstall(system: System, { drivers, from, signed }: InstallOptions): Promise<Plan> {
  const folder = from === undefined ? bundledFolder(system.nodeArch) : resolve(from);
  if (from === undefined && !existsSync(folder)) throw noDrivers();
  const outdated: { driver: Driver; present: Installation; source: PackageFiles }[] = [];
  const starts: Step[] = [];
  for (const driver of drivers) {
    const source = findPackage(folder, driver, system.nodeArch, signed);
    const reason = signed && (await distrust(system, source, []));
    if (reason) throw new SetupError(`${source.cat}: ${reason}.`, Remedy.trust);
    const present = await survey(system, driver);
    if (!(await isCurrent(system, present, source, signed))) outdated.push({ driver, present, source });
    else if (present.serviceState !== ServiceState.running) starts.push(startStep(system, driver));
  }
  const replaced = outdated.map(({ driver }) => driver);
  // A package that is already signed may have been signed by an earlier install.
  const oldCertificates = signed ? [] : await certificateRemovals(system, replaced);
  if (outdated.length === 0) return { steps: starts, removals: oldCertificates };

  // Never undone: the signed files hold no key, and show what Windows refused.
  const copy: Step = {
    title: `Copy the drivers from ${folder} to ${system.workFolder}`,
    async run() {
      await clearWorkFolder(system);
      for (const { driver, source } of outdated) copyPackage(source, filesIn(system.workFolder, driver), signed);
    },
  };
  const parts = outdated.map(({ present }) => deploy(system, present));
  return {
    signed,
    steps: [copy, ...(signed ? [] : signingSteps(system, replaced)), ...starts, ...parts.flatMap(({ steps }) => steps)],
    removals: [
      ...parts.flatMap(({ removals }) => removals),
      ...oldCertificates,
      [{ title: `Delete ${system.workFolder}`, run: () => clearWorkFolder(system) }],
    ],
  };
}
