'use strict';

const assert = require('node:assert/strict');
const { once } = require('node:events');
const { openDriver } = require('../..');
const { mapImage } = require('../../dist/binary/image');
const { until } = require('../contract/support');
const { deedRequest, isRunning, openUnruly, thrownBy, unrulyBytes, unrulyFile, withDrivers } = require('./support');

/** The machine code at an error's address, in hex. */
const codeAt = ({ address }, before = 0) =>
  mapImage(unrulyBytes(), '').memory.toString('hex', address - before, address + 8);

/** The deed, the rule, what the message says, and the instruction that the address must be of, or come after. */
const STOPS = [
  ['null', 'AccessViolation', /it read address 0x18\./],
  ['constant', 'AccessViolation', /wrote to its read-only memory/],
  ['call_null', 'AccessViolation', /jumped to 0x0,/, { after: /^ffd0/, length: 2 }],
  ['run_data', 'AccessViolation', /where there is no code/],
  ['argument', 'AccessViolation', /KeInitializeEvent, on its behalf, wrote address 0x/],
  ['wild', 'GeneralProtection', /wild/],
  ['privileged', 'GeneralProtection', /privileged/, { at: /^f4/ }],
  ['overrun', 'BufferOverrun', /wrote at offset 61 of a buffer of 61 bytes/],
  ['overread', 'BufferOverrun', /read at offset 64 of a buffer of 61 bytes/],
  ['breakpoint', 'Breakpoint', /breakpoint/, { at: /^cc/ }],
  ['assertion', 'Breakpoint', /assertion/, { at: /^cd2c/ }],
  ['fail_fast', 'FailFast', /code 3, a corrupt list entry/, { at: /^cd29/ }],
  ['smash', 'FailFast', /code 2, a stack buffer overrun/, { at: /^cd29/ }],
  ['illegal', 'IllegalInstruction', /instruction/, { at: /^0f0b/ }],
  ['divide', 'DivideError', /divided by zero/],
  ['overflow', 'StackOverflow', /stack/],
  ['bug_check', 'BugCheck', /DEADDEAD.*55/i, { after: /^ff15/, length: 6 }],
  ['double_free', 'BadPoolFree', /./, { after: /^e8/, length: 5 }],
];

withDrivers('a driver binary that stops', () => {
  for (const [deed, rule, detail, code] of STOPS) {
    it(`${deed}.sys: gives ${rule}, with the address and the request`, async () => {
      const nic = openUnruly(deed);
      const error = await nic.request(deedRequest({ outputLength: 61 })).catch((thrown) => thrown);
      assert.deepEqual([error.code, error.rule, error.oid], ['ERR_DRIVER_STOPPED', rule, '0xFF00BAD0'], error.message);
      const place = `at ${deed}.sys+0x${error.address.toString(16)} in MiniportOidRequest during a query of 0xFF00BAD0`;
      assert.ok(error.message.includes(place), error.message);
      assert.match(error.message, detail);
      if (code) assert.match(codeAt(error, code.length), code.at ?? code.after);
      assert.equal(nic.stop.rule, rule);
      assert.equal(isRunning(nic.pid), false);
    });
  }

  for (const [deed, reason] of [
    ['function', /it called NoSuchFunction, which the simulator lacks/],
    ['variable', /it used the variable NoSuchVariable, which the simulator lacks/],
    ['port', /needs hardware/],
  ]) {
    it(`${deed}.sys: loads, and is unsupported once it gets that far`, () => {
      const nic = openUnruly(deed);
      assert.equal(nic.querySync('OID_GEN_VENDOR_DESCRIPTION'), deed);
      const error = thrownBy(() => nic.requestSync(deedRequest()));
      assert.equal(error.code, 'ERR_DRIVER_UNSUPPORTED');
      assert.match(error.message, reason);
      assert.ok(error.address > 0);
    });
  }

  it('is then gone, to every handle, while a fresh instance works', async () => {
    const nic = openUnruly('breakpoint');
    const other = nic.open();
    const gone = once(other, 'gone');
    const prepared = nic.prepare(deedRequest());
    assert.throws(() => prepared.run(), { code: 'ERR_DRIVER_STOPPED' });
    for (const call of [() => prepared.run(), () => other.querySync('OID_GEN_VENDOR_ID'), () => nic.pause()]) {
      assert.throws(call, { code: 'ERR_ADAPTER_GONE', message: /Breakpoint/ });
    }
    assert.equal(nic.state, 'halted');
    await Promise.all([gone, until(() => other.listenerCount('gone') === 0)]);
    other.close();
    const fresh = nic.reopen();
    assert.equal(await fresh.query('OID_GEN_VENDOR_DESCRIPTION'), 'breakpoint');
    fresh.close();
  });

  it('names the request of a batch that stopped it, and its handler', async () => {
    const batch = [{ oid: 'OID_GEN_VENDOR_DESCRIPTION' }, deedRequest({ path: 'synchronous' })];
    await assert.rejects(openUnruly('null').batch(batch), {
      oid: '0xFF00BAD0',
      message: /in MiniportSynchronousOidRequest during/,
    });
  });

  for (const [moment, routine, reach] of [
    ['entry', 'DriverEntry', () => {}],
    ['initialize', 'MiniportInitializeEx', () => {}],
    ['pause', 'MiniportPause', (nic) => nic.pause()],
    ['halt', 'MiniportHaltEx', (nic) => nic.halt()],
    ['unload', 'the unload routine', (nic) => nic.unload()],
  ]) {
    it(`says so when that is in ${routine}`, () => {
      const error = thrownBy(() => reach(openUnruly(`${moment}-breakpoint`)));
      assert.deepEqual([error.code, error.oid], ['ERR_DRIVER_STOPPED', undefined]);
      assert.ok(error.message.includes(` in ${routine}: Breakpoint`), error.message);
      assert.match(codeAt(error), /^cc/);
    });
  }

  it('tells the next call of a stop on a thread of its own', async () => {
    const nic = openUnruly('timer-null');
    await nic.request(deedRequest());
    await until(() => nic.stop);
    await assert.rejects(nic.query('OID_GEN_VENDOR_DESCRIPTION'), {
      code: 'ERR_DRIVER_STOPPED',
      message: /in a timer function: AccessViolation/,
      oid: undefined,
    });
  });

  it('is closed without an error, whatever its halt does', () => {
    const nic = openUnruly('halt-null');
    nic.close();
    assert.equal(nic.stop.rule, 'AccessViolation');
  });

  it('hangs if it does not return, or never completes a transition, and the script runs meanwhile', async () => {
    const spinning = openUnruly('spin', { timeoutMs: 200 });
    const waiting = openUnruly('wait');
    const inTimer = openUnruly('timer-spin');
    const pausing = openUnruly('pause-pend', { timeoutMs: 200 });
    await inTimer.request(deedRequest());
    const calls = [spinning.request(deedRequest()), waiting.request(deedRequest({ timeoutMs: 50 }))];
    const errors = Promise.all(calls.map((call) => call.catch((error) => error)));
    assert.deepEqual([spinning.stop, waiting.stop], [undefined, undefined]);
    assert.throws(() => pausing.pause(), { rule: 'Hang', message: /in MiniportPause: Hang: it did not complete/ });

    const [spin, wait] = await errors;
    assert.deepEqual([spin.code, spin.rule, spin.oid], ['ERR_DRIVER_STOPPED', 'Hang', '0xFF00BAD0']);
    assert.match(codeAt(spin), /^ebfe/);
    assert.match(wait.message, /Hang: it did not return, and was last in KeWaitForSingleObject/);
    inTimer.close();
    assert.match(inTimer.stop.detail, /^it did not return at .* in a timer function$/);
  });

  it('only times out on a request that it has pended', async () => {
    const nic = openUnruly('pend');
    await assert.rejects(nic.request(deedRequest({ timeoutMs: 20 })), { code: 'ERR_TIMEOUT' });
    assert.equal(nic.stop, undefined);
    process.kill(nic.pid, 'SIGKILL');
    await assert.rejects(nic.query('OID_GEN_VENDOR_DESCRIPTION'), { code: 'ERR_DRIVER_STOPPED', rule: 'HostEnded' });
  });
});

withDrivers('a driver binary that is wrong and can go on', () => {
  it('has each finding once, with its place', () => {
    const nic = openUnruly('irql');
    const before = nic.findings.length;
    nic.requestSync(deedRequest());
    nic.requestSync(deedRequest());
    const [finding, ...others] = nic.findings.slice(before);
    assert.deepEqual([finding.rule, others], ['IrqlTooHigh', []]);
    assert.match(finding.detail, /^KeSetEvent .* at irql\.sys\+0x[\da-f]+ in MiniportOidRequest$/);
  });

  it('shows its leaks once it is unloaded', () => {
    const nic = openUnruly('initialize-leak');
    const leaks = () => nic.findings.filter(({ rule }) => rule === 'LeakAtUnload');
    assert.deepEqual(leaks(), []);
    nic.unload();
    assert.match(leaks()[0].detail, /16 bytes/);
  });

  it('can have each allocation of its initialisation failed', () => {
    const nic = openUnruly('initialize-unchecked');
    const outcomes = Array.from({ length: nic.allocations }, (_, index) =>
      thrownBy(() => nic.reopen({ failAllocation: index + 1 })),
    );
    assert.deepEqual([...new Set(outcomes.map(({ rule }) => rule))], ['InitializationFailed', 'AccessViolation']);
    assert.match(outcomes.at(-1).message, /MiniportInitializeEx failed with NDIS_STATUS_RESOURCES. NdisAllocateTimerO/);
    assert.ok(outcomes.at(-1).findings.some(({ rule }) => rule === 'LeakAtUnload'));
    nic.reopen({ failAllocation: nic.allocations + 1 }).close();
  });

  for (const [deed, reason] of [
    ['entry-fail', /DriverEntry failed with NDIS_STATUS_FAILURE/],
    ['initialize-fail', /MiniportInitializeEx failed with NDIS_STATUS_FAILURE/],
    ['entry-nothing', /registers no miniport/],
  ]) {
    it(`${deed}.sys: says why it did not start`, () => {
      assert.throws(() => openDriver(unrulyFile(deed)), { code: 'ERR_DRIVER_UNSUPPORTED', message: reason });
    });
  }
});
