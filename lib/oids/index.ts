export { decode, decodeAt, decodeIndication, encode, encodeWith, indicationLayout, layoutOf, locate } from './codec';
export type { Span } from './codec';
export { defineOid, isDefinition } from './define';
export * as layout from './layout';
export { definitionOf, findDefinition, listOids, oidInfo, unknownOid } from './lookup';
export { hexCode } from './name-table';
export { listStatuses, statusInfo, statusName, win32Label } from './status';
export type * from './types';
