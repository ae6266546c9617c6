// The adapter under test. A driver binary is tested on instances of the run's own, which a stop only replaces.
import type { Adapter } from '../adapter/adapter';
import type { DriverBinary } from '../binary';
import type { Finding } from '../support/errors';

export const isBinary = (nic: Adapter): nic is DriverBinary => 'binary' in nic;

/** How many requests a simulated NDIS has answered in the driver's place. Windows does not tell. */
export const ndisAnswers = (nic: Adapter): number | undefined => (nic as { ndisAnswers?: number }).ndisAnswers;

export const LEAK = 'LeakAtUnload';

export class Subject {
  #own?: DriverBinary;
  readonly #findings = new Map<string, Finding>();

  constructor(readonly given: Adapter) {}

  get nic(): Adapter {
    return this.#own ?? this.given;
  }

  /** How a binary's instance has stopped, if it has. */
  get stop(): DriverBinary['stop'] {
    return this.#own?.stop;
  }

  /** Makes sure that a binary has a live instance. Nothing can come to harm there, so its handle is unsafe. */
  prepare(): void {
    if (isBinary(this.given)) this.#own ??= this.given.reopen({ unsafe: true });
  }

  /** Ends a binary's instance. The next `prepare` starts a fresh one. */
  discard(): void {
    if (!this.#own) return;
    this.#own.close();
    for (const { rule, detail } of this.#own.findings) {
      // Leaks have a rule of their own.
      if (rule !== LEAK) this.#findings.set(`${rule} ${detail}`, { rule, detail });
    }
    this.#own = undefined;
  }

  /** Each once, however many instances had it. */
  get findings(): Finding[] | undefined {
    return isBinary(this.given) ? [...this.#findings.values()] : undefined;
  }
}
