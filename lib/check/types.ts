import type { OidDefinition, Status } from '../oids';
import type { AdapterInfo, Processor, RequestPath, RequestType, Via } from '../routes/types';
import type { Rule } from './rule';

export type { Answered, Reading, Sent, Success } from './exchange';
export type { Probe } from './probe';
export type { Rule, Verdict } from './rule';

export interface RuleInfo {
  /** Stable, such as `buffer.overrun`. The part before the dot is the rule's group. */
  readonly id: string;
  /** An error breaks what the page requires; a warning, what it recommends or implies. */
  readonly severity: 'error' | 'warning';
  /** What an adapter that passes does. */
  readonly title: string;
  /** The address of the page that the rule rests on. Empty if a rule of your own names none. */
  readonly page: string;
  /** It sends more than queries, so it runs only with `write`. */
  readonly writes: boolean;
  /** What it sends can stop a machine, so on a card it runs only with `provoke`. */
  readonly provokes: boolean;
}

/**
 * - `driver`: the driver's request handler.
 * - `attributes`: NDIS, with what the driver declared or indicated.
 * - `protocols`: NDIS, with what TCP/IP or another protocol has set.
 * - `ndis`: NDIS by itself.
 * - `unknown`: Microsoft's pages leave it open, and the route does not tell.
 */
export type AnsweredBy = 'driver' | 'attributes' | 'protocols' | 'ndis' | 'unknown';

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
  /** Why there is no reply. If the driver stopped, `rule` says how. */
  readonly error?: { readonly code: string; readonly message: string; readonly rule?: string };
  readonly answeredBy?: AnsweredBy;
}

export interface RuleFailure {
  readonly message: string;
  readonly evidence: readonly Exchange[];
  /** Repeats the failure. It can be pasted into cmd, PowerShell or a Unix shell, and changes nothing for good. */
  readonly command: string;
  /** The baseline has it too. */
  readonly known?: true;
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
  /** Whose answers the outcome rests on. Empty for a skip. */
  readonly judged: readonly AnsweredBy[];
  readonly timing?: HandlerTiming;
  readonly failures: readonly RuleFailure[];
  /** What the adapter kept the rule from judging. With any of these the rule does not pass, and the run is not ok. */
  readonly doubts: readonly RuleFailure[];
  readonly durationMs: number;
}

export interface CheckOptions {
  /** Also runs the rules that write. They put back what they change. */
  readonly write?: boolean;
  /**
   * Also sends short buffers, malformed requests and invalid moves, which stop the machine under some drivers.
   * The default is true on the virtual adapter and on a driver binary, and false on a card.
   */
  readonly provoke?: boolean;
  /** Runs only these: ids, groups or severities. */
  readonly rules?: readonly string[];
  /** Leaves these out, named in the same way. */
  readonly skip?: readonly string[];
  /** Results of `defineRule`, which run after the built-in rules. */
  readonly extraRules?: readonly Rule[];
  /** Results of `defineOid`. Their queries are read and judged along with the catalogue's. */
  readonly oids?: readonly OidDefinition[];
  /** An earlier report, or its file as a path, a URL or bytes. What it has too does not fail the run. */
  readonly baseline?: CheckReport | string | URL | Uint8Array;
  /** How long a request is repeated while it meets a transient status. The default is 2,000. */
  readonly retryMs?: number;
  /** Ends the run early, once the adapter has been put back. The report then has `stopped`. */
  readonly signal?: AbortSignal;
  /** Called as each rule ends. */
  readonly onResult?: (result: RuleResult) => void;
}

/** A failure of the baseline. */
export interface KnownFailure {
  readonly id: string;
  /** Those in its evidence, sorted. */
  readonly oids: readonly string[];
  readonly message: string;
}

export interface CheckReport {
  /** Something was judged, the run was not stopped, and there is no failure or doubt beyond the baseline. */
  readonly ok: boolean;
  readonly adapter: Pick<AdapterInfo, 'name' | 'guid' | 'mac'> & { readonly via: Via };
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
  /** How many rules have doubts. They are also counted as skipped or as failed. */
  readonly inconclusive: number;
  /** With a baseline: how many failures and doubts it has too, and those of its failures that have gone. */
  readonly baseline?: { readonly known: number; readonly gone: readonly KnownFailure[] };
  /** Of a driver binary: the rules of NDIS that it broke without having to be stopped. They fail nothing. */
  readonly findings?: readonly { readonly rule: string; readonly detail: string }[];
  /** What ended the run early. The rules after that are skipped. */
  readonly stopped?: { readonly code: string; readonly message: string };
  readonly results: readonly RuleResult[];
}
