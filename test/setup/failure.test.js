'use strict';
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const { join } = require('node:path');
const { noDrivers } = require('../../dist/setup/drivers');
const { certificateFor, refusal } = require('./fake-windows');
const { useMachines } = require('./machine');

const section = (title, ...lines) =>
  [`>>>  [${title}]`, '>>>  Section start', ...lines, '<<<  Section end', '<<<  [Exit status: FAILURE]', ''].join(
    '\r\n',
  );
const append = (machine, text) => fs.appendFileSync(join(machine.infFolder, 'setupapi.dev.log'), text, 'latin1');

describe('a failed install', () => {
  const createMachine = useMachines();

  function refusing(code) {
    const machine = createMachine();
    append(machine, section('Device Install - USB', '!!!  dvi: An older error'));
    machine.intercept = (name, perform) => {
      if (name !== 'stagePackage') return perform();
      append(
        machine,
        section('Import', '     sto: Staging', '!    sig: A warning', '!!!  sig:      Not \x1b[2J trusted'),
      );
      throw refusal(code);
    };
    return machine;
  }

  it('keeps the signed packages and no key, until an uninstall', async () => {
    const machine = refusing(31);
    const { json } = await machine.install();
    assert.deepEqual([json.result, json.kept, machine.keys.size], ['rolled back', machine.system.workFolder, 0]);
    for (const file of ['ndisoid.sys', 'ndisoid.cat', 'ndisoidmp.sys', 'ndisoidmp.cat']) {
      assert.ok(fs.readFileSync(join(json.kept, file)).includes('ndis-oid test signing'), file);
    }
    assert.equal((await machine.uninstall()).status, 0);
    assert.ok(!machine.hasWorkFolder);
  });

  it('gives the error lines that the log gained, as text', async () => {
    const { json } = await refusing(31).install();
    assert.deepEqual(
      json.steps.flatMap(({ log }) => log ?? []),
      ['!!! sig: Not \x1b[2J trusted'],
    );
    const { stdout } = await refusing(31).install('--yes');
    assert.match(stdout, /setupapi.dev.log says:\n +!!! sig: Not .* trusted\n[^]*kept in .*work/);
    assert.ok(!stdout.includes('\x1b'));
  });

  for (const code of [0xe0000242, 0xe0000243, 0x800b0109]) {
    it(`names --signed for 0x${code.toString(16)} only if it was given`, async () => {
      const remedyOf = ({ json }) => json.steps.find(({ result }) => result === 'failed').remedy;
      const own = remedyOf(await refusing(code).install());
      assert.match(own, /group policy/);
      assert.doesNotMatch(own, /--signed/);

      const machine = refusing(code);
      const certificate = certificateFor('Vendor');
      machine.stores.Root.add(certificate.toString('hex'));
      const given = await machine.install('--yes --json --signed', machine.drivers({ certificate }));
      assert.match(remedyOf(given), /leave out --signed/);
    });
  }

  it('without drivers says how to get them, in a clone and in a copy from git', async () => {
    const machine = createMachine();
    Object.assign(machine.system, { nodeArch: 'none' });
    const { stderr } = await machine.run('install --dry-run');
    assert.match(stderr.replace(/\s+/g, ' '), /clone .* not built.*LLVM.*npm run build:windows.*release/);
    assert.match(noDrivers(machine.root).remedy, /^Install a release.*in a clone.*--from/);
  });
});

describe('doctor --report', () => {
  const createMachine = useMachines();
  const { hostname } = os;
  before(() => (os.hostname = () => 'LAB-PC-7'));
  after(() => (os.hostname = hostname));
  const GUID = '{5E1F7A20-9C3B-4D8E-A6F1-0B2C3D4E5F60}';

  it('holds the checks, the kept files and our part of the log, and nothing that identifies the machine', async () => {
    const machine = createMachine({ codeIntegrity: 0x3 });
    await machine.install('--yes --only protocol');
    machine.intercept = (name, perform) => (name === 'updateDevices' ? Promise.reject(refusal(31)) : perform());
    await machine.install();
    machine.unbound = [
      { name: 'Acme lab uplink', guid: GUID, mac: '3c:fd:fe:a1:b2:c3', description: 'X710 3cfd.fea1.b2c3' },
    ];
    append(machine, section('Device Install - USB\\VID_1\\OTHERDEVICE'));
    append(
      machine,
      section(
        'Install - C:\\Users\\Jo Smith\\ndisoid.inf',
        `     dvi: {4d36e972-e325-11ce-bfc1-08002be10318} ${GUID} on lab-pc-7 by S-1-5-21-11-22-33-1001`,
        '     dvi: PCI\\VEN_8086&DEV_1572\\SERIAL77 from \\\\buildhost\\drops\\x',
        '!!!  dvi: Error 31',
      ),
    );
    const file = join(machine.root, 'report.json');
    assert.match((await machine.run(['doctor', '--report', file])).stdout, /Acme lab uplink[^]*Wrote /);

    const text = fs.readFileSync(file, 'utf8');
    const { checks, drivers, keptFiles, adapters, setupLog } = JSON.parse(text);
    assert.match(checks.find(({ name }) => name === 'bindings').detail, /^not bound to "name \d"$/);
    assert.equal(drivers.ndisoid.packages[0].files.length, 3);
    assert.deepEqual(
      keptFiles.map(({ name }) => name),
      ['ndisoidmp.inf', 'ndisoidmp.sys', 'ndisoidmp.cat'],
    );
    assert.equal(adapters[1].description, 'X710 0200.0000.0001');
    assert.match(setupLog.flat().join(), /USER\\ndisoid.inf.*4d36e972-e325.*VEN_8086.*Error 31/);
    assert.doesNotMatch(text, /Acme|Smith|5E1F7A20|a1.?b2|OTHERDEVICE|SERIAL77|buildhost|S-1-5|lab-pc/i);
  });

  it('is written even when every call fails', async () => {
    const machine = createMachine();
    machine.intercept = (name, perform) => (name === 'isElevated' ? perform() : Promise.reject(refusal(31)));
    const file = join(machine.root, 'report.json');
    assert.equal((await machine.run(['doctor', '--report', file])).status, 1);
    assert.deepEqual(JSON.parse(fs.readFileSync(file)).drivers.ndisoid, { error: 'The call failed' });
  });

  it('refuses a file that cannot be written', async () => {
    const machine = createMachine();
    for (const file of ['', machine.root, join(machine.root, 'none', 'report.json')]) {
      assert.equal((await machine.run(['doctor', '--report', file])).status, 2, file);
    }
  });
});
