// The adapter under test. A driver binary is tested on instances of the run's own, which a stop only replaces.
import type { Adapter } from '../adapter/adapter';
import type { Simulator } from '../simulator';
import type { CheckReport } from './types';

export type Finding = NonNullable<CheckReport['findings']>[number];

export interface Instance extends Simulator {
  readonly binary: { readonly file: string; readonly settings?: Readonly<Record<string, unknown>> };
  readonly findings: readonly Finding[];
  readonly allocations: number;
  reopen(options?: { failAllocation?: number; unsafe?: boolean }): Instance;
  unload(): void;
}

export const isBinary = (nic: Adapter): nic is Instance => 'binary' in nic;

/** How many requests a simulated NDIS has answered in the driver's place. Windows does not tell. */
export const ndisAnswers = (nic: Adapter): number | undefined => (nic as { ndisAnswers?: number }).ndisAnswers;

export class Subject {
  #own?: Instance;
  readonly #findings = new Map<string, Finding>();

  constructor(readonly given: Adapter) {}

  get nic(): Adapter {
    return this.#own ?? this.given;
  }

  /** Makes sure that a binary has a live instance. Nothing can come to harm there, so its handle is unsafe. */
  prepare(): void {
    if (isBinary(this.given)) this.#own ??= this.given.reopen({ unsafe: true });
  }

  /** Ends a binary's instance. The next `prepare` starts a fresh one. */
  discard(): void {
    if (!this.#own) return;
    this.keepFindings(this.#own);
    this.#own.close();
    this.#own = undefined;
  }

  keepFindings({ findings }: Instance): void {
    for (const { rule, detail } of findings) {
      if (!this.#findings.has(rule)) this.#findings.set(rule, { rule, detail });
    }
  }

  /** The first of each kind. */
  get findings(): Finding[] | undefined {
    return isBinary(this.given) ? [...this.#findings.values()] : undefined;
  }
}
