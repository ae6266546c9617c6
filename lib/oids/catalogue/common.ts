// Layouts that several families of OIDs share.
import { need, show, wrongType } from '../../support/buffers';
import type { OidDeclaration } from '../define';
import {
  counter,
  countedString,
  enumeration,
  flags,
  hex,
  hidden,
  list,
  optional,
  referenced,
  reserved,
  sensitive,
  struct,
  u16,
  u32,
  u64,
  unit,
} from '../layout';
import { stored, toInteger, toUnsigned } from '../layout/numbers';
import type { HeaderRule, Layout } from '../layout/types';
import { type Status, statusInfo, statusName } from '../status';

export type Family = Record<`OID_${string}`, OidDeclaration & { summary: string }>;

/** Marks a family as meant for one medium. */
export const onMedium = <F extends Family>(medium: OidDeclaration['medium'], family: F): F =>
  Object.fromEntries(Object.entries(family).map(([name, declaration]) => [name, { ...declaration, medium }])) as F;

type Named = { name: string; header: HeaderRule };

/** The options of a structure whose header has NDIS_OBJECT_TYPE_DEFAULT, with its size in each revision. */
export const object = (name: string, ...sizes: number[]): Named => ({ name, header: { type: 0x80, sizes } });

/** The same for a structure whose Size counts the list at its end. */
export const openObject = (name: string, size: number): Named => ({
  name,
  header: { type: 0x80, sizes: [size], variable: true },
});

/** For structures of which a request fills in only a part: the id of what it asks for, or what it changes. */
export const allOptional = <M extends Record<string, Layout>>(members: M) =>
  Object.fromEntries(Object.entries(members).map(([name, layout]) => [name, optional(layout, layout.fallback)])) as {
    [K in keyof M]: M[K] & { readonly fallback: unknown };
  };

/** The three fields with which NDIS describes an array, and the array. */
export const arrayOf = <L extends Layout>(element: L) => ({
  firstElementOffset: hidden(u32),
  numElements: hidden(u32),
  elementSize: hidden(u32),
  elements: referenced(list(element), { offset: 'firstElementOffset', count: 'numElements', stride: 'elementSize' }),
});

/** A method whose request and reply are the same structure. */
export const inOut = <L extends Layout>(layout: L) => ({ input: layout, output: layout });

export const noFlags = flags<never>({});
export const id = optional(u32);
export const byteCount = unit('bytes', u32);
export const packets = counter(unit('packets', u64));
export const octets = counter(unit('bytes', u64));
export const givenName = sensitive('name', countedString());

/** A counter that is an OID's whole reply. Drivers answer with 32 bits or with 64. */
export const statistic = (layout: typeof u64): typeof u64 => ({
  ...layout,
  minSize: 4,
  read(view, at, end) {
    if (end - at === 4) return BigInt(view.getUint32(at, true));
    need('a counter of more than 32 bits', 8, end - at);
    return view.getBigUint64(at, true);
  },
});

/** A speed that is stored in `size` bytes, in steps of `scale` bit/s. */
export function speed(size: 4 | 8, scale: number): Layout<bigint | null, bigint | number | null> {
  const step = BigInt(scale);
  const unknown = 2n ** BigInt(size * 8) - 1n;
  const max = (unknown - 1n) * step;
  const storage = size === 4 ? u32 : u64;
  return {
    kind: 'integer',
    min: 0n,
    max,
    big: true,
    nullable: true,
    scale,
    unit: 'bit/s',
    size,
    align: size,
    minSize: size,
    read(view, at, end) {
      const steps = BigInt(storage.read(view, at, end));
      return steps === unknown ? null : steps * step;
    },
    write(out, at, value, path) {
      const rate = value === null ? unknown * step : toInteger(value, 0n, max, path);
      if (rate % step !== 0n) throw new RangeError(`${path} must be a multiple of ${scale} bit/s, not ${rate}`);
      storage.write(out, at, rate / step, path);
    },
  };
}

export const linkSpeed = speed(8, 1);

/** The number behind a name that `find` knows, or one given in digits. */
export const codeOf =
  (what: string, find: (name: string) => { code: number } | undefined) =>
  (value: unknown, path: string): number => {
    if (typeof value !== 'string' && typeof value !== 'number')
      throw wrongType(path, `the name or number of ${what}`, value);
    if (typeof value === 'number' || /^\d/.test(value)) return toUnsigned(value, 4, path);
    const found = find(value);
    if (!found) throw new RangeError(`${path} must be the name or number of ${what}, not ${show(value)}`);
    return found.code;
  };

export const status: Layout<Status, Status | number> = stored(
  { kind: 'status' },
  4,
  statusName,
  codeOf('a status', statusInfo),
);

export const groupAffinity = struct({ mask: hex(u64), group: u16, reserved: reserved(6) }, { name: 'GROUP_AFFINITY' });

export const mediaConnectState = enumeration(
  { unknown: 0, connected: 1, disconnected: 2 },
  { prefix: 'MediaConnectState' },
);
export const mediaDuplexState = enumeration({ unknown: 0, half: 1, full: 2 }, { prefix: 'MediaDuplexState' });
