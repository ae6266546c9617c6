// From an OID, given by name or definition, to the types of its values.
import type { Declarations } from './catalogue';
import type { indicationLayouts } from './catalogue/indications';
import type { OidDefinition } from './define';
import type { Decoded, Encodable, Layout } from './layout/types';

export type TypedOidName = keyof Declarations;

type Taking<Type extends string> =
  | { [Name in TypedOidName]: Type extends keyof Declarations[Name] ? Name : never }[TypedOidName]
  | (OidDefinition & Record<Type, object>);

export type QueryOid = Taking<'query'>;
export type SetOid = Taking<'set'>;
export type MethodOid = Taking<'method'>;

/** An OID that is only known at run time has values of type `unknown`. */
type Declared<Oid> = Oid extends TypedOidName
  ? Declarations[Oid]
  : Oid extends { query: object } | { set: object } | { method: object }
    ? Oid
    : { query: Layout; set: Layout; method: { input: Layout; output: Layout } };

type LayoutOf<Oid, Role> = Pluck<Declared<Oid>, Role>;
type Pluck<D, Role> = Role extends 'input' | 'output'
  ? D extends { method: Record<Role, infer L> }
    ? L
    : never
  : D extends Record<Role & string, infer L>
    ? L
    : never;
type Or<A, B> = [A] extends [never] ? B : A;

export type QueryValue<Oid> = Decoded<LayoutOf<Oid, 'query'>>;
export type SetValue<Oid> = Encodable<LayoutOf<Oid, 'set'>>;
export type MethodInput<Oid> = Encodable<LayoutOf<Oid, 'input'>>;
export type MethodOutput<Oid> = Decoded<LayoutOf<Oid, 'output'>>;

/** The other side of a call: what the adapter is given, and what it answers with. */
export type RequestValue<Oid> = Decoded<LayoutOf<Oid, 'set'>> | Decoded<LayoutOf<Oid, 'input'>>;
export type ReplyInput<Oid> = Encodable<LayoutOf<Oid, 'query'>> | Encodable<LayoutOf<Oid, 'output'>>;

export type DecodedValue<Oid, Type = undefined> = Decoded<
  Type extends string
    ? LayoutOf<Oid, Type extends 'method' ? 'output' : Type>
    : Or<LayoutOf<Oid, 'query'>, Or<LayoutOf<Oid, 'output'>, LayoutOf<Oid, 'set'>>>
>;

export type EncodableValue<Oid, Type = undefined> = Encodable<
  Type extends string
    ? LayoutOf<Oid, Type extends 'method' ? 'input' : Type>
    : Or<LayoutOf<Oid, 'set'>, Or<LayoutOf<Oid, 'input'>, LayoutOf<Oid, 'query'>>>
>;

type Indications = typeof indicationLayouts;

/** The statuses whose indications have a known layout. */
export type IndicationName = keyof Indications;
export type IndicationValue<Status> = Status extends IndicationName ? Decoded<Indications[Status]> : unknown;
export type IndicationInput<Status> = Status extends IndicationName ? Encodable<Indications[Status]> : unknown;
