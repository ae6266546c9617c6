import { isDeepStrictEqual } from 'node:util';
import { layout as layouts, type Layout } from '../oids';
import { didYouMean } from '../support/text/suggest';
import { show } from '../support/validate';

/** A single value that differs. A side that lacks it has `undefined`. */
export interface FieldChange {
  readonly field: string;
  readonly layout: Layout;
  readonly a: unknown;
  readonly b: unknown;
}

/** Lists of these are sets: their order means nothing, and one insertion would shift all the rest. */
const SET_ELEMENTS: readonly Layout['kind'][] = ['oid', 'mac', 'enum'];

export const isSet = (layout: Layout): boolean =>
  layout.kind === 'flags' ||
  (layout.kind === 'list' && layout.length === undefined && SET_ELEMENTS.includes(layout.element.kind));

function membersOf(layout: Layout & { kind: 'struct' }): [name: string, layout: Layout][] {
  const fields = layout.fields.map(({ name, layout }): [string, Layout] => [name, layout]);
  if (!layout.header) return fields;
  const { u8, u16, hex, struct, bytes } = layouts;
  // A variable Size only repeats the length of a list.
  const header = struct({ type: hex(u8), revision: u8, ...(!layout.header.variable && { size: u16 }) });
  return [['header', header], ...fields, ['tail', bytes()]];
}

/** Refuses a field that the layout cannot have, as it is most likely misspelt. */
export function checkField(oid: string, layout: Layout | undefined, field: string): string {
  for (const step of field.match(/\[\d+\]|[^.[]+|\[/g) ?? []) {
    const members = new Map(layout?.kind === 'struct' ? membersOf(layout) : []);
    layout = layout?.kind === 'list' && !isSet(layout) && step.endsWith(']') ? layout.element : members.get(step);
    if (!layout) throw new TypeError(`${oid} has no field ${show(field)}.${didYouMean(step, [...members.keys()])}`);
  }
  return field;
}

/** `wanted` is asked before each structure, list and single value, and can leave out all of it. */
export function* changedFields(
  change: FieldChange,
  wanted: (layout: Layout, field: string) => boolean,
): Generator<FieldChange> {
  const { field, layout, a, b } = change;
  if (isDeepStrictEqual(a, b) || !wanted(layout, field)) return;
  const inside = (key: string | number, field: string, layout: Layout) => {
    const [inA, inB] = [a, b].map((side) => (side as Record<string, unknown> | undefined)?.[key]);
    return changedFields({ field, layout, a: inA, b: inB }, wanted);
  };
  if (layout.kind === 'struct') {
    for (const [name, member] of membersOf(layout)) yield* inside(name, field ? `${field}.${name}` : name, member);
  } else if (isSet(layout)) {
    if (layout.kind === 'list' && !wanted(layout.element, field)) return;
    const [inA, inB] = [a, b].map((side) => (side as unknown[] | undefined)?.map(String).sort());
    if (!isDeepStrictEqual(inA, inB)) yield change;
  } else if (layout.kind === 'list') {
    const length = Math.max(...[a, b].map((side) => (side as unknown[] | undefined)?.length ?? 0));
    for (let index = 0; index < length; index++) yield* inside(index, `${field}[${index}]`, layout.element);
  } else yield change;
}
