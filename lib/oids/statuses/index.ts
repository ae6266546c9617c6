import { NameTable } from '../name-table';
import { codes, type StatusName } from './codes';
import { explanations } from './explanations';

export type { StatusName };

export interface StatusInfo {
  readonly name: StatusName;
  readonly code: number;
  readonly meaning?: string;
  /** What to try. */
  readonly advice?: string;
}

function describe(name: StatusName): StatusInfo {
  const [meaning, advice] = explanations[name] ?? [];
  return Object.freeze({ name, code: codes[name], ...(meaning && { meaning }), ...(advice && { advice }) });
}

export const table = new NameTable('NDIS_STATUS_', [(Object.keys(codes) as StatusName[]).map(describe)].values());
