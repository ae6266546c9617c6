import { LibraryError } from '../support/errors';
import type { Caller } from '../calls/caller';

/** The adapter did not come back from `reconfigure`. The `cause` says what happened instead. */
export class RestartError<Handle extends Caller = Caller> extends LibraryError {
  /** Whether the old values have been put back. */
  readonly restored: boolean;
  readonly #adapter: Handle | undefined;

  /** @internal */
  constructor(message: string, { cause, restored, adapter }: { cause: unknown; restored: boolean; adapter?: Handle }) {
    super('ERR_ADAPTER_RESTART', message, { cause });
    this.restored = restored;
    this.#adapter = adapter;
  }

  /** If the adapter works again with its old values, a new handle on it, for the caller to close. */
  get adapter(): Handle | undefined {
    return this.#adapter;
  }
}
