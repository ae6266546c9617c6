// Every type that a user's declaration file may have to name, because it exports an OID, a layout or a value.
export type { Writer } from '../support/buffers';
export type { Defined, OidDeclaration, OidDefinition, OidRequestType, Side } from './define';
export type { OidInfo } from './info';
export type { ListLayout } from './layout/lists';
export type { ConstantOptions, FlagsLayout } from './layout/numbers';
export type { ObjectHeader, ObjectLayout, StructLayout, StructOptions } from './layout/struct';
export type * from './layout/types';
export type { Status } from './status';
export type { StatusInfo, StatusName } from './statuses';
export type * from './values';
