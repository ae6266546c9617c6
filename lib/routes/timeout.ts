import { oidLabel } from '../oids/names';
import { hasCode, LibraryError } from '../support/errors';
import type { Message } from './transport';

/** Adds to a timeout what was being sent, and what that leaves in doubt. Other errors pass through. */
export function explainTimeout(error: unknown, messages: readonly Message[]): unknown {
  if (!hasCode(error, 'ERR_TIMEOUT')) return error;
  const oid = messages.length === 1 ? oidLabel(messages[0]!.oid) : undefined;
  const subject = oid ? `${messages[0]!.type} of ${oid}` : `batch of ${messages.length} requests`;
  const writes = messages.some(({ type }) => type === 'set' || type === 'method');
  const doubt = writes ? ' Its outcome is unknown: it may have taken effect, or may yet.' : '';
  return new LibraryError('ERR_TIMEOUT', `${error.message} The ${subject} was given up.${doubt}`, { oid });
}

export function explained<T>(pending: Promise<T>, messages: readonly Message[]): Promise<T> {
  return pending.catch((error) => Promise.reject(explainTimeout(error, messages)));
}
