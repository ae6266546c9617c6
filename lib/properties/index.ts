// The course of a change, which is the same wherever the properties are kept.
import { RestartError } from './restart-error';
import type { Caller } from '../calls/caller';
import { checkDeadline, WAIT_KEYS } from '../calls/message';
import type { Configuration, PropertyChanges, ReconfigureOptions } from '../routes/configuration';
import { LibraryError } from '../support/errors';
import { checkOptions, show } from '../support/validate';
import { checkChanges } from './changes';

const DEFAULT_TIMEOUT_MS = 60_000;

/** A restart takes the link down, and a wrong value can keep it down. */
export function unsafeError(): LibraryError {
  const risk = 'Changing a property restarts the adapter, which drops its connections, and this one is not virtual.';
  return new LibraryError('ERR_OID_UNSAFE', `${risk} Open it with unsafe: true to allow that.`);
}

const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error)).replace(/\.?$/, '.');

function entriesOf(changes: PropertyChanges): [string, unknown][] {
  // A Map has no entries of its own, and would pass for no change at all.
  if (Object.prototype.toString.call(changes) === '[object Object]') return Object.entries(changes);
  throw new TypeError(`changes must be an object such as { '*RSS': 0 }, not ${show(changes)}`);
}

async function recover<Handle extends Caller>(
  configuration: Configuration<Handle>,
  undo: () => void,
  timeoutMs: number,
  cause: unknown,
): Promise<RestartError<Handle>> {
  const failure = `The adapter did not come back with the new values. ${messageOf(cause)}`;
  let restored = false;
  try {
    undo();
    restored = true;
    // A short limit is for the values under test. It must not cut the way back short.
    const adapter = await configuration.restart({ timeoutMs: Math.max(timeoutMs, DEFAULT_TIMEOUT_MS) });
    return new RestartError(`${failure} The old values are back, and it works again.`, { cause, restored, adapter });
  } catch (error) {
    const state = restored ? 'The old values are back, but it is still down.' : 'The old values could not be put back.';
    const reason = messageOf(error) === messageOf(cause) ? '' : ` ${messageOf(error)}`;
    return new RestartError(`${failure} ${state}${reason}`, { cause, restored });
  }
}

/** `nic` stays open, and nothing is changed, unless every value has been checked and written. */
export async function reconfigure<Handle extends Caller>(
  nic: Caller,
  configuration: Configuration<Handle>,
  changes: PropertyChanges,
  options: ReconfigureOptions,
): Promise<Handle> {
  const entries = entriesOf(changes);
  const deadline = checkDeadline(checkOptions(options, 'options', WAIT_KEYS), { timeoutMs: DEFAULT_TIMEOUT_MS });
  configuration.assertWritable();
  const values = checkChanges(configuration.read().properties, entries);
  deadline.signal?.throwIfAborted();
  const undo = configuration.write(values);
  try {
    // An open handle can make Plug and Play refuse to stop the adapter.
    nic.close();
    return await configuration.restart(deadline);
  } catch (cause) {
    throw await recover(configuration, undo, deadline.timeoutMs, cause);
  }
}
