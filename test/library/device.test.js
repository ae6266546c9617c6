// Moments that the simulator cannot be made to produce on demand, on a device whose IOCTLs the test finishes.
'use strict';

const assert = require('node:assert/strict');
const { Device } = require('../../dist/ioctl/device');
const { DriverEvents } = require('../../dist/routes/driver/events');
const { until } = require('../contract/support');

const [BUSY, CANCELLED, PENDING, NO_RESOURCES] = [170, 995, 997, 1450];
const ERROR_WORD = 4;

/** As on Windows, even a refusal comes through the completion port. `started` has each IOCTL's `code` and `finish`. */
function manualDevice() {
  const state = { started: [], slots: 0 };
  const createSlot = (size) => {
    const memory = new ArrayBuffer(32 + size);
    const header = new Uint32Array(memory, 0, 8);
    let callback;
    const finish = (error) => {
      const notified = callback;
      [header[ERROR_WORD], callback] = [error, undefined];
      notified?.();
    };
    state.slots++;
    return {
      memory,
      choice: [],
      start() {
        header[ERROR_WORD] = PENDING;
        state.started.push({ code: header[0], finish });
      },
      wait: () => header[ERROR_WORD] !== PENDING,
      notify: (notified) => (callback = notified),
      cancel() {},
    };
  };
  return Object.assign(state, { device: new Device({ createSlot, close() {} }) });
}

const ioctl = (code) => ({ code, inputLength: 0, outputLength: 0, retryWhenBusy: true, read: () => code });

describe('a device', () => {
  it('sends refused calls again in the order in which they were made', async () => {
    const { device, started } = manualDevice();
    const call = (code) => device.call(ioctl(code), { timeoutMs: 20_000 });
    const calls = [1, 2, 3].map(call);
    for (const index of [0, 2, 1]) started[index].finish(BUSY);
    calls.push(call(4));
    await until(() => started.length === 7);
    const again = started.slice(3);
    for (const { finish } of again) finish(0);
    assert.deepEqual(
      again.map(({ code }) => code),
      [1, 2, 3, 4],
    );
    assert.deepEqual(await Promise.all(calls), [1, 2, 3, 4]);
  });

  it('uses the memory of a blocking call that timed out again, once its IOCTL has ended', () => {
    const fake = manualDevice();
    const timeOut = () => assert.throws(() => fake.device.callSync(ioctl(1), 1), { code: 'ERR_TIMEOUT' });
    for (let i = 0; i < 3; i++) timeOut();
    assert.equal(fake.slots, 3);
    for (let i = 0; i < 20; i++) {
      for (const { finish } of fake.started.splice(0)) finish(CANCELLED);
      timeOut();
    }
    assert.equal(fake.slots, 4);
  });

  it('pauses before it asks for events again after a failure, but not after a cancellation', async () => {
    const { device, started } = manualDevice();
    const events = new DriverEvents(device);
    const onReadable = () => (events.read(0), events.listen(onReadable));
    events.listen(onReadable);
    started[0].finish(CANCELLED);
    started[1].finish(NO_RESOURCES);
    assert.equal(started.length, 2);
    await until(() => started.length === 3);
  });
});
