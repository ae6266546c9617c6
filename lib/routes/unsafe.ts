import { NDISOID_REPLY_ACTS, NDISOID_REPLY_TOO_SHORT, NDISOID_REPLY_WRONG_PATH } from '../ioctl/wire';
import { oidLabel } from '../oids/names';
import { LibraryError } from '../support/errors';
import type { Message } from './transport';

const OID_GEN_INTERRUPT_MODERATION = 0x00010209;
const INTERRUPT_MODERATION_SIZE = 12;

/** The refusal of a request that needs an unsafe handle. The flags are the driver's reasons. */
export function unsafeError(message: Message, flags: number): LibraryError {
  const oid = oidLabel(message.oid);
  return new LibraryError(
    'ERR_OID_UNSAFE',
    `This ${message.type} of ${oid} ${danger(message, flags)}, so nothing was sent. ` +
      'To send it, open the adapter with { unsafe: true } (--unsafe on the command line).',
    { oid },
  );
}

/** For a route that has no driver to refuse the one query that is known to stop a machine. */
export function refuseFatalQuery(message: Message): void {
  if (message.oid === OID_GEN_INTERRUPT_MODERATION && message.outputLength < INTERRUPT_MODERATION_SIZE) {
    throw unsafeError(message, NDISOID_REPLY_TOO_SHORT);
  }
}

function danger({ path }: Message, flags: number): string {
  if (flags & NDISOID_REPLY_ACTS) return 'can make the adapter act';
  if (flags & NDISOID_REPLY_WRONG_PATH) return `could stop the machine on the ${path} path, where no driver expects it`;
  if (flags & NDISOID_REPLY_TOO_SHORT) {
    return `has room for fewer than ${INTERRUPT_MODERATION_SIZE} bytes, which stops a machine in NetAdapterCx`;
  }
  return 'could upset the adapter or Windows';
}
