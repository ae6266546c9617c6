'use strict';
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { join } = require('node:path');
const { version } = require('../../package.json');
const { createHost } = require('../cli/run');
const { certificateFor, refusal } = require('./fake-windows');
const { bothAt, useMachines } = require('./machine');

describe('install', () => {
  const createMachine = useMachines();

  /** Asserts that `action` ends with this status and text, and leaves the machine as it was. */
  async function assertUnchanged(machine, action, status, text) {
    const before = machine.snapshot();
    const result = await action();
    assert.match((result.stdout + result.stderr).replace(/\s+/g, ' '), text);
    assert.equal(result.status, status);
    assert.deepEqual(machine.snapshot(), before);
  }

  it('signs, installs and starts both drivers, and keeps no key and no files', async () => {
    const machine = createMachine();
    const { status, json } = await machine.install();
    assert.equal(status, 0);
    assert.deepEqual(
      json.steps,
      json.plan.map((title) => ({ title, result: 'done' })),
    );
    assert.deepEqual(machine.running, bothAt());
    const { keys, stores } = machine.snapshot();
    assert.deepEqual([keys, stores.map(({ length }) => length), machine.hasWorkFolder], [[], [1, 1], false]);
  });

  it('never trusts a certificate whose key still exists', async () => {
    const machine = createMachine();
    const keysWhenTrusted = [];
    machine.intercept = (name, perform) => (
      name === 'addCertificate' && keysWhenTrusted.push(machine.keys.size),
      perform()
    );
    await machine.install();
    assert.deepEqual(keysWhenTrusted, [0, 0]);
  });

  it('installs either driver alone, and the other later', async () => {
    const machine = createMachine();
    await machine.install('--yes --only miniport');
    assert.deepEqual(machine.running, { ndisoidmp: version });
    await machine.install();
    assert.deepEqual(machine.running, bothAt());
    assert.equal((await machine.run('doctor')).status, 0);
  });

  it('changes nothing when rerun, and after a restart only starts the protocol', async () => {
    const machine = createMachine();
    await machine.install();
    await assertUnchanged(machine, () => machine.install(''), 0, /Already installed/);
    machine.reboot();
    assert.deepEqual((await machine.install()).json.plan, ['Start ndisoid, and check that it answers']);
    assert.deepEqual(machine.running, bothAt());
  });

  it('upgrades in place: the adapter stays, the old packages and certificate go', async () => {
    const machine = createMachine();
    await machine.install('--yes', machine.drivers({ version: '0.0.1' }));
    const [adapter] = machine.devices;
    const [oldCertificate] = machine.stores.Root;
    assert.equal((await machine.install()).status, 0);
    assert.deepEqual(machine.running, bothAt());
    assert.deepEqual([machine.devices.length, machine.packages.size, machine.stores.Root.size], [1, 2, 1]);
    assert.equal(machine.devices[0], adapter);
    assert.ok(!machine.stores.Root.has(oldCertificate));
  });

  it('repairs an installation whose certificate was removed', async () => {
    const machine = createMachine();
    await machine.install();
    machine.stores.TrustedPublisher.clear();
    assert.equal((await machine.install()).json.result, 'done');
    assert.equal((await machine.run('doctor')).status, 0);
  });

  it('finds packages in a folder for each driver', async () => {
    const machine = createMachine();
    const from = join(machine.root, 'Release');
    fs.mkdirSync(from);
    for (const name of ['ndisoid', 'ndisoidmp']) fs.renameSync(machine.drivers(), join(from, name));
    await machine.install('--yes', from);
    assert.deepEqual(machine.running, bothAt());
  });

  describe('asking', () => {
    it('shows the plan and stops, in a dry run', () => {
      const machine = createMachine();
      return assertUnchanged(
        machine,
        () => machine.install('--dry-run'),
        0,
        /This would:.*Root store.*Create the virtual adapter/,
      );
    });

    it('shows the plan and the obstacle, in a dry run that is not elevated', () => {
      const machine = createMachine({ elevated: false });
      return assertUnchanged(machine, () => machine.install('--dry-run'), 1, /This would:.*not elevated/);
    });

    it('goes ahead on yes alone', async () => {
      const machine = createMachine();
      const answer = (stdin) => machine.install('', undefined, { stdin, isTTY: true });
      for (const no of ['', '\n', 'no\n', 'yes please\n'])
        await assertUnchanged(machine, () => answer(no), 1, /Nothing was changed/);
      assert.equal((await answer('Y\r\n')).status, 0);
    });

    it('needs --yes when nobody can be asked', () => {
      const machine = createMachine();
      return assertUnchanged(machine, () => machine.install('', undefined, { stdin: 'y\n' }), 2, /--yes/);
    });

    it('rolls back on Ctrl-C', () => {
      const host = createHost();
      const machine = createMachine({
        intercept: (name, perform) => (name === 'createDevice' && host.emit('SIGINT'), perform()),
      });
      return assertUnchanged(machine, () => machine.install('--yes', undefined, { host }), 1, /Interrupted.*is undone/);
    });
  });

  describe('gives a message and a remedy, and changes nothing', () => {
    const machines = {
      'not elevated': [{ elevated: false }, /not elevated.*Run as administrator/],
      'Secure Boot on': [
        { secureBoot: true, codeIntegrity: 1, testSigningSet: false },
        /secure boot on.*Turn Secure Boot off/,
      ],
      'test signing off': [
        { codeIntegrity: 1, testSigningSet: false },
        /test signing off.*bcdedit \/set testsigning on/,
      ],
      'test signing awaiting a restart': [{ codeIntegrity: 1 }, /not yet in force.*Restart Windows/],
      'an emulated Node': [{ machine: 0xaa64 }, /Node for x64 on arm64.*Use Node for arm64/],
    };
    for (const [name, [settings, text]] of Object.entries(machines)) {
      it(name, () => {
        const machine = createMachine(settings);
        return assertUnchanged(machine, () => machine.install('--yes'), 1, text);
      });
    }

    const packages = {
      'a driver for another architecture': [{ machine: 0xaa64 }, '', /not a driver for x64.*--from/],
      'a driver of another version': [{ compatible: false }, '', /cannot use.*belong to this version/],
      'an untrusted certificate': [
        { certificate: certificateFor('Vendor') },
        '--signed',
        /0x800B0109.*Root and TrustedPublisher/,
      ],
      'a missing catalog': [{}, '--signed', /ndisoid\.cat does not exist/],
    };
    for (const [name, [options, flags, text]] of Object.entries(packages)) {
      it(name, () => {
        const machine = createMachine();
        return assertUnchanged(machine, () => machine.install(`--yes ${flags}`, machine.drivers(options)), 1, text);
      });
    }

    const refusals = {
      "SetupAPI's own number": ['stagePackage', 0xe0000248, /0xE0000248: Ein Fehler.*A policy/],
      "SetupAPI's number as an HRESULT": ['addProtocol', 0x800f0248, /0x800F0248: Ein Fehler.*A policy/],
      'a Win32 error as an HRESULT': ['addProtocol', 0x80070430, /0x80070430: Ein Fehler.*Restart Windows/],
    };
    for (const [name, [call, code, text]] of Object.entries(refusals)) {
      it(name, () => {
        const machine = createMachine({
          intercept: (called, perform) => (called === call ? Promise.reject(refusal(code)) : perform()),
        });
        return assertUnchanged(machine, () => machine.install('--yes'), 1, text);
      });
    }

    it('another install under way', () => {
      const machine = createMachine();
      machine.system.lock = () => false;
      return assertUnchanged(machine, () => machine.install('--yes'), 1, /Another install.*Wait/);
    });

    it('--signed without --from', () => {
      const machine = createMachine();
      return assertUnchanged(machine, () => machine.run('install --signed'), 2, /--from/);
    });
  });

  describe('--signed', () => {
    const certificate = certificateFor('Vendor');
    function vendorMachine(settings) {
      const machine = createMachine(settings);
      for (const store of Object.values(machine.stores)) store.add(certificate.toString('hex'));
      return [machine, machine.drivers({ certificate })];
    }

    it('makes no certificate, and uninstall leaves the signer alone', async () => {
      const [machine, from] = vendorMachine();
      const before = machine.snapshot();
      await machine.install('--yes --signed', from);
      assert.deepEqual(machine.running, bothAt());
      assert.deepEqual(machine.snapshot().stores, before.stores);
      await machine.uninstall();
      assert.deepEqual(machine.snapshot(), before);
    });

    it('keeps the package when it repairs an adapter with the same one', async () => {
      const [machine, from] = vendorMachine();
      await machine.install('--yes --signed', from);
      const before = machine.snapshot();
      machine.devices[0].problem = 10;
      assert.equal((await machine.install('--yes --signed', from)).status, 0);
      assert.deepEqual(machine.snapshot(), before);
    });

    for (const [kind, text] of [
      ['protocol', /error 577.*refused the signature/],
      ['miniport', /problem code 52.*refused the signature/],
    ]) {
      it(`rolls back a ${kind} that the kernel refuses`, () => {
        const [machine, from] = vendorMachine({ codeIntegrity: 1 });
        return assertUnchanged(machine, () => machine.install(`--yes --signed --only ${kind}`, from), 1, text);
      });
    }
  });

  for (const name of ['ndisoid', 'ndisoidmp']) {
    it(`asks for a restart when the old ${name} is held open, and then finishes`, async () => {
      const machine = createMachine();
      await machine.install('--yes', machine.drivers({ version: '0.0.1' }));
      machine.held.add(name);
      const { status, json } = await machine.install();
      assert.deepEqual([status, json.rebootNeeded], [1, true]);
      machine.reboot();
      assert.equal((await machine.install()).status, 0);
      assert.deepEqual(machine.running, bothAt());
    });
  }
});
