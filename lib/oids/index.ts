export { decode, decodeAt, decodeIndication, encode, encodeWith, indicationLayout, layoutOf, locate } from './codec';
export type { Span } from './codec';
export { defineOid, isDefinition } from './define';
export type { OidDeclaration, OidDefinition, OidRequestType } from './define';
export * as layout from './layout';
export type { ObjectHeader } from './layout/struct';
export type { Field, Layout, Unit } from './layout/types';
export type { OidInfo } from './info';
export { definitionOf, findDefinition, listOids, oidInfo, unknownOid } from './lookup';
export { hexCode } from './name-table';
export { listStatuses, statusInfo, statusName } from './status';
export type { Status } from './status';
export type { StatusInfo, StatusName } from './statuses';
export type {
  MethodInput,
  MethodOid,
  MethodOutput,
  QueryOid,
  QueryValue,
  SetOid,
  SetValue,
  TypedOidName,
} from './values';
