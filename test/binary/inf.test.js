// Reading an INF as vendors write it, and finding the other file of its package.
'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const fc = require('fast-check');
const { MAX_INF_BYTES, readPackage } = require('../../dist/binary/inf');
const { chooseModel, install, readModels } = require('../../dist/binary/inf-install');
const { Inf } = require('../../dist/binary/inf-syntax');
const { encodeRegistry } = require('../../dist/simulator/registry');

const SAMPLE = String.raw`; Café's adapter
[Version]
Signature = "$Windows NT$"
Class     = Net
Provider  = %Vendor%
DriverVer = 02/07/2024,1.2.3.4

[Manufacturer]
%Vendor% = Models, NTx86, NTamd64, NTamd64.10.0...16299, NTarm64

[Models.NTamd64]
%Name% = Old, root\old

[Models.NTamd64.10.0...16299]
%Name% = Install, PCI\VEN_1234
%Name% = Install, root\demo ; the one without hardware

[Install]
AddReg = Wrong

[Install.NT]
AddReg = Params, Extra
*IfType = 0x35

[Install.NT.HW]
AddReg = Hardware

[Install.NT.Services]
AddService = helper, 0, Helper
AddService = demo, %Associated%, Service

[Service]
ServiceBinary = %12%\Demo.sys
StartType = 3
AddReg = Parameters

[Params]
HKR, Ndi\Params\MTU,  Default,  0, "1500"
HKR, Ndi\params\Mac,  default,  0, "020000000001"
HKR, Ndi\params\Mac,  Optional, 0, "1"
HKR, Ndi\Params\Mode, Default,  0, "1"
HKR, , Mode, , 2

[Hardware]
HKR, , Security, , "D:P(A;;GA;;;SY)"

[Parameters]
HKR, Parameters, Level, 0x00010001, 4

[Strings]
Vendor = "Café, Inc."
Name = Demo adapter
Associated = 0x2

[Extra]
`;

function installed(text) {
  const inf = new Inf(text, 'demo.inf');
  return install(inf, chooseModel(inf, readModels(inf)));
}

/** The values of one key, by name. */
function valuesOf({ registry }, root = 'driver', key = '') {
  const rows = registry.filter((row) => row.root === root && row.key === key);
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
}

const fails = (code, message) => ({ code: `ERR_DRIVER_${code}`, message });

describe('an INF', () => {
  it('is followed from the newest x64 model without hardware to its service', () => {
    const { registry, ...rest } = installed(SAMPLE);
    assert.deepEqual(rest, {
      ...{ service: 'demo', description: 'Demo adapter', hardwareId: 'root\\demo' },
      ...{ provider: 'Café, Inc.', date: '02/07/2024', version: '1.2.3.4' },
    });
    assert.deepEqual(valuesOf({ registry }), {
      ...{ MTU: '1500', Mode: '2', '*IfType': 53, ComponentId: 'root\\demo', MatchingDeviceId: 'root\\demo' },
      ...{ DriverDate: '2-7-2024', DriverDesc: 'Demo adapter', DriverVersion: '1.2.3.4', ProviderName: 'Café, Inc.' },
      ...{ InfPath: 'demo.inf', InfSection: 'Install', InfSectionExt: '.NT' },
    });
    assert.deepEqual(valuesOf({ registry }, 'device'), { Security: 'D:P(A;;GA;;;SY)' });
    assert.deepEqual(valuesOf({ registry }, 'service'), { Start: 3 });
    assert.deepEqual(valuesOf({ registry }, 'service', 'Parameters'), { Level: 4 });
  });

  const VALUES = [
    ['space inside a field', 'HKR,,X,,  two  words  ', 'two  words'],
    ['quotes', 'HKR,,X,," a ""b"", ;c "d', ' a "b", ;c d'],
    ['a quote that is never closed', 'HKR,,X,,"open', 'open'],
    ['a continued line', 'HKR,,X,\\ ; why\n  0,\\\n"v"', 'v'],
    ['a backslash in quotes at the end of a line', 'HKR,,X,,"C:\\"\nHKR,,Y,,1', 'C:\\'],
    ['strings in any case, and percent signs', 'hkr,,X,,"%NAME% 100%% %none%"', 'Demo adapter 100% %none%'],
    ['a section in two parts', 'HKR,,Y,,1\n[ EXTRA ]\nHKR,,X,,2', '2'],
    ['the English strings', 'HKR,,X,,%Name%\n[Strings.0407]\nName=de\n[Strings.0409]\nName=en, US', 'en, US'],
    ['an equals sign', 'HKR,,X,,a=b', 'a=b'],
    ['a hexadecimal number', 'HKR,,X,0x10001,0xFFFFFFFF', 0xffffffff],
    ['a number in bytes', 'HKR,,X,65537,01,02,00,00', 0x201],
    ['bytes', 'HKR,,X,1,0a,FF,0x3', Uint8Array.of(10, 255, 3)],
    ['a list that is appended to', 'HKR,,X,0x10000,a,b\nHKR,,X,0x10008,B,c', ['a', 'b', 'c']],
    ['a value that is not to be clobbered', 'HKR,,X,,1\nHKR,,X,2,2', '1'],
    ['a value that is deleted, and only to be overwritten', 'HKR,,X,,1\nHKR,,X,4\nHKR,,X,0x20,2', undefined],
  ];
  for (const [what, lines, expected] of VALUES) {
    it(`can have ${what}`, () => assert.deepEqual(valuesOf(installed(SAMPLE + lines)).X, expected));
  }

  const REFUSALS = [
    [SAMPLE.replace('Signature', 'Sign'), 'INVALID', /it is no INF file/],
    [SAMPLE.replace('[Service]', '[Service'), 'INVALID', /line 32: a section's name has no closing bracket/],
    [SAMPLE.replace('[Params]', '[Other]'), 'INVALID', /line 22: AddReg names the section \[Params\]/],
    [SAMPLE.replace('ServiceBinary', 'Binary'), 'INVALID', /the service demo has no ServiceBinary/],
    [`${SAMPLE}HKR,,X,0x10001,ten`, 'INVALID', /line 56: "ten" is no 32-bit number/],
    [`${SAMPLE}HKR,,X,1,100`, 'INVALID', /"100" is no hexadecimal byte/],
    [`${SAMPLE}HK\x1b[2J,,X`, 'INVALID', /"HK\\u001b\[2J" is no root/],
    [`${SAMPLE}HKR,${'a\\'.repeat(33)},X`, 'INVALID', /more than 32 levels/],
    [`${SAMPLE}HKR,,X,,${'%Name%'.repeat(400)}`, 'INVALID', /more than 4096 characters/],
    [SAMPLE + `HKR,,X,,${'x'.repeat(4000)}\n`.repeat(70), 'INVALID', /more than 512 KB/],
    [SAMPLE + ','.repeat(250_000), 'INVALID', /more than 250000 fields/],
    [
      SAMPLE.replace(', Extra', ',Extra'.repeat(600)) + `HKCU,,,,${`${'x'.repeat(4000)},`.repeat(9)}`,
      'INVALID',
      /expands to more/,
    ],
    [SAMPLE.replace('= Net', '= Printer'), 'UNSUPPORTED', /its class is Printer/],
    [SAMPLE.replace(/Models,.*/, 'Models, NTarm64'), 'UNSUPPORTED', /nothing on x64/],
    [SAMPLE.replace('root\\demo', 'USB\\VID_1'), 'UNSUPPORTED', /is for hardware \(PCI\\VEN_1234\)/],
  ];
  for (const [text, code, message] of REFUSALS) {
    it(`is refused with ${message.source}`, () => assert.throws(() => installed(text), fails(code, message)));
  }

  it('either installs or is refused, however it is damaged', () => {
    const pieces = [
      '',
      '"',
      '\\',
      '\\\n',
      '\n',
      ',',
      '=',
      '%',
      '[',
      ']',
      ';',
      '\u2028',
      '\ud800',
      '0x10001',
      '[Extra]\n',
    ];
    const edit = fc.tuple(fc.nat(SAMPLE.length), fc.nat(12), fc.oneof(fc.constantFrom(...pieces), fc.string()));
    const outcomes = { installed: 0, refused: 0 };
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 5 }), (edits) => {
      const text = edits.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), SAMPLE);
      try {
        encodeRegistry(installed(text).registry);
        outcomes.installed++;
      } catch (error) {
        assert.match(error.code, /^ERR_DRIVER_(INVALID|UNSUPPORTED)$/);
        outcomes.refused++;
      }
    });
    fc.assert(property, { seed: 1709, numRuns: 1500 });
    assert.ok(outcomes.installed > 200 && outcomes.refused > 200, JSON.stringify(outcomes));
  });
});

describe('a driver package', () => {
  let folder;
  beforeEach(() => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ndis-oid-inf-'));
  });
  afterEach(() => fs.rmSync(folder, { recursive: true }));

  function write(name, content = '') {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, content);
    return file;
  }

  const windows = SAMPLE.replaceAll('\n', '\r\n');
  const ENCODINGS = {
    ANSI: Buffer.from(`${windows}\x1a`, 'latin1'),
    'UTF-8': Buffer.from(`\ufeff${windows}`),
    'UTF-16': Buffer.from(`\ufeff${windows}`, 'utf16le'),
    'UTF-16 without a mark': Buffer.from(windows, 'utf16le'),
  };
  for (const [encoding, bytes] of Object.entries(ENCODINGS)) {
    it(`is found from either file, with an INF in ${encoding}`, () => {
      const [image, inf] = [write('DEMO.SYS'), write('OemVista.INF', bytes)];
      write('other.inf', SAMPLE.replace('Demo.sys', 'other.sys'));
      write('junk.inf', Buffer.alloc(9));
      assert.deepEqual(readPackage(image), readPackage(inf));
      assert.equal(readPackage(inf).image, image);
      assert.equal(readPackage(image).provider, 'Café, Inc.');
    });
  }

  it('can be a .sys alone', () => {
    const image = write('lone.sys');
    assert.deepEqual(readPackage(image), { image, service: 'lone', registry: [] });
  });

  it('needs to be told which of two INFs, unless one has its name', () => {
    const image = write('demo.sys');
    for (const name of ['a.inf', 'b.inf']) write(name, SAMPLE);
    assert.throws(() => readPackage(image), fails('INVALID', /a\.inf and b\.inf each install demo\.sys/));
    const own = write('demo.inf', SAMPLE);
    assert.equal(readPackage(image).inf, own);
  });

  it('does not pass over a damaged INF that names the driver', () => {
    write('a.inf', `${SAMPLE}[`);
    assert.throws(() => readPackage(write('demo.sys')), fails('INVALID', /a\.inf, line 56/));
  });

  it('can keep its .sys in a folder below the INF, but not above', () => {
    const placed = (where) => write('inf/a.inf', `${SAMPLE}[SourceDisksFiles.amd64]\ndemo.sys = 1,${where}`);
    const image = write('inf/X64/demo.sys');
    write('demo.sys');
    assert.equal(readPackage(placed('.\\x64')).image, image);
    assert.throws(() => readPackage(placed('..')), fails('INVALID', /installs Demo\.sys, which is not beside it/));
  });

  it('is refused for an INF that is missing, too large or no text', () => {
    const large = write('large.inf');
    fs.truncateSync(large, MAX_INF_BYTES + 1);
    assert.throws(() => readPackage(large), fails('INVALID', /at most 4 MB/));
    assert.throws(() => readPackage(path.join(folder, 'no.inf')), fails('INVALID', /ENOENT/));
    assert.throws(() => readPackage(write('mz.inf', 'MZ\x90\0\x03\0')), fails('INVALID', /not text/));
  });
});
