// What a snapshot holds besides OIDs: the device, and its advanced properties.
import { type Adapter, configurationOf } from '../adapter/adapter';
import type { Configuration, Property } from '../routes/configuration';
import { LibraryError } from '../support/errors';
import { compact } from './entries';
import { replaceSpellings } from './spellings';
import type { StandIns } from './stand-ins';
import type { Difference, Snapshot } from './types';

/** In a report and in `ignore`, these stand where an OID's name would. */
export const SECTIONS = ['device', 'properties'] as const;
export type Section = (typeof SECTIONS)[number];

export const DEVICE_FIELDS = ['hardwareId', 'driverVersion', 'driverDate', 'provider'] as const;
const DECLARED = ['type', 'default', 'min', 'max', 'step', 'maxLength', 'choices'] as const;

/** An adapter whose key cannot be read still has OIDs worth recording. */
export function recordConfiguration(nic: Adapter): Pick<Snapshot, Section | 'propertiesError'> {
  try {
    const { device, properties } = configurationOf(nic).read();
    return { device, properties };
  } catch (error) {
    if (!(error instanceof LibraryError) || error.code === 'ERR_CLOSED') throw error;
    return { propertiesError: compact({ code: error.code, message: error.message, win32Error: error.win32Error }) };
  }
}

export function replayConfiguration({ device, properties, propertiesError }: Snapshot): Configuration<never> {
  const refuse = () => {
    throw new LibraryError('ERR_READ_ONLY', 'Changing a property needs a live adapter: a snapshot can only be read.');
  };
  return {
    read() {
      if (device && properties) return structuredClone({ device, properties: [...properties] });
      const reason = propertiesError ? 'They could not be read.' : 'It is from a release that recorded none.';
      throw new LibraryError('ERR_NOT_RECORDED', `The snapshot has no properties. ${reason}`);
    },
    assertWritable: refuse,
    write: refuse,
    restart: refuse,
  };
}

/** Free text can be an address, a name or a key. A choice, a default or a small number is the driver's own word. */
function isSecret({ type, value, default: initial, choices }: Property): boolean {
  if (!value || value === initial || choices?.some((choice) => choice.value === value)) return false;
  return !(type === 'text' ? /^\d{1,5}$/ : /^-?[\da-f]{1,10}$/i).test(value);
}

export function redactProperties(properties: readonly Property[], standIns: StandIns): Property[] {
  const standIn = (value: string) =>
    /^[\da-f]{2}([:-]?[\da-f]{2}){5}$/i.test(value)
      ? standIns.mac(Buffer.from(value.replace(/[:-]/g, ''), 'hex')).toString('hex')
      : standIns.name(value);
  return properties.map((property) => ({
    ...property,
    description: replaceSpellings(property.description, standIns),
    value: isSecret(property) ? standIn(property.value!) : property.value,
  }));
}

type Change = Pick<Difference, 'field' | 'a' | 'b'>;

/** `isHidden`: stand-ins kept something from being compared. */
function compareProperties(a: readonly Property[], b: readonly Property[], redacted: boolean) {
  const [inA, inB] = [a, b].map((list) => new Map(list.map((property) => [property.name.toUpperCase(), property])));
  const changes: Change[] = [];
  let isHidden = false;
  for (const key of [...new Set([...inA!.keys(), ...inB!.keys()])].sort()) {
    const [was, now] = [inA!.get(key), inB!.get(key)];
    const { name } = (was ?? now)!;
    if (was && now && redacted && isSecret(was) && isSecret(now)) isHidden = true;
    else changes.push({ field: name, a: was?.value, b: now?.value });
    if (!was || !now) continue;
    for (const part of DECLARED) {
      const [a, b] = [was, now].map((side) =>
        part === 'choices' ? side.choices?.map(({ value }) => value).join(', ') : side[part],
      );
      changes.push({ field: `${name}.${part}`, a, b });
    }
  }
  return { changes, isHidden };
}

/** Nothing unless both sides have the section. */
export function compareSection(
  section: Section,
  a: Snapshot,
  b: Snapshot,
): { changes: Change[]; isHidden: boolean } | undefined {
  if (!a[section] || !b[section]) return undefined;
  const { changes, isHidden } =
    section === 'properties'
      ? compareProperties(a.properties!, b.properties!, a.redacted)
      : {
          changes: DEVICE_FIELDS.map((field) => ({ field, a: a.device![field], b: b.device![field] })),
          isHidden: false,
        };
  return { changes: changes.filter((change) => change.a !== change.b), isHidden };
}
