// What the package exports of this folder, loaded on first use so that importing the package stays cheap.
type Oids = typeof import('.');

export declare const decode: Oids['decode'];
export declare const decodeIndication: Oids['decodeIndication'];
export declare const defineOid: Oids['defineOid'];
export declare const encode: Oids['encode'];
export declare const listOids: Oids['listOids'];
export declare const oidInfo: Oids['oidInfo'];
export declare const statusInfo: Oids['statusInfo'];

const NAMES = ['decode', 'decodeIndication', 'defineOid', 'encode', 'listOids', 'oidInfo', 'statusInfo'] as const;

let loaded: Oids | undefined;
for (const name of NAMES) {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  Object.defineProperty(exports, name, { enumerable: true, get: () => (loaded ??= require('.') as Oids)[name] });
}
