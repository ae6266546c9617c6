import type { Status } from '../oids';
import type { AdapterInfo, Processor, RequestPath, RequestType, Via } from '../routes/types';

export interface RuleInfo {
  /** Stable, such as `buffer.overrun`. The part before the dot is the rule's group. */
  readonly id: string;
  /** An error breaks what the page requires; a warning, what it recommends or implies. */
  readonly severity: 'error' | 'warning';
  /** What an adapter that passes does. */
  readonly title: string;
  /** The address of the Microsoft page that the rule rests on. */
  readonly page: string;
  /** It sends more than queries, so it runs only with `write`. */
  readonly writes: boolean;
}

/** One request, and what came of it. */
export interface Exchange {
  readonly request: {
    readonly type: RequestType;
    /** Its name, or its number in hex. */
    readonly oid: string;
    readonly path: RequestPath;
    readonly input?: Buffer;
    readonly outputLength: number;
    readonly processor?: Processor;
  };
  readonly reply?: {
    readonly ok: boolean;
    readonly status: Status;
    readonly data: Buffer;
    readonly bytesRead: number;
    readonly bytesWritten: number;
    readonly bytesNeeded: number;
    readonly overrun: boolean;
    readonly elapsedNs?: number;
  };
  /** Why there is no reply. */
  readonly error?: { readonly code: string; readonly message: string };
}

export interface RuleFailure {
  readonly message: string;
  readonly evidence: readonly Exchange[];
  /** Repeats the failure. It can be pasted into cmd, PowerShell or a Unix shell, and changes nothing for good. */
  readonly command: string;
}

/** Time in the adapter's handler, as the driver measured it. */
export interface HandlerTiming {
  readonly requests: number;
  readonly p50Ns: number;
  readonly p99Ns: number;
  readonly maxNs: number;
}

export interface RuleResult extends RuleInfo {
  readonly outcome: 'passed' | 'failed' | 'skipped';
  /** Why it was skipped, or how much it covered. */
  readonly note?: string;
  readonly timing?: HandlerTiming;
  readonly failures: readonly RuleFailure[];
  readonly durationMs: number;
}

export interface CheckOptions {
  /** Also runs the rules that write. They put back what they change. */
  readonly write?: boolean;
  /** Runs only these: ids, groups or severities. */
  readonly rules?: readonly string[];
  /** Leaves these out, named in the same way. */
  readonly skip?: readonly string[];
  /** Ends the run early, once the adapter has been put back. The report then has `stopped`. */
  readonly signal?: AbortSignal;
  /** Called as each rule ends. */
  readonly onResult?: (result: RuleResult) => void;
}

export interface CheckReport {
  /** No rule failed, at least one passed, and the run was not stopped. */
  readonly ok: boolean;
  readonly adapter: Pick<AdapterInfo, 'name' | 'guid' | 'mac'> & { readonly via: Via };
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
  /** What ended the run early. The rules after that are skipped. */
  readonly stopped?: { readonly code: string; readonly message: string };
  readonly results: readonly RuleResult[];
}
