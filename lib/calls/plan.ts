import { NDISOID_MAX } from '../ioctl/wire';
import type { Layout, OidDefinition, OidRequestType } from '../oids';
import { encodeBriefly, layoutOf } from '../oids/codec';
import { definitionOf } from '../oids/lookup';
import type { Message } from '../routes/transport';
import type { RequestPath, RouteOptions } from '../routes/types';
import { checkLength } from '../support/validate';
import { NO_INPUT, queryType, routeMessage } from './message';

export type TypedOid = string | OidDefinition;

const MAX_BUFFER = NDISOID_MAX.BUFFER;

/**
 * What every typed call of one kind to one OID has in common. Plans all have one shape, unlike definitions and
 * layouts, so a call costs the same however many OIDs a script uses.
 */
export class Plan {
  readonly name: string;
  readonly deferred: boolean;
  /** Of the output, or of a set's input. */
  readonly layout: Layout;
  /** A method that edits its input in place need not count that as writing. */
  readonly inPlace: boolean;
  readonly #definition: OidDefinition;
  readonly #code: number;
  readonly #path: RequestPath;
  readonly #adapterView: boolean;
  readonly #bufferSize: number;
  readonly #input: Layout;
  /** A query on its own route says the same every time. */
  readonly unrouted: Message | undefined;

  constructor(
    readonly kind: OidRequestType,
    definition: OidDefinition,
  ) {
    this.name = definition.name;
    this.deferred = definition.deferred === true;
    this.layout = layoutOf(definition, 'output', kind);
    this.#input = layoutOf(definition, 'input', kind);
    this.inPlace = kind === 'method' && this.layout === this.#input && this.layout.minSize > 0;
    this.#definition = definition;
    this.#code = definition.code;
    this.#path = definition.path;
    this.#adapterView = kind === 'query' && definition.adapterView === true;
    this.#bufferSize = definition.bufferSize;
    this.unrouted = kind === 'query' ? this.#build(undefined, undefined) : undefined;
  }

  /** The caller has checked which keys the route has. */
  message(value: unknown, route: RouteOptions | undefined): Message {
    return (route === undefined && this.unrouted) || this.#build(value, route);
  }

  #build(value: unknown, route: RouteOptions | undefined): Message {
    const { kind } = this;
    const input = kind === 'query' ? NO_INPUT : checkLength(encodeBriefly(this.#input, value), 'value', MAX_BUFFER);
    const outputLength = kind === 'set' ? 0 : Math.min(Math.max(this.#bufferSize, input.length), MAX_BUFFER);
    const message = routeMessage(this.#code, kind, input, outputLength, this.#path, route);
    return this.#adapterView ? { ...message, type: queryType(this.#definition, message.path) } : message;
  }
}

/** The plans of one kind of call, each made on first use. */
export class Plans {
  /** Exact names alone, of which there are only so many. */
  readonly #byName = new Map<string, Plan>();
  readonly #byDefinition = new WeakMap<OidDefinition, Plan>();

  #latestOid: TypedOid | undefined;
  #latest: Plan | undefined;

  constructor(private readonly kind: OidRequestType) {}

  of(oid: TypedOid): Plan {
    // A loop asks for the same again, and a comparison costs less than a look-up.
    if (this.#latest !== undefined && oid === this.#latestOid) return this.#latest;
    const plan = (typeof oid === 'string' ? this.#byName.get(oid) : this.#byDefinition.get(oid)) ?? this.#find(oid);
    this.#latestOid = oid;
    return (this.#latest = plan);
  }

  #find(oid: TypedOid): Plan {
    const definition = definitionOf(oid);
    const plan = this.#byDefinition.get(definition) ?? new Plan(this.kind, definition);
    this.#byDefinition.set(definition, plan);
    if (oid === definition.name) this.#byName.set(oid, plan);
    return plan;
  }
}
