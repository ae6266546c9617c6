import { isForeign } from '../calls/readable';
import { decode, findDefinition, hexCode, isDefinition, type Layout, type OidDefinition, oidInfo } from '../oids';
import { checkOid } from '../oids/names';
import type { RequestPath } from '../routes/types';
import { hasCode } from '../support/errors';
import type { DumpOptions } from './types';

/** What the numbers of OIDs mean on one adapter: the caller's own definitions, and then the catalogue's. */
export class Glossary {
  readonly #virtual: boolean;
  readonly #own: Map<number, OidDefinition>;

  constructor(virtual: boolean, oids: DumpOptions['oids'] = []) {
    this.#virtual = virtual;
    this.#own = new Map(oids.filter(isDefinition).map((definition) => [definition.code, definition]));
  }

  name(code: number): string {
    return this.#own.get(code)?.name ?? this.#known(code)?.name ?? hexCode(code);
  }

  path(code: number): RequestPath {
    return this.definition(code)?.path ?? 'regular';
  }

  definition(code: number): OidDefinition | undefined {
    return this.#own.get(code) ?? (this.#known(code) && findDefinition(code));
  }

  /** Gives nothing for an OID whose reply has no known layout. */
  decode(code: number, bytes: Uint8Array): { layout?: Layout; value?: unknown; decodeError?: string } {
    const definition = this.definition(code);
    if (!definition?.query) return {};
    try {
      return { layout: definition.query, value: decode(definition, bytes, 'query') };
    } catch (error) {
      if (!hasCode(error, 'ERR_DECODE')) throw error;
      return { decodeError: error.message };
    }
  }

  #known(code: number) {
    const known = oidInfo(code);
    return known && !isForeign(known.name, this.#virtual) ? known : undefined;
  }
}

export const codeOf = (oid: unknown): number => checkOid(oid).code;
