import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DriverVia } from '../routes/driver/route';
import { SetupError } from './system';

export interface Driver {
  readonly kind: DriverVia;
  /** Of its service, and of its .inf, .sys and .cat files. */
  readonly name: string;
  /** The component id or hardware id in its INF. */
  readonly id: string;
}

/** In the order of installing: a protocol that is already running binds to the new adapter as it arrives. */
export const DRIVERS: readonly Driver[] = [
  { kind: 'protocol', name: 'ndisoid', id: 'ndisoid' },
  { kind: 'miniport', name: 'ndisoidmp', id: 'root\\ndisoidmp' },
];

/** By IMAGE_FILE_MACHINE number, and named as in `process.arch`. */
export const ARCHITECTURES: Record<number, string | undefined> = { 0x8664: 'x64', 0xaa64: 'arm64' };

export type PackageFiles = Record<'inf' | 'sys' | 'cat', string>;

export function filesIn(folder: string, { name }: Driver): PackageFiles {
  return { inf: join(folder, `${name}.inf`), sys: join(folder, `${name}.sys`), cat: join(folder, `${name}.cat`) };
}

const PACKAGE_ROOT = join(__dirname, '..', '..');

export function bundledFolder(arch: string): string {
  return join(PACKAGE_ROOT, 'out', 'drivers', arch);
}

/** Only a release brings built drivers. */
export function noDrivers(root = PACKAGE_ROOT): SetupError {
  const build = 'install LLVM ("winget install LLVM.LLVM"; no WDK is needed) and run "npm run build:windows"';
  const release = 'a release, ndis-oid-VERSION.tgz, which the Windows workflow keeps and "npm pack" makes on Linux';
  return existsSync(join(root, 'scripts', 'build-windows.js'))
    ? new SetupError(
        `The drivers of the clone in ${root} are not built.`,
        `In that folder, ${build}. Or install ${release}.`,
      )
    : new SetupError(
        'This copy of ndis-oid has no drivers, as when it is installed from a git URL.',
        `Install ${release}. Or, in a clone, ${build}, then name its out\\drivers\\${process.arch} folder with --from.`,
      );
}

function imageArchitecture(image: Buffer): string | undefined {
  const header = image.length >= 64 ? image.readUInt32LE(60) : image.length;
  if (header + 6 > image.length || image.toString('latin1', header, header + 4) !== 'PE\0\0') return undefined;
  return ARCHITECTURES[image.readUInt16LE(header + 4)];
}

/** A driver's files in `folder`, or in a subfolder of the driver's name, which is where the WDK puts them. */
export function findPackage(folder: string, driver: Driver, arch: string, signed: boolean): PackageFiles {
  const nested = filesIn(join(folder, driver.name), driver);
  const files = existsSync(nested.inf) ? nested : filesIn(folder, driver);
  const missing = [files.inf, files.sys, ...(signed ? [files.cat] : [])].find((file) => !existsSync(file));
  if (missing) {
    throw new SetupError(
      `${missing} does not exist.`,
      'Name a folder of built drivers with --from, or leave this driver out with --only. In a clone, ' +
        '"npm run build:windows" builds both.',
    );
  }
  if (imageArchitecture(readFileSync(files.sys)) !== arch) {
    throw new SetupError(
      `${files.sys} is not a driver for ${arch}.`,
      `Name the folder of the ${arch} build with --from.`,
    );
  }
  return files;
}
