// Checks what a caller asks for against what the driver declares.
import type { Property, PropertyValues } from '../routes/configuration';
import { printable } from '../support/text/printable';
import { didYouMean } from '../support/text/suggest';
import { show } from '../support/validate';
import { fold, parseInteger } from './params';

/** For a text whose driver states no limit. Microsoft advises no more than 2,048 bytes in a registry value. */
const MAX_TEXT_LENGTH = 1023;

/** By its keyword; failing that, by the keyword without its star, or by its description. */
export function findProperty(properties: readonly Property[], word: string): Property {
  const spellings: ((property: Property) => string)[] = [
    ({ name }) => name,
    ({ name }) => name.replace(/^\*/, ''),
    ({ description }) => description,
  ];
  for (const spell of word === '' ? [] : spellings) {
    const [found, other] = properties.filter((property) => fold(spell(property)) === fold(word));
    if (other) throw new RangeError(printable(`${show(word)} can be ${found!.name} or ${other.name}.`));
    if (found) return found;
  }
  const names = properties.map(({ name }) => name);
  const hint =
    didYouMean(word, names) || (names.length > 0 ? ` It has ${names.join(', ')}.` : ' Its driver declares none.');
  throw new RangeError(printable(`The adapter has no property ${show(word)}.${hint}`));
}

/** What a property may be, in words. */
export function describeDomain({ type, choices = [], min, max, step, base, maxLength }: Property): string {
  if (type === 'enum') return choices.map(({ value, description }) => `${value} (${description})`).join(', ');
  if (type === 'text') return `text of up to ${maxLength ?? MAX_TEXT_LENGTH} characters`;
  const spell = (number = 0) => (base ? `0x${number.toString(16).toUpperCase()}` : number);
  return `${spell(min)} to ${spell(max)}${step ? ` in steps of ${spell(step)}` : ''}`;
}

/** Nothing if the property cannot have this value. */
function spellValue(property: Property, given: string | number): string | undefined {
  const { type, choices = [], min = 0, max = 0, step = 1, base = 10, maxLength = MAX_TEXT_LENGTH } = property;
  const text = String(given);
  if (type === 'text') return text.length <= maxLength && !/[\0\p{Cs}]/u.test(text) ? text : undefined;
  const number = typeof given === 'number' ? given : parseInteger(given, base);
  if (type === 'enum') {
    const choice =
      choices.find(({ value }) => fold(value) === fold(text)) ??
      choices.find(({ value }) => number !== undefined && parseInteger(value) === number) ??
      choices.find(({ description }) => fold(description) === fold(text));
    return choice?.value;
  }
  const fits = number !== undefined && number >= min && number <= max && (number - min) % step === 0;
  return fits ? number.toString(base).toUpperCase() : undefined;
}

function checkValue(property: Property, given: unknown): string | null {
  const name = printable(property.name);
  if (given === null) {
    if (property.optional) return null;
    throw new RangeError(`${name} is not optional, so it must have a value. Its default is ${show(property.default)}.`);
  }
  const value = typeof given === 'boolean' ? Number(given) : given;
  if (typeof value !== 'string' && !(typeof value === 'number' && Number.isFinite(value))) {
    throw new TypeError(`${name} must be a string, a number, a boolean or null, not ${show(given)}`);
  }
  const spelt = spellValue(property, value);
  if (spelt !== undefined) return spelt;
  throw new RangeError(
    `${name} cannot be ${show(given)}. It takes ${printable(describeDomain(property)) || 'no value'}.`,
  );
}

/** `changes` are pairs of a word for a property and its new value. */
export function checkChanges(
  properties: readonly Property[],
  changes: readonly (readonly [string, unknown])[],
): PropertyValues {
  const values = new Map<string, string | null>();
  for (const [word, given] of changes) {
    const property = findProperty(properties, word);
    if (values.has(property.name)) throw new RangeError(`${printable(property.name)} is given twice.`);
    values.set(property.name, checkValue(property, given));
  }
  return values;
}
