import { list } from '../layout';
import { stored } from '../layout/numbers';
import { codeOf, type Family } from './common';

/** Its value names OIDs, so the catalogue, of which it is a part, hands it the look-up. */
export function supportedList(find: (oid: string | number) => { name: string; code: number } | undefined) {
  const oid = stored<string | number>({ kind: 'oid' }, 4, (code) => find(code)?.name ?? code, codeOf('an OID', find));
  return {
    OID_GEN_SUPPORTED_LIST: {
      code: 0x00010101,
      adapterView: true,
      summary: 'The OIDs that the adapter says it serves.',
      query: list(oid),
    },
  } satisfies Family;
}
