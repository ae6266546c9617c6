'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { version } = require('../../package.json');
const { DRIVERS, filesIn, root } = require('../../scripts/cross');

const read = (file) => fs.readFileSync(path.join(root, file), 'utf8').replaceAll('\r\n', '\n');
const TARGETS = ['NTamd64.10.0...16299', 'NTarm64.10.0...16299'];
const KINDS = {
  ndisoidmp: { Class: 'Net', guid: '4d36e972', id: 'root\\ndisoidmp', suffix: '.NT', serviceFlags: '0x2' },
  ndisoid: { Class: 'NetTrans', guid: '4d36e975', id: 'ndisoid', suffix: '', serviceFlags: '' },
};

/** An INF file that remembers which of its sections have been asked for. */
class Inf {
  constructor(text) {
    this.sections = new Map();
    for (const [, name, body] of text.replace(/;.*/g, '').matchAll(/^\[(.+)\]\n([^[]*)/gm)) {
      const lines = body.split('\n').filter((line) => line.trim());
      this.sections.set(name, lines.map(Inf.parseLine));
    }
    this.unused = new Set(this.sections.keys());
  }

  static parseLine(line) {
    const [, key, rest] = /^(?:([^=,]+?)\s*=)?(.*)$/.exec(line);
    return { key, values: rest.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/).map((value) => value.trim().replaceAll('"', '')) };
  }

  lines(section) {
    assert.ok(this.sections.has(section), `no section ${section}`);
    this.unused.delete(section);
    return this.sections.get(section);
  }

  values(section, key) {
    const line = this.lines(section).find((candidate) => candidate.key === key);
    assert.ok(line, `no ${key} in ${section}`);
    return line.values;
  }

  expect(section, entries) {
    for (const [key, value] of Object.entries(entries)) {
      assert.equal(this.values(section, key).join(), value, `wrong ${key} in ${section}`);
    }
  }
}

/** Follows an INF as Windows would, and throws at the first disagreement. Returns the registry values that it sets. */
function follow(text, { name, kmdf }) {
  const inf = new Inf(text);
  const { Class, guid, id, suffix, serviceFlags } = KINDS[name];
  const ClassGUID = `{${guid}-e325-11ce-bfc1-08002be10318}`;
  inf.expect('Version', { Signature: '$Windows NT$', Class, ClassGUID, CatalogFile: `${name}.cat`, PnpLockdown: '1' });
  const [date, driverVersion] = inf.values('Version', 'DriverVer');
  assert.match(date, /^(0\d|1[0-2])\/[0-3]\d\/\d{4}$/, 'wrong DriverVer date');
  assert.equal(driverVersion, `${version}.0`, 'wrong DriverVer');

  const [models, ...targets] = inf.values('Manufacturer', inf.values('Version', 'Provider')[0]);
  assert.deepEqual(targets, TARGETS, 'wrong targets');
  for (const target of targets) inf.expect(`${models}.${target}`, { '%Description%': `Install,${id}` });

  const install = `Install${suffix}`;
  const [files] = inf.values(install, 'CopyFiles');
  assert.deepEqual(inf.lines(files), [{ key: undefined, values: [`${name}.sys`] }], 'wrong file list');
  inf.expect('DestinationDirs', { [files]: '12' });
  inf.values('SourceDisksNames', inf.values('SourceDisksFiles', `${name}.sys`)[0]);

  inf.expect(`${install}.Services`, { AddService: `${name},${serviceFlags},Service` });
  inf.expect('Service', { ServiceType: '1', StartType: '3', ErrorControl: '1', ServiceBinary: `%12%\\${name}.sys` });
  if (Class === 'NetTrans') inf.expect(`${install}.Remove.Services`, { DelService: `${name},0x200` });
  if (kmdf) {
    inf.expect(`${install}.Wdf`, { KmdfService: `${name},Framework` });
    const stub = /\.Major = (\d+), \.Minor = (\d+)/.exec(read('driver/kit/stub/kmdf_entry.c'));
    inf.expect('Framework', { KmdfLibraryVersion: `${stub[1]}.${stub[2]}` });
  }

  const registry = inf.values(install, 'AddReg').flatMap((section) => inf.lines(section));
  const values = Object.fromEntries(registry.map(({ values: [, key, entry, , value] }) => [`${key}\\${entry}`, value]));
  assert.equal(values['Ndi\\Service'], name, 'wrong Ndi service');

  const tokens = new Set([...text.matchAll(/%([A-Za-z]\w*)%/g)].map(([, token]) => token));
  assert.deepEqual(tokens, new Set(inf.lines('Strings').map(({ key }) => key)), 'wrong strings');
  assert.deepEqual([...inf.unused], [], 'unused section');
  return values;
}

describe('the INF files', () => {
  const [miniport, protocol] = DRIVERS;
  const textOf = ({ folder, name }) => read(`${folder}/${name}.inf`);

  for (const driver of DRIVERS) {
    it(`${driver.name}.inf agrees with itself and the package`, () => {
      follow(textOf(driver), driver);
      assert.match(textOf(driver), /^[\n -~]*$/, 'Windows reads an INF without a byte order mark as ANSI');
    });
  }

  it('bind the protocol to real adapters, and nothing else to the virtual one', () => {
    const offered = follow(textOf(miniport), miniport)['Ndi\\Interfaces\\UpperRange'];
    const wanted = follow(textOf(protocol), protocol)['Ndi\\Interfaces\\LowerRange'].split(',');
    assert.equal(offered, 'ndisoid');
    assert.ok(wanted.includes(offered) && wanted.includes('ndis5'));
  });

  it('use the names that the drivers use', () => {
    const sourceOf = ({ folder }) => filesIn(folder, '.c').map(read).join('');
    assert.ok(sourceOf(protocol).includes(`"${follow(textOf(protocol), protocol)['Ndi\\Service']}"`));
    assert.ok(sourceOf(miniport).includes(`"${/Params\\(\S+),/.exec(textOf(miniport))[1]}"`));
  });

  const mistakes = [
    ['[Install.NT.Services]', '[Install.Services]', /no section Install.NT.Services/],
    [`,${version}.0`, ',9.9.9.0', /wrong DriverVer/],
    ['ndisoidmp.sys = 1', 'other.sys = 1', /no ndisoidmp.sys in SourceDisksFiles/],
    ['%12%\\ndisoidmp.sys', '%12%\\ndisoid.sys', /wrong ServiceBinary/],
    ['= 1.15', '= 1.33', /wrong KmdfLibraryVersion/],
    ['%Rss%', '%Missing%', /wrong strings/],
    ['Bindings, Keywords', 'Bindings', /unused section/],
  ];
  for (const [right, wrong, message] of mistakes) {
    it(`are refused with ${wrong} for ${right}`, () => {
      assert.throws(() => follow(textOf(miniport).replace(right, wrong), miniport), message);
    });
  }
});
