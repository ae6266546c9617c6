import { LibraryError } from '../support/errors';
import { formatGuid, parseGuid } from '../support/guid';
import { printable } from '../support/text/printable';
import { show } from '../support/validate';
import type { ListedAdapter } from './adapters';

// What Windows, Npcap and getmac put in front of a GUID.
const DEVICE_PREFIX = /^(\\Device\\|\\\\[.?]\\)?(NPF_|Tcpip_)?/i;

/** The one adapter that a name, description, GUID, interface index or MAC address stands for. */
export function findAdapter(wanted: string | number, adapters: readonly ListedAdapter[]): ListedAdapter {
  const matches =
    typeof wanted === 'number' ? adapters.filter(({ index }) => index === wanted) : match(wanted, adapters);
  if (matches.length === 1) return matches[0]!;
  if (matches.length > 1) {
    const message = `${show(wanted)} fits several adapters. Name one by its GUID:${candidates(matches)}`;
    throw new LibraryError('ERR_ADAPTER_AMBIGUOUS', message);
  }
  const known = adapters.length > 0 ? `These are its adapters:${candidates(adapters)}` : 'It has no adapters.';
  throw new LibraryError('ERR_ADAPTER_NOT_FOUND', `This machine has no adapter ${show(wanted)}. ${known}`);
}

function match(wanted: string, adapters: readonly ListedAdapter[]): ListedAdapter[] {
  // A GUID has to settle any doubt, so an adapter that is named like another's GUID does not count.
  const guid = parseGuid(wanted.replace(DEVICE_PREFIX, ''));
  if (guid) return adapters.filter((adapter) => adapter.guid === formatGuid(guid));

  const text = fold(wanted);
  const digits = text.replace(/[-:.]/g, '');
  const named = adapters.filter(
    ({ name, index, mac }) => fold(name) === text || String(index) === text || mac?.replaceAll(':', '') === digits,
  );
  return named.length > 0 ? named : adapters.filter(({ description }) => fold(description) === text);
}

function fold(text: string): string {
  return text.normalize().toLowerCase();
}

function candidates(adapters: readonly ListedAdapter[]): string {
  return adapters
    .map(({ guid, index, name, description }) => {
      const text = printable(description ? `${name} (${description})` : name);
      return `\n  ${guid} ${String(index).padStart(3)}  ${text}`;
    })
    .join('');
}
