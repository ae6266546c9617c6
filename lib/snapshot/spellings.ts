// Finds secrets in free text, however it spells them.
import { isIP } from 'node:net';
import { encodeWith } from '../oids';
import { ipv4, ipv6 } from '../oids/layout';
import { formatGuid, parseGuid } from '../support/guid';
import type { StandIns } from './stand-ins';

const SPELT_GUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;
const SPELT_MAC =
  /(?<![\da-f])(?:[\da-f]{2}([:-]?)[\da-f]{2}(?:\1[\da-f]{2}){4}|[\da-f]{4}([.-])[\da-f]{4}\2[\da-f]{4})(?![\da-f])/gi;
const HEX_RUN = /(?:0x)?[\da-f](?:[\s:.,_-]{0,2}(?:0x)?[\da-f])*/gi;
const ADDRESSES = [
  [ipv4, /(?<!\d)\d{1,3}(?:\.\d{1,3}){3}(?!\d)/g],
  [ipv6, /(?<![\da-f])[\da-f]{0,4}(?::[\da-f]{0,4}){1,6}:[\da-f]{1,4}/gi],
] as const;
/** What Windows calls an adapter by itself says nothing of its owner, and is a word of many a description. */
const DEFAULT_NAME = /^(ethernet|wi-?fi|wlan|cellular|local area connection\*?|sim(:\w+)?)( \d+)?$/i;
const SEPARATORS = /[\s_-]+/g;
/** A shorter one is met by chance. */
const SHORTEST_NAME = 3;
/** IF_MAX_STRING_SIZE. */
const LONGEST_NAME = 256;

/** A text in which each character is replaced at most once, so that no stand-in is taken for a secret. */
class Draft {
  readonly #replaced: (string | undefined)[];

  constructor(readonly text: string) {
    this.#replaced = new Array<undefined>(text.length).fill(undefined);
  }

  isFree(start: number, end: number): boolean {
    return this.#replaced.slice(start, end).every((piece) => piece === undefined);
  }

  /** The text must not grow, or it would not fit its field. */
  replace(start: number, length: number, standIn: string): void {
    if (!this.isFree(start, start + length)) return;
    this.#replaced.fill('', start, start + length)[start] = standIn.length > length ? 'x'.repeat(length) : standIn;
  }

  toString(): string {
    return this.#replaced.map((piece, at) => piece ?? this.text[at]).join('');
  }
}

function digitPlaces({ 0: spelt, index }: RegExpExecArray): number[] {
  return [...spelt.matchAll(/0x|[\da-f]/gi)].flatMap((digit) => (digit[0].length === 1 ? index + digit.index : []));
}

/** Those that look like a GUID or a MAC address, whether or not they stand anywhere else. */
function replaceByForm(draft: Draft, standIns: StandIns): void {
  for (const { 0: spelt, index } of draft.text.matchAll(SPELT_GUID)) {
    draft.replace(index, spelt.length, formatGuid(standIns.guid(parseGuid(spelt)!)).slice(1, -1));
  }
  for (const { 0: spelt, index } of draft.text.matchAll(SPELT_MAC)) {
    // A GUID ends in what looks like an address.
    if (!draft.isFree(index, index + spelt.length)) continue;
    const digits = [...standIns.mac(Buffer.from(spelt.replace(/\W/g, ''), 'hex')).toString('hex')];
    draft.replace(
      index,
      spelt.length,
      spelt.replace(/\w/g, () => digits.shift()!),
    );
  }
}

function replaceAddresses(draft: Draft, standIns: StandIns): void {
  for (const [layout, pattern] of ADDRESSES) {
    for (const { 0: spelt, index } of draft.text.matchAll(pattern)) {
      if (!isIP(spelt)) continue;
      const standIn = standIns.knownDigits.get(encodeWith(layout, spelt).toString('hex'));
      if (!standIn) continue;
      const { buffer } = Uint8Array.from(Buffer.from(standIn, 'hex'));
      draft.replace(index, spelt.length, layout.read(new DataView(buffer), 0, buffer.byteLength));
    }
  }
}

/** Digit for digit, with whatever stands between them. */
function replaceDigits(draft: Draft, { knownDigits, knownLengths }: StandIns): void {
  for (const run of draft.text.matchAll(HEX_RUN)) {
    const places = digitPlaces(run);
    const digits = places.map((at) => draft.text[at]!.toLowerCase()).join('');
    for (const length of knownLengths) {
      for (let from = 0; from + length <= digits.length; from++) {
        const standIn = knownDigits.get(digits.slice(from, from + length));
        [...(standIn ?? '')].forEach((digit, i) => draft.replace(places[from + i]!, 1, digit));
      }
    }
  }
}

function replaceNames(draft: Draft, standIns: StandIns): void {
  const names = standIns.knownNames.filter(
    (name) =>
      name.replace(SEPARATORS, '').length >= SHORTEST_NAME && name.length <= LONGEST_NAME && !DEFAULT_NAME.test(name),
  );
  for (const name of names.sort((a, b) => b.length - a.length)) {
    // Text in an unknown code page has been read as Latin-1.
    const forms = [name, Buffer.from(name).toString('latin1')].map((form) =>
      form.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&').replace(SEPARATORS, '[\\s_-]*'),
    );
    for (const { 0: spelt, index } of draft.text.matchAll(
      new RegExp(`(?<![a-z\\d])(${forms.join('|')})(?![a-z\\d])`, 'gi'),
    )) {
      if (spelt) draft.replace(index, spelt.length, standIns.name(name));
    }
  }
}

/** Replaces the GUIDs and MAC addresses of `text`, and each secret that `standIns` has met. It gets no longer. */
export function replaceSpellings(text: string, standIns: StandIns): string {
  const draft = new Draft(text);
  for (const replace of [replaceByForm, replaceNames, replaceAddresses, replaceDigits]) replace(draft, standIns);
  return draft.toString();
}
