import { availableParallelism, release, type } from 'node:os';
import { openSystem } from '../setup/windows';
import { version } from '../support/manifest';

/** What a bug report needs of the machine. Nothing here identifies it. */
export interface Environment {
  readonly package: string;
  readonly node: string;
  readonly os: string;
  readonly arch: string;
  readonly processors: number;
  /** Null if it is not known, as outside Windows. The system route may answer differently without it. */
  readonly elevated: boolean | null;
}

export async function describeEnvironment(): Promise<Environment> {
  const system = openSystem();
  const elevated = (await system?.isElevated().catch(() => null)) ?? null;
  system?.close();
  const os = `${type()} ${release()}`;
  return {
    package: version,
    node: process.version,
    os,
    arch: process.arch,
    processors: availableParallelism(),
    elevated,
  };
}
