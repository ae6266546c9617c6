import type { RssFlow, RssMove, RssProcessor } from '../../rss/types';
import { UsageError } from '../exit';
import { splitList } from './words';

const MAX_IN_A_RANGE = 4096;

function parseRange(word: string, what: string): number[] {
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(word) ?? [];
  const length = Number(last) - Number(first) + 1;
  if (!(length >= 1 && length <= MAX_IN_A_RANGE)) throw new UsageError(`'${word}' is not ${what}`);
  return Array.from({ length }, (_, i) => Number(first) + i);
}

/** `3` and `0-7` count through all groups; `1:2` and `1:0-7` are within one. */
export function parseProcessors(words: readonly string[]): RssProcessor[] {
  return splitList(words.join(' ')).flatMap((word): RssProcessor[] => {
    const [, group, range = ''] = /^(?:(\d+):)?(.*)$/.exec(word) ?? [];
    const numbers = parseRange(range, 'a CPU or a range of them, such as 3, 0-7, 1:2 or 1:0-7');
    return group === undefined ? numbers : numbers.map((number) => ({ group: Number(group), number }));
  });
}

/** `5=2`, `0-15=1:3` and `default=2`. */
export function parseMoves(words: readonly string[]): RssMove[] {
  return splitList(words.join(' ')).flatMap((word): RssMove[] => {
    const [, entries, cpu = ''] = /^([^=]+)=([\d:]+)$/.exec(word) ?? [];
    if (entries === undefined) throw new UsageError(`'${word}' is not a move such as 5=2, 0-15=1:3 or default=2`);
    const to = parseProcessors([cpu])[0]!;
    if (entries.toLowerCase() === 'default') return [{ index: 'default', to }];
    return parseRange(entries, 'an entry or a range of them').map((index) => ({ index, to }));
  });
}

function parseEndpoint(word: string): { address: string; port?: number } {
  const [, address = word, port] = /^\[(.*)\](?::(\d+))?$/.exec(word) ?? /^([^:]*):(\d+)$/.exec(word) ?? [];
  return { address, port: port === undefined ? undefined : Number(port) };
}

/** `[tcp|udp] SOURCE DESTINATION`, each as `10.0.0.1`, `10.0.0.1:80` or `[fe80::1]:80`. */
export function parseFlow(words: readonly string[]): RssFlow {
  const protocol = (['tcp', 'udp'] as const).find((name) => name === words[0]?.toLowerCase());
  const [from, to, extra] = words.slice(protocol ? 1 : 0).map(parseEndpoint);
  if (!from || !to || extra)
    throw new UsageError('hash takes a source and a destination, such as 10.0.0.9:50000 10.0.0.1:443');
  if ((protocol ?? from.port ?? to.port) !== undefined && (from.port === undefined || to.port === undefined)) {
    throw new UsageError('a TCP or UDP flow needs both ports, as in 10.0.0.1:443 or [fe80::1]:443');
  }
  return { protocol, source: from.address, sourcePort: from.port, destination: to.address, destinationPort: to.port };
}
