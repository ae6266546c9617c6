'use strict';
const assert = require('node:assert/strict');
const { LibraryError } = require('../../dist/support/errors');
const { refusal } = require('./fake-windows');
const { bothAt, useMachines } = require('./machine');

/** Before the first of these calls, a run has only looked. */
const CHANGES = /^(create|destroy|add|remove|sign|stage|unstage|update|start|stop|delete)/;

const FAULTS = {
  fails: () => {
    throw refusal(31);
  },
  'takes effect, but times out': (perform) => {
    perform();
    throw new LibraryError('ERR_TIMEOUT', 'Too late.');
  },
};

describe('set-up with each system call going wrong in turn', function () {
  this.timeout(120_000);
  const createMachine = useMachines();
  const installOld = (machine) => machine.install('--yes', machine.drivers({ version: '0.0.1' }));

  /** Runs `command` on a new machine once for each call from its first change on, with `intercept` from that call. */
  async function forEachCall(prepare, command, intercept, check) {
    for (let target = 0; ; target++) {
      const machine = createMachine();
      const clean = machine.snapshot();
      await prepare(machine);
      const before = machine.snapshot();
      const calls = [];
      machine.intercept = (name, perform) => {
        if (calls.length > 0 || CHANGES.test(name)) calls.push(name);
        return calls.length > target ? intercept(perform, calls.length === target + 1) : perform();
      };
      const { json } = await command(machine);
      if (calls.length <= target) return assert.ok(target > 10, `only ${target} calls were made`);
      machine.intercept = (_name, perform) => perform();
      await check({ machine, clean, before, json, label: `call ${target}, ${calls[target]}` });
    }
  }

  const once = (fault) => (perform, isFirst) => (isFirst ? fault(perform) : perform());

  async function assertRecovers({ machine, clean, label }) {
    assert.equal((await machine.install()).status, 0, label);
    assert.deepEqual(machine.running, bothAt(), label);
    assert.equal((await machine.uninstall()).status, 0, label);
    assert.deepEqual(machine.snapshot(), clean, label);
    assert.ok(!machine.hasWorkFolder, label);
  }

  for (const [job, prepare] of Object.entries({ 'a first install': () => {}, 'an upgrade': installOld })) {
    for (const [how, fault] of Object.entries(FAULTS)) {
      it(`${job} is all or nothing when a call ${how}`, () =>
        forEachCall(
          prepare,
          (machine) => machine.install(),
          once(fault),
          async (run) => {
            const { machine, before, json, label } = run;
            if (json.result === 'rolled back') assert.deepEqual(machine.snapshot(), before, label);
            else assert.deepEqual(machine.running, bothAt(), label);
            assert.equal(machine.keys.size, 0, label);
            if (json.result !== 'done') assert.ok(json.steps.find(({ result }) => result === 'failed').remedy, label);
            if (json.result === 'incomplete') await assertRecovers(run);
          },
        ));
    }

    it(`${job} that can neither go on nor undo is finished by a rerun`, () =>
      forEachCall(
        prepare,
        (machine) => machine.install(),
        FAULTS.fails,
        async (run) => {
          assert.equal(run.json.result, 'incomplete', run.label);
          await assertRecovers(run);
        },
      ));
  }

  for (const [how, fault] of Object.entries(FAULTS)) {
    it(`uninstall is finished by a rerun when a call ${how}`, () =>
      forEachCall(
        installOld,
        (machine) => machine.uninstall(),
        once(fault),
        async ({ machine, clean, json, label }) => {
          if (json.result === 'done') assert.deepEqual(machine.snapshot(), clean, label);
          assert.equal((await machine.uninstall()).status, 0, label);
          assert.deepEqual(machine.snapshot(), clean, label);
        },
      ));
  }
});
