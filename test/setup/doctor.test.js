'use strict';
const assert = require('node:assert/strict');
const { cli } = require('../cli/run');
const { refusal } = require('./fake-windows');
const { useMachines } = require('./machine');

describe('doctor', () => {
  const createMachine = useMachines();

  it('passes every check on a working machine', async () => {
    const machine = createMachine();
    await machine.install();
    const { status, json } = await machine.run('doctor --json');
    assert.equal(status, 0);
    assert.deepEqual(
      json.checks.filter((check) => check.status === 'ok').map(({ name }) => name),
      [
        'windows',
        'architecture',
        'elevation',
        'secure boot',
        'test signing',
        'memory integrity',
        'certificate',
        'protocol',
        'miniport',
        'bindings',
        'version',
      ],
    );
  });

  const failing = (call) => (name, perform) => (name === call ? Promise.reject(refusal(31)) : perform());
  const cases = [
    ['windows', 'problem', /15063/, (machine) => (machine.system.windowsBuild = 15063)],
    ['architecture', 'problem', /neither/, (machine) => (machine.machine = 0x14c)],
    ['architecture', 'problem', /error 31: Ein Fehler/, (machine) => (machine.intercept = failing('nativeMachine'))],
    ['elevation', 'problem', /not elevated/, (machine) => (machine.elevated = false)],
    ['test signing', 'note', /off after the next restart/, (machine) => (machine.testSigningSet = false)],
    ['test signing', 'note', /not enforced/, (machine) => (machine.codeIntegrity = 0)],
    ['memory integrity', 'note', /^on/, (machine) => (machine.codeIntegrity |= 0x400)],
    ['certificate', 'problem', /not in the Root store/, (machine) => machine.stores.Root.clear()],
    ['protocol', 'problem', /not running/, (machine) => machine.reboot()],
    ['protocol', 'problem', /partly/, (machine) => (machine.hasComponent = false)],
    ['protocol', 'problem', /stuck/, (machine) => machine.held.add('ndisoid') && machine.system.stopService('ndisoid')],
    ['miniport', 'problem', /problem code 22/, (machine) => (machine.devices[0].problem = 22)],
    ['miniport', 'note', /not installed/, (machine) => machine.uninstall('--yes --only miniport')],
    ['bindings', 'note', /"Wi-Fi"/, (machine) => machine.unbound.push({ name: 'Wi-Fi', guid: '{2}' })],
    ['version', 'note', /is 0\.0\.1/, (machine) => (machine.services.get('ndisoid').version = '0.0.1')],
    ['version', 'problem', /which cannot use it/, (machine) => (machine.services.get('ndisoidmp').compatible = false)],
    ['drivers', 'problem', /could not be read/, (machine) => (machine.intercept = failing('findDevices'))],
  ];
  for (const [name, status, detail, spoil] of cases) {
    it(`finds ${name} ${detail} and nothing else, with a remedy`, async () => {
      const machine = createMachine();
      await machine.install();
      await spoil(machine);
      const before = machine.snapshot();
      const result = await machine.run('doctor --json');
      const findings = result.json.checks.filter((check) => check.status !== 'ok');
      assert.deepEqual(
        findings.map((check) => [check.name, check.status]),
        [[name, status]],
      );
      assert.match(findings[0].detail, detail);
      assert.ok(findings[0].remedy);
      assert.equal(result.status, status === 'problem' ? 1 : 0);
      assert.deepEqual(machine.snapshot(), before);
    });
  }

  it('lists every obstacle of a machine as it is sold', async () => {
    const { json } = await createMachine({ elevated: false, secureBoot: true, codeIntegrity: 1 }).run('doctor --json');
    assert.deepEqual(
      json.checks.filter(({ status }) => status === 'problem').map(({ name }) => name),
      ['elevation', 'secure boot', 'test signing', 'protocol', 'miniport'],
    );
  });

  it("prints an adapter's name as text", async () => {
    const machine = createMachine({ unbound: [{ name: '以太网\n\x1b[2J', guid: '{2}' }] });
    await machine.install();
    const { stdout } = await machine.run('doctor');
    assert.match(stdout, /not bound to "以太网.+"\n/);
    assert.ok(!stdout.includes('\x1b'));
  });

  if (process.platform !== 'win32') {
    it('points to the simulator on other systems', async () => {
      const { status, stderr } = await cli('doctor');
      assert.equal(status, 3);
      assert.match(stderr, /for Windows.*simulator/);
    });
  }
});
