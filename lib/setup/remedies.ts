import { hasCode, LibraryError } from '../support/errors';
import { SetupError, type System } from './system';

export const Remedy = {
  elevate: 'Run this from a terminal started with "Run as administrator".',
  install: 'Run "ndis-oid install".',
  reboot: 'Restart Windows, then run this command again.',
  release:
    'Close every program that uses ndis-oid and run this command again. If that does not help, restart Windows first.',
  testSigning: 'Run "bcdedit /set testsigning on" as administrator, then restart Windows.',
  trust:
    "Add the signer's certificate to the machine's Root and TrustedPublisher stores, or leave out --signed to have the drivers signed here.",
  ownTrust:
    'Windows refused the certificate that install had just made and trusted. A group policy that manages Trusted Publishers or root certificates does that: use a machine without one. If there is none, please report it, with the file of "ndis-oid doctor --report FILE".',
  logs: 'See "If a driver will not load" in docs/install.md. "ndis-oid doctor --report FILE" gathers what a bug report needs.',
} as const;

const SIGNATURE_REFUSED =
  'The kernel refused the signature. Check that "ndis-oid doctor" shows test signing in force; the event log ' +
  'Microsoft-Windows-CodeIntegrity/Operational gives the reason.';
const BLOCKED =
  'A policy of this machine, such as App Control or a restriction on installing devices, blocks the driver.';

const BY_ERROR = new Map<number, string>([
  [5, Remedy.elevate], // ERROR_ACCESS_DENIED
  [577, SIGNATURE_REFUSED], // ERROR_INVALID_IMAGE_HASH
  [654, Remedy.release], // ERROR_DRIVER_FAILED_PRIOR_UNLOAD
  [1058, 'The service is disabled. Run "ndis-oid uninstall", then install again.'], // ERROR_SERVICE_DISABLED
  [1072, Remedy.reboot], // ERROR_SERVICE_MARKED_FOR_DELETE
  [1275, BLOCKED], // ERROR_DRIVER_BLOCKED
  [0x8004a024, 'Close the Properties window of any network adapter, and run this command again.'], // NETCFG_E_NO_WRITE_LOCK
  [0x8004a025, Remedy.reboot], // NETCFG_E_NEED_REBOOT
  [0x8004a028, Remedy.reboot], // NETCFG_E_COMPONENT_REMOVED_PENDING_REBOOT
  [0x800b0109, Remedy.ownTrust], // CERT_E_UNTRUSTEDROOT
  [0x800f0242, Remedy.ownTrust], // SPAPI_E_AUTHENTICODE_TRUST_NOT_ESTABLISHED
  [0x800f0243, Remedy.ownTrust], // SPAPI_E_AUTHENTICODE_PUBLISHER_NOT_TRUSTED
  [0x800f0248, BLOCKED], // SPAPI_E_DEVICE_INSTALL_BLOCKED
  [0x800f0249, BLOCKED], // SPAPI_E_DRIVER_INSTALL_BLOCKED
  [0x800f024b, 'The catalog does not match the files beside it. Make it again, after signing the driver.'], // SPAPI_E_FILE_HASH_NOT_IN_CATALOG
]);

const BY_DEVICE_PROBLEM = new Map<number, string>([
  [14, Remedy.reboot], // CM_PROB_NEED_RESTART
  [22, 'Enable the adapter in Device Manager.'], // CM_PROB_DISABLED
  [38, Remedy.release], // CM_PROB_DRIVER_FAILED_PRIOR_UNLOAD
  [48, BLOCKED], // CM_PROB_DRIVER_BLOCKED
  [52, SIGNATURE_REFUSED], // CM_PROB_UNSIGNED_DRIVER
]);

export function deviceRemedy(problem: number): string {
  return BY_DEVICE_PROBLEM.get(problem) ?? Remedy.logs;
}

/** SetupAPI's own errors, 0xE000xxxx, have words only as HRESULTs. COM wraps a Win32 error in an HRESULT too. */
function canonical(code: number): number {
  const [high, low] = [code >>> 16, code & 0xffff];
  if (high === 0xe000) return 0x800f0000 + low;
  return high === 0x8007 ? low : code;
}

/** An error's number as Microsoft's pages spell it, and Windows' words for it. */
export async function describeCode(system: System, code: number): Promise<string> {
  const number = code > 0xffff ? `0x${code.toString(16).toUpperCase().padStart(8, '0')}` : String(code);
  const text = (await system.errorText(canonical(code)).catch(() => undefined))?.trim().replace(/\.$/, '');
  return text ? `error ${number}: ${text}` : `error ${number}`;
}

export interface Explanation {
  readonly message: string;
  readonly remedy: string;
  readonly needsReboot: boolean;
}

/** `signed`: the packages came with a signature, and none was made here. */
export async function explain(system: System, error: unknown, signed = false): Promise<Explanation> {
  const { message } = error as Error;
  if (error instanceof SetupError) return { message, remedy: error.remedy, needsReboot: error.needsReboot };
  // Windows may still be at it, so only a restart gives a known state.
  if (hasCode(error, 'ERR_TIMEOUT')) return { message, remedy: Remedy.reboot, needsReboot: true };
  const code = error instanceof LibraryError ? error.win32Error : undefined;
  if (code === undefined) return { message, remedy: Remedy.logs, needsReboot: false };
  const remedy = BY_ERROR.get(canonical(code)) ?? Remedy.logs;
  return {
    message: `${message} (${await describeCode(system, code)}).`,
    remedy: signed && remedy === Remedy.ownTrust ? Remedy.trust : remedy,
    needsReboot: remedy === Remedy.reboot,
  };
}
