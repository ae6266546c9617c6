import type { QueryOid, QueryValue, SetOid, SetValue } from '../oids';
import type { AdapterInfo, BatchRequest, CallOptions, Reply, Request, Via, WaitOptions } from '../routes/types';

/** An open adapter, as the features that hang on it see it. */
export interface Caller {
  readonly via: Via;
  readonly info: AdapterInfo;
  query<Oid extends QueryOid>(oid: Oid, options?: CallOptions): Promise<QueryValue<Oid>>;
  set<Oid extends SetOid>(oid: Oid, value: NoInfer<SetValue<Oid>>, options?: CallOptions): Promise<void>;
  request(request: Request): Promise<Reply>;
  batch(requests: readonly BatchRequest[], options?: WaitOptions): Promise<Reply[]>;
  close(): void;
}
