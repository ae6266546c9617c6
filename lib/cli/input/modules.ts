// The user's own modules, which --require names.
import { createRequire } from 'node:module';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { hexCode, isDefinition, type OidDefinition, oidInfo } from '../../oids';
import { useVendorOids } from '../../oids/vendor';
import { name as PACKAGE } from '../../support/manifest';
import { UsageError } from '../exit';

/** The namespace, a CommonJS module's exports, and a list or group among them. */
const MAX_DEPTH = 3;

/** A file is tried first, since `--require oids.js` is what people type, and then a package. */
function locate(specifier: string): string {
  const fromHere = createRequire(join(process.cwd(), 'command'));
  for (const candidate of [resolve(specifier), specifier]) {
    try {
      return fromHere.resolve(candidate);
    } catch {
      continue;
    }
  }
  throw new UsageError(`--require ${specifier}: there is no such file or package`);
}

async function load(specifier: string): Promise<object> {
  const file = locate(specifier);
  try {
    return (await import(pathToFileURL(file).href)) as object;
  } catch (thrown) {
    const [reason = ''] = String(thrown).split('\n');
    const lacksPackage = /Cannot find (module|package) '([^']+)'/.exec(reason)?.[2] === PACKAGE;
    const line = /^\d+/.exec((thrown as Error)?.stack?.split(`${basename(file)}:`)[1] ?? '');
    const hint = lacksPackage ? `\nInstall ${PACKAGE} in the module's project, and run that copy: npx ${PACKAGE}.` : '';
    throw new UsageError(`--require ${specifier} failed${line ? ` at line ${line[0]}` : ''}: ${reason}${hint}`);
  }
}

/** What a module exports: by name, as its default, or inside arrays and objects that it exports. */
function exportsOf(namespace: object): unknown[] {
  const found = new Set<unknown>();
  const collect = (value: unknown, depth: number): void => {
    if (typeof value !== 'object' || value === null || found.has(value)) return;
    found.add(value);
    if (depth < MAX_DEPTH && !looksDefined(value)) {
      for (const member of Object.values(value)) collect(member, depth + 1);
    }
  };
  collect(namespace, 0);
  return [...found];
}

const looksDefined = (value: unknown): value is OidDefinition =>
  Object.isFrozen(value) && ['name', 'code', 'types', 'bufferSize'].every((key) => key in (value as object));

/** A module may give a layout to one of Windows' OIDs that has none here, but the others keep their meaning. */
function checkAgainstCatalogue({ name, code }: OidDefinition, specifier: string): void {
  const [sameName, sameCode] = [oidInfo(name), oidInfo(code)];
  const refuse = (reason: string) => new UsageError(`--require ${specifier}: ${name} ${reason}`);
  if (sameName?.typed) throw refuse('has a layout already');
  if (sameName && sameName.code !== code) throw refuse(`is ${hexCode(sameName.code)}, not ${hexCode(code)}`);
  // The lab's numbers are from the range that every vendor uses.
  if (sameCode?.typed && !sameCode.name.startsWith('OID_LAB_')) throw refuse(`has the number of ${sameCode.name}`);
}

/** Makes the modules' OIDs known by name and number, and returns all that they export. */
export async function loadModules(specifiers: readonly string[]): Promise<unknown[]> {
  const exported = new Set<unknown>();
  const oids: OidDefinition[] = [];
  for (const specifier of specifiers) {
    const values = exportsOf(await load(specifier));
    if (!values.some((value) => looksDefined(value) || typeof (value as { run?: unknown }).run === 'function')) {
      throw new UsageError(`--require ${specifier}: it exports no result of defineOid or defineRule`);
    }
    for (const oid of values.filter((value) => !exported.has(value)).filter(looksDefined)) {
      if (!isDefinition(oid)) {
        throw new UsageError(`--require ${specifier}: it imports another copy of ${PACKAGE}; run that one, with npx`);
      }
      checkAgainstCatalogue(oid, specifier);
      const rival = oids.find(({ name, code }) => code === oid.code || name.toUpperCase() === oid.name.toUpperCase());
      if (rival) throw new UsageError(`--require ${specifier}: ${oid.name} has the name or number of ${rival.name}`);
      oids.push(oid);
    }
    for (const value of values) exported.add(value);
  }
  useVendorOids(oids);
  return [...exported];
}
