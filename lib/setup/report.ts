// What a bug report needs of a machine, without what identifies it.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import * as os from 'node:os';
import { basename } from 'node:path';
import { replaceSpellings } from '../snapshot/spellings';
import { StandIns } from '../snapshot/stand-ins';
import { name, version } from '../support/manifest';
import type { Check } from './checks';
import { bundledFolder, DRIVERS, filesIn } from './drivers';
import { ownSections } from './log';
import { survey } from './survey';
import type { System } from './system';

/** Those of the network classes, which every machine has. */
const PUBLIC = /(\b4d36e97[2-5]-e325-11ce-bfc1-08002be10318\b)/i;
const PROFILE = /(\b[a-z]:\\+(?:Users|Documents and Settings)\\+)[^\\"'\r\n]+/gi;
const SHARE = /(?<![\w\\:])\\\\(?![.?]\\)[^\\\s]+\\[^\\]+/g;
const SID = /\bS-1-(?:5-21|12-1)(?:-\d+)+/g;
/** The last part of a device's instance id is often its serial number. */
const INSTANCE = /\b((?:PCI|USB|VMBUS|SWD|BTH\w*|SD)[\\#][^\\#\s]+[\\#])[^\\#\s\]'"]+/gi;

function redactor(adapters: readonly { name: string; mac?: string | null }[]): (text: string) => string {
  const standIns = new StandIns();
  const { COMPUTERNAME, USERNAME, USERDOMAIN, USERDNSDOMAIN } = process.env;
  for (const given of [os.hostname(), COMPUTERNAME, USERNAME, USERDOMAIN, USERDNSDOMAIN]) {
    if (given && !/^(administrator|system|root|user|test)$/i.test(given)) standIns.name(given);
  }
  for (const { name, mac } of adapters) {
    standIns.name(name);
    if (mac) standIns.mac(Buffer.from(mac.replaceAll(':', ''), 'hex'));
  }
  return (text) =>
    text
      .replace(PROFILE, '$1USER')
      .replace(SHARE, '\\\\SERVER\\SHARE')
      .replace(SID, 'SID')
      .replace(INSTANCE, '$1INSTANCE')
      .split(PUBLIC)
      .map((part, index) => (index % 2 ? part : replaceSpellings(part, standIns)))
      .join('');
}

/** By these, a file can be told from that of a release. */
function describeFiles(files: readonly string[]) {
  return files.filter(existsSync).map((file) => {
    const bytes = readFileSync(file);
    return { name: basename(file), size: bytes.length, sha256: createHash('sha256').update(bytes).digest('hex') };
  });
}

/** One part that cannot be read must not cost the report its others. */
async function orWhyNot<T>(read: () => T | Promise<T>): Promise<T | { error: string }> {
  try {
    return await read();
  } catch (error) {
    return { error: (error as Error).message };
  }
}

/** The report, as JSON. Gathering it changes nothing, and sends no adapter a request. */
export async function bugReport(system: System, checks: readonly Check[]): Promise<string> {
  const adapters = await system.activeAdapters().catch(() => []);
  const filesOf = (folder: string) =>
    orWhyNot(() => describeFiles(DRIVERS.flatMap((driver) => Object.values(filesIn(folder, driver)))));
  const drivers: Record<string, unknown> = {};
  for (const driver of DRIVERS) {
    drivers[driver.name] = await orWhyNot(async () => {
      const { packages, registered, serviceState = null, problem } = await survey(system, driver);
      const staged = packages.map(({ oemName, files }) => ({
        oemName,
        files: describeFiles(Object.values(files ?? {})),
      }));
      return { registered, serviceState, problem, packages: staged };
    });
  }
  const report = {
    format: 'ndis-oid-report',
    createdAt: new Date().toISOString(),
    createdBy: `${name} ${version}`,
    node: process.version,
    os: { release: os.release(), version: os.version(), arch: system.nodeArch, processors: os.availableParallelism() },
    codeIntegrity: await orWhyNot(() => system.codeIntegrityOptions()),
    checks,
    drivers,
    bundledFiles: await filesOf(bundledFolder(system.nodeArch)),
    keptFiles: await filesOf(system.workFolder),
    adapters: adapters.map(({ description, medium, routes }) => ({ description, medium, routes })),
    setupLog: ownSections(system),
  };
  const redact = redactor(adapters);
  const isFixed = (key: string) => ['sha256', 'format', 'createdAt', 'createdBy', 'status', 'name'].includes(key);
  return `${JSON.stringify(report, (key, value) => (typeof value === 'string' && !isFixed(key) ? redact(value) : value), 2)}\n`;
}
