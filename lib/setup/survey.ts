import { X509Certificate } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeText } from '../support/text/decode';
import { type Driver, filesIn, type PackageFiles } from './drivers';
import { describeCode } from './remedies';
import type { CertificateStore, System } from './system';

export const STORES: readonly CertificateStore[] = ['Root', 'TrustedPublisher'];
/** Eight hex digits follow, so that no two certificates of a machine share a name. */
export const SUBJECT_PREFIX = 'ndis-oid test signing ';
const OWN_SUBJECT = new RegExp(`^CN=${SUBJECT_PREFIX}[0-9a-f]{8}$`);

export interface OwnCertificate {
  readonly name: string;
  readonly der: Buffer;
  readonly stores: CertificateStore[];
}

export interface StagedPackage {
  /** Such as oem12.inf. */
  readonly oemName: string;
  /** In the driver store. Absent if Windows no longer knows where they are. */
  readonly files?: PackageFiles;
}

/** What a machine has of one driver, whoever put it there. */
export interface Installation {
  readonly driver: Driver;
  readonly packages: readonly StagedPackage[];
  /** The protocol is in the network configuration, or the virtual adapter exists. */
  readonly registered: boolean;
  readonly serviceState: number | undefined;
  /** Device Manager's code for the virtual adapter, or 0. */
  readonly problem: number;
}

/** The certificates that `install` has made. */
export async function ownCertificates(system: System): Promise<OwnCertificate[]> {
  const found: OwnCertificate[] = [];
  for (const store of STORES) {
    for (const der of await system.findCertificates(store, SUBJECT_PREFIX)) {
      const { subject } = new X509Certificate(der);
      const known = found.find((certificate) => certificate.der.equals(der));
      if (known) known.stores.push(store);
      else if (OWN_SUBJECT.test(subject)) found.push({ name: subject.slice('CN='.length), der, stores: [store] });
    }
  }
  return found;
}

/** A signature holds its signer's certificate, byte for byte. */
export function isSignedBy({ cat }: PackageFiles, { der }: OwnCertificate): boolean {
  return readFileSync(cat).includes(der);
}

function readInf(path: string): string {
  try {
    const bytes = readFileSync(path);
    return decodeText(bytes) ?? bytes.toString('latin1');
  } catch {
    // Another vendor's, being installed or removed right now.
    return '';
  }
}

/** Windows renames each INF that it is given, so ours are known by the catalog that they name. */
export async function stagedPackages(system: System, driver: Driver): Promise<StagedPackage[]> {
  const folder = join(system.windowsFolder, 'INF');
  const ours = new RegExp(`^[ \\t]*CatalogFile[.\\w]*[ \\t]*=[ \\t]*"?${driver.name}\\.cat\\b`, 'im');
  const packages: StagedPackage[] = [];
  for (const name of readdirSync(folder)) {
    if (!/^oem\d+\.inf$/i.test(name) || !ours.test(readInf(join(folder, name)))) continue;
    const inf = await system.locatePackage(name);
    const files = inf === undefined ? undefined : filesIn(dirname(inf), driver);
    const isWhole = files && Object.values(files).every((file) => existsSync(file));
    packages.push({ oemName: name.toLowerCase(), files: isWhole ? files : undefined });
  }
  return packages;
}

export async function survey(system: System, driver: Driver): Promise<Installation> {
  const packages = await stagedPackages(system, driver);
  const serviceState = await system.serviceState(driver.name);
  if (driver.kind === 'miniport') {
    const devices = await system.findDevices(driver.id);
    return { driver, packages, serviceState, registered: devices.length > 0, problem: devices[0]?.problem ?? 0 };
  }
  // The network configuration refuses even to be read while it waits for a restart. The service is then the best sign.
  const registered = await system.hasProtocol(driver.id).catch(() => serviceState !== undefined);
  return { driver, packages, serviceState, registered, problem: 0 };
}

export function isAbsent({ packages, registered, serviceState }: Installation): boolean {
  return packages.length === 0 && !registered && serviceState === undefined;
}

/** Why Windows would not trust a package, if it would not. */
export async function distrust(
  system: System,
  files: PackageFiles,
  certificates: readonly OwnCertificate[],
): Promise<string | undefined> {
  const signer = certificates.find((certificate) => isSignedBy(files, certificate));
  const missing = signer && STORES.find((store) => !signer.stores.includes(store));
  if (missing) return `its certificate is not in the ${missing} store`;
  const status = await system.trustStatus(files.cat);
  return status === 0 ? undefined : `its signature is not trusted (${await describeCode(system, status)})`;
}
