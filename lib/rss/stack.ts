// Whether TCP/IP steers an adapter too, and how to stop it.
import { networkInterfaces } from 'node:os';
import type { Caller } from '../calls/caller';
import type { AdapterInfo } from '../routes/types';
import { printable } from '../support/text/printable';
import type { Reading } from './state';

/** The simulated cards to which a stand-in for TCP/IP is bound. */
export const simulatedStacks = new WeakSet<AdapterInfo>();

/** Windows lists an adapter's addresses only while TCP/IP is bound to it. */
function hasStack(nic: Caller): boolean {
  if (simulatedStacks.has(nic.info)) return true;
  return process.platform === 'win32' && nic.via !== 'snapshot' && Object.hasOwn(networkInterfaces(), nic.info.name);
}

/** As PowerShell takes it literally, in a parameter that knows wildcards. It reads typographic quotes as quotes too. */
function powerShellName(name: string): string {
  return `'${printable(name)
    .replace(/[`*?[\]]/g, '`$&')
    .replace(/['\u2018-\u201b]/g, '$&$&')}'`;
}

export function stackWarning(nic: Caller, { memory }: Reading): string | null {
  // An adapter without a link has no addresses, but settings that are not ours give the stack away too.
  if (!memory?.shared && !hasStack(nic)) return null;
  return (
    'TCP/IP is bound to this adapter and steers RSS too. Neither side learns of all that the other does, so it may\n' +
    'overwrite a change, and a move by either can stop the machine. Restart the adapter before binding it again.\n' +
    'To unbind it, which cuts the adapter off the network, run:\n' +
    `  Disable-NetAdapterBinding -Name ${powerShellName(nic.info.name)} -ComponentID ms_tcpip,ms_tcpip6`
  );
}
