// Run by wine.test.js. Gives one of Wine's adapters a device and a driver key, and prints what the calls did, as JSON.
'use strict';
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { dump, listAdapters, open } = require('../..');
const { loadBinding, setBinding } = require('../../dist/ioctl/addon');
const setupapi = require('../../dist/properties/setupapi');

const CLASS = '{4d36e972-e325-11ce-bfc1-08002be10318}';
const SYSTEM = 'HKEY_LOCAL_MACHINE\\System\\CurrentControlSet';
const KEY = `${SYSTEM}\\Control\\Class\\${CLASS}\\0007`;
const { guid } = listAdapters().find(({ routes }) => routes.includes('system'));

const multiString = (...texts) =>
  `hex(7):${Buffer.from(`${texts.join('\0')}\0\0`, 'utf16le')
    .toString('hex')
    .match(/../g)}`;

function install() {
  const text = String.raw`Windows Registry Editor Version 5.00

[${SYSTEM}\Enum\PCI\VEN_1234&DEV_5678\1]
"ClassGUID"="${CLASS}"
"Driver"="${CLASS}\\0007"
"HardwareID"=${multiString('PCI\\VEN_1234&DEV_5678&REV_01', 'PCI\\VEN_1234&DEV_5678')}

[${KEY}]
"NetCfgInstanceId"="${guid.toLowerCase()}"
"DriverVersion"="12.19.2.45"
"DriverDate"="3-7-2024"
"ProviderName"="Müller"
"*rss"="1"
"Buffers"=dword:00000200
"Firmware"=hex:${Array(9000).fill('00')}

[${KEY}\Ndi\params\*RSS]
"ParamDesc"="Skalierung für Empfang"
"type"="enum"
"default"="1"

[${KEY}\Ndi\params\*RSS\enum]
"0"="Aus"
"1"="Ein"

[${KEY}\Ndi\params\Buffers]
"type"="int"
"min"="64"
"max"="4096"

[${KEY}\Ndi\params\NetworkAddress]
"type"="edit"
"optional"="1"
`;
  fs.writeFileSync('C:\\card.reg', `\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  execFileSync('reg', ['import', 'C:\\card.reg'], { stdio: 'ignore' });
}

/** As Wine's own tool sees them. */
function stored() {
  execFileSync('reg', ['export', KEY, 'C:\\now.reg', '/y'], { stdio: 'ignore' });
  return fs
    .readFileSync('C:\\now.reg', 'utf16le')
    .match(/^"(\*rss|Buffers|NetworkAddress)"=.*/gim)
    .sort();
}

const CHANGES = { '*RSS': 'Aus', Buffers: 1024, NetworkAddress: '020000000001' };

/** Wine cannot restart a device, so each of `restarts` stands in for one. */
async function attempt(changes, restarts, options) {
  if (restarts) setupapi.restartDevice = async () => ({ needsReboot: false, problem: 0, ...restarts.shift()?.() });
  const nic = open(guid, { unsafe: true });
  const outcome = await nic.reconfigure(changes, options).catch((error) => error);
  const isOpen = await nic.properties().then(
    () => true,
    () => false,
  );
  const fresh = outcome instanceof Error ? outcome.adapter : outcome;
  const address = await fresh?.query('OID_802_3_CURRENT_ADDRESS');
  for (const each of [nic, fresh]) each?.close();
  const { code, message, restored } = outcome;
  return { code, message, restored, isOpen, works: address === nic.info.mac, stored: stored() };
}

async function main() {
  const real = loadBinding();
  const binding = (overrides) => Object.create(real, Object.getOwnPropertyDescriptors(overrides));
  const { openWindows, setup } = real;
  const withSetup = (overrides) =>
    setBinding(binding({ openWindows: openWindows.bind(real), setup: () => ({ ...setup(), ...overrides }) }));
  /** A restart after which the adapter cannot be opened the first `times` times. */
  const slowly = (times) => () =>
    setBinding(
      binding({
        openWindows: (path, writable) => (path.includes(guid) && times-- > 0 ? 2 : real.openWindows(path, writable)),
      }),
    );

  const report = { noDevice: (await dump(open(guid))).propertiesError };
  install();
  const { device, properties } = await dump(open(guid));
  Object.assign(report, { device, properties, initial: stored() });
  report.locked = await open(guid)
    .reconfigure(CHANGES)
    .catch(({ code }) => code);
  report.onWine = await attempt(CHANGES);
  report.failedStart = await attempt(CHANGES, [() => ({ problem: 10 })]);
  report.late = await attempt(CHANGES, [slowly(Infinity), slowly(0)], { timeoutMs: 50 });
  withSetup({ isElevated: () => false });
  report.notElevated = await attempt(CHANGES, []);
  withSetup({
    writeAdapterValue(guid, name, value) {
      if (name === 'NetworkAddress') throw Object.assign(new Error('RegSetValueEx failed'), { win32Error: 1016 });
      return setup().writeAdapterValue(guid, name, value);
    },
  });
  report.failedWrite = await attempt(CHANGES, []);
  setBinding(real);
  report.changed = await attempt(CHANGES, [slowly(2)]);
  report.removed = await attempt({ NetworkAddress: null }, []);
  console.log(JSON.stringify(report));
}

main();
