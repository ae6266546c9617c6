import type { RequestPath } from '../support/types';
import type { OidDefinition, OidRequestType } from './define';

export interface OidInfo {
  readonly name: string;
  readonly code: number;
  /** It has layouts, so typed calls, `decode` and `encode` take it. */
  readonly typed: boolean;
  readonly summary?: string;
  readonly path: RequestPath;
  /** Empty unless it is typed. */
  readonly types: readonly OidRequestType[];
  /** The request types that every Ethernet adapter must serve. */
  readonly mandatory: readonly OidRequestType[];
}

const NONE = Object.freeze([]);

export const describeUntyped = (name: string, code: number): OidInfo =>
  Object.freeze({ name, code, typed: false, path: 'regular', types: NONE, mandatory: NONE });

export const describeTyped = ({ name, code, summary, path, types, mandatory = NONE }: OidDefinition): OidInfo =>
  Object.freeze({ name, code, typed: true, summary, path, types, mandatory: Object.freeze(mandatory) });
