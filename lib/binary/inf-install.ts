/** Follows an INF from its models to the service of a network adapter, as Plug and Play would on x64. */
import type { RegistryValue } from '../simulator/registry';
import { LibraryError } from '../support/errors';
import { printable } from '../support/text/printable';
import { InfRegistry } from './inf-registry';
import { type Inf, type Line, parseNumber } from './inf-syntax';

/** One way to install an INF. */
export interface Model {
  readonly description: string;
  readonly hardwareId: string;
  /** The install section, as the model names it and with its decoration. */
  readonly section: string;
  readonly decorated: string;
  readonly service: string;
  readonly serviceSection: string;
  /** The file name of the service's binary. */
  readonly binary: string;
}

export interface Installation {
  readonly service: string;
  readonly description?: string;
  readonly hardwareId?: string;
  readonly provider?: string;
  /** The two halves of `DriverVer`, as they are written. */
  readonly date?: string;
  readonly version?: string;
  /** With the defaults of `Ndi\Params` and the values that Plug and Play adds. */
  readonly registry: readonly RegistryValue[];
}

const NET_CLASS = '{4d36e972-e325-11ce-bfc1-08002be10318}';
const SPSVCINST_ASSOCSERVICE = 0x2;
const HARDWARE_BUS = /^(PCI|USB|ACPI|SD|PCMCIA|1394|VMBUS|XENVIF|XENBUS)\\/i;
/** Entries of the install section that end up as numbers in the adapter's key. */
const NUMBERS = ['Characteristics', '*IfType', '*MediaType', '*PhysicalMediaType', 'EnableDhcp'];
const SERVICE_NUMBERS = { ServiceType: 'Type', StartType: 'Start', ErrorControl: 'ErrorControl' };

function unsupported(inf: Inf, reason: string): LibraryError {
  return new LibraryError('ERR_DRIVER_UNSUPPORTED', printable(`${inf.name} ${reason}.`));
}

const fileName = (windowsPath: string) => windowsPath.split(/[\\/]/).pop()!;

/** Of `NTamd64.10.0...16299` and its like, the one for the newest x64 Windows. `$ARCH$` is a source tree's. */
function bestDecoration(decorations: readonly string[]): string | undefined {
  const rank = (decoration: string) => {
    const [platform, major, minor, , , build] = decoration.split('.');
    return ((Number(major) || 0) * 100 + (Number(minor) || 0)) * 1e6 + (Number(build) || 0) + platform!.length / 10;
  };
  const suitable = decorations.filter((decoration) => /^nt(amd64|\$arch\$)?(\.|$)/i.test(decoration));
  return suitable.sort((a, b) => rank(b) - rank(a))[0];
}

function modelLines(inf: Inf): Line[] {
  const manufacturers = inf.lines('Manufacturer');
  if (manufacturers.length === 0) throw inf.invalid('it has no [Manufacturer] section, so it installs no device');
  const sections = manufacturers.flatMap(({ fields: [name = '', ...rest], number }) => {
    const decorations = rest.filter(Boolean);
    if (decorations.length === 0) return [name];
    if (bestDecoration(decorations) === undefined) return [];
    // An empty section is how an INF says that it does not support a version.
    const best = bestDecoration(decorations.filter((decoration) => inf.lines(`${name}.${decoration}`).length > 0));
    if (best === undefined) throw inf.invalid(`no section of [${name}] for x64 has a model`, number);
    return [`${name}.${best}`];
  });
  if (sections.length === 0) throw unsupported(inf, 'installs nothing on x64');
  return sections.flatMap((section) => inf.lines(section));
}

/** A section and those of this file that it needs. The others are Windows's own. */
function withNeeded(inf: Inf, section: string): string[] {
  const needed = inf.directives(section, 'Needs').flatMap(({ fields }) => fields);
  return [...needed.filter((name) => inf.has(name)), section];
}

function findService(inf: Inf, { fields: [section = ''], number }: Line) {
  const decorated = ['.NTamd64', '.NT$ARCH$', '.NT', ''].map((end) => section + end).find((name) => inf.has(name));
  if (decorated === undefined) throw inf.invalid(`the install section [${section}] is missing`, number);
  const line = withNeeded(inf, `${decorated}.Services`)
    .flatMap((name) => inf.directives(name, 'AddService'))
    .find(({ fields }) => fields[0] !== '' && (parseNumber(fields[1]) ?? 0) & SPSVCINST_ASSOCSERVICE);
  if (!line) return undefined;
  const [service = '', , serviceSection = ''] = line.fields;
  const binary = fileName(inf.value(serviceSection, 'ServiceBinary') ?? '');
  if (binary === '') throw inf.invalid(`the service ${service} has no ServiceBinary`, line.number);
  if (/[\\/]/.test(service)) throw inf.invalid(`the name of the service ${service} has a slash`, line.number);
  return { section, decorated, service, serviceSection, binary };
}

/** The models that install a driver of their own on x64. */
export function readModels(inf: Inf): Model[] {
  if (!/^\$(windows nt|chicago)\$$/i.test(inf.value('Version', 'Signature') ?? '')) {
    throw inf.invalid('it is no INF file, as it has no [Version] section with the Signature "$Windows NT$"');
  }
  const setupClass = inf.value('Version', 'Class');
  if (setupClass?.toLowerCase() !== 'net' && inf.value('Version', 'ClassGuid')?.toLowerCase() !== NET_CLASS) {
    throw unsupported(inf, `installs no network adapter: its class is ${setupClass ?? 'not given'}, not Net`);
  }
  // Vendors list hundreds of ids for a few install sections.
  const services = new Map<string | undefined, ReturnType<typeof findService>>();
  const models = modelLines(inf).flatMap((line) => {
    const [section, ...ids] = line.fields;
    if (!services.has(section)) services.set(section, findService(inf, line));
    const service = services.get(section);
    return service ? [{ ...service, description: line.key, hardwareId: ids.find(Boolean) ?? '' }] : [];
  });
  if (models.length === 0) throw inf.invalid('no model has an AddService directive that names its driver');
  return models;
}

/** The first of them that sits on no bus. */
export function chooseModel(inf: Inf, models: readonly Model[]): Model {
  const model = models.find(({ hardwareId }) => !HARDWARE_BUS.test(hardwareId));
  if (!model) throw unsupported(inf, `is for hardware (${models[0]!.hardwareId}), and only software adapters can run`);
  return model;
}

/** Where the package keeps a model's binary, as the names of its folders and its own. */
export function sourcePath(inf: Inf, { decorated, binary }: Model): string[] {
  const copied = inf
    .directives(decorated, 'CopyFiles')
    .flatMap(({ fields }) => fields.flatMap((section) => inf.lines(section)))
    .find(({ fields }) => fields[0]!.toLowerCase() === binary.toLowerCase());
  const name = copied?.fields[1] ? fileName(copied.fields[1]) : binary;
  const entry = (section: string, key: string) =>
    [...inf.directives(`${section}.amd64`, key), ...inf.directives(section, key)][0]?.fields ?? [];
  const [disk = '', folder = ''] = entry('SourceDisksFiles', name);
  const folders = `${entry('SourceDisksNames', disk)[3] ?? ''}\\${folder}`.split(/[\\/]/);
  return [...folders.filter((part) => part !== '' && part !== '.'), name];
}

export function install(inf: Inf, model: Model): Installation {
  const { description, hardwareId, service, section, decorated, serviceSection } = model;
  const [date, version] = [decorated, 'Version'].flatMap((name) => inf.directives(name, 'DriverVer'))[0]?.fields ?? [];
  const provider = inf.value('Version', 'Provider');

  const registry = new InfRegistry(inf);
  for (const name of withNeeded(inf, decorated)) registry.addFrom(name, 'driver');
  for (const name of withNeeded(inf, `${decorated}.HW`)) registry.addFrom(name, 'device');
  registry.addFrom(serviceSection, 'service');
  registry.supplyDefaults();

  const numberIn = (from: string, key: string) => parseNumber(inf.value(from, key) ?? 'none');
  for (const name of NUMBERS) registry.supply(name, numberIn(decorated, name));
  for (const [key, name] of Object.entries(SERVICE_NUMBERS)) {
    registry.supply(name, numberIn(serviceSection, key), 'service');
  }
  registry.supply('DisplayName', inf.value(serviceSection, 'DisplayName'), 'service');
  const added = {
    BusType: inf.value(decorated, 'BusType'),
    ComponentId: hardwareId,
    DriverDate: date?.replace(/\b0(?=\d)/g, '').replaceAll('/', '-'),
    DriverDesc: description,
    DriverVersion: version,
    InfPath: fileName(inf.name),
    InfSection: section,
    InfSectionExt: decorated.slice(section.length) || undefined,
    MatchingDeviceId: hardwareId,
    ProviderName: provider,
  };
  for (const [name, value] of Object.entries(added)) registry.supply(name, value);
  return { service, description, hardwareId, provider, date, version, registry: registry.values };
}
