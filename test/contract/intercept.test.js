'use strict';

const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { Worker } = require('node:worker_threads');
const { defineOid, layout } = require('../..');
const { HELD_MS, brief, closeLater, fixture, onBothRoutes, sleep, until, words } = require('./support');

const PAIR = layout.struct({ a: layout.u32, b: layout.u32 });
const oid = defineOid({
  name: 'OID_PLAYED',
  code: 0xff7a0001,
  query: layout.u32,
  set: layout.u32,
  method: { input: PAIR, output: layout.u64 },
});
const REGISTER = 'OID_LAB_REGISTER';
const ABORTED = { code: 'NDIS_STATUS_REQUEST_ABORTED' };

/** Intercepts with a handler that answers only when the test does. */
function hold(nic, options) {
  const held = [];
  const handler = (request) => new Promise((answer) => held.push({ request, answer }));
  return { held, stop: nic.intercept(oid, handler, { timeoutMs: HELD_MS, ...options }) };
}

onBothRoutes('intercept', (open, via) => {
  it('hands over each type on both paths, and gives the answer to the caller', async () => {
    const nic = open();
    const seen = [];
    nic.intercept(oid, async (request) => {
      seen.push(request);
      const { type, value } = request;
      return type === 'set' ? {} : { value: type === 'method' ? BigInt(value.a * value.b) : 7 };
    });
    for (const path of ['regular', 'direct']) {
      assert.equal(await nic.query(oid, { path }), 7);
      await nic.set(oid, 9, { path });
      assert.equal(await nic.method(oid, { a: 6, b: 7 }, { path }), 42n);
      assert.deepEqual(
        seen.splice(0).map((request) => [request.type, request.path, request.value]),
        [
          ['query', path, undefined],
          ['set', path, 9],
          ['method', path, { a: 6, b: 7 }],
        ],
      );
    }
  });

  it('shows a request as it was sent, and takes a raw answer', async () => {
    const nic = open();
    const { held } = hold(nic);
    const reply = nic.request({ type: 'method', oid, input: words(5), outputLength: 9, methodId: 3 });
    await until(() => held.length === 1);
    assert.deepEqual(held[0].request, {
      oid: 'OID_PLAYED',
      type: 'method',
      path: 'regular',
      port: 0,
      methodId: 3,
      input: words(5),
      inputLength: 4,
      outputLength: 9,
      value: undefined,
    });
    held[0].answer({ status: 'BUFFER_TOO_SHORT', bytesNeeded: 64 });
    assert.deepEqual(brief(await reply), ['BUFFER_TOO_SHORT', 0, 0, 64]);
  });

  it('asks for room for a long answer, and cuts a very long input', async () => {
    const nic = open();
    const [data, seen] = [Buffer.alloc(0xff00, 3), []];
    nic.intercept(0xff7a0002, (request) => (seen.push(request), { status: 'SUCCESS', data }));
    assert.deepEqual(brief(await nic.request({ oid: 0xff7a0002 })), ['BUFFER_TOO_SHORT', 0, 0, data.length]);
    assert.deepEqual((await nic.request({ type: 'method', oid: 0xff7a0002, input: Buffer.alloc(70_000) })).data, data);
    assert.deepEqual([seen[1].input.length, seen[1].inputLength], [0xff00, 70_000]);
  });

  it('lets the adapter answer for a handler that returns nothing, and never holds the synchronous path', async () => {
    const nic = open();
    const seen = [];
    nic.intercept(REGISTER, ({ type, value }) => void seen.push([type, value]));
    await nic.set(REGISTER, 5n, { path: 'regular' });
    assert.equal(nic.querySync(REGISTER, { path: 'synchronous' }), 5n);
    assert.equal(await nic.query(REGISTER, { path: 'direct' }), 5n);
    assert.deepEqual(seen, [
      ['set', 5n],
      ['query', undefined],
    ]);
  });

  it("answers another handle's concurrent requests, in any order, each with its own answer", async () => {
    const nic = open();
    const other = closeLater(nic.open({ via: via === 'protocol' ? 'miniport' : 'protocol' }));
    const { held } = hold(nic);
    const results = Array.from({ length: 100 }, (_, a) => other.method(oid, { a, b: 0 }, { path: 'direct' }));
    await until(() => held.length === results.length);
    for (const { request, answer } of held.reverse()) answer({ value: BigInt(request.value.a) });
    assert.deepEqual(
      await Promise.all(results),
      results.map((_, a) => BigInt(a)),
    );
  });

  it('is met by the RSS calls, whichever number they ask by', async () => {
    const nic = open();
    nic.intercept('OID_GEN_RECEIVE_SCALE_PARAMETERS', () => ({ status: 'ADAPTER_NOT_READY' }));
    await assert.rejects(nic.rss.get(), { code: 'NDIS_STATUS_ADAPTER_NOT_READY' });
  });

  it('can indicate while it holds a regular request', async () => {
    const nic = open();
    nic.intercept(oid, () => (nic.indicate('NDIS_STATUS_LINK_STATE', { mediaConnectState: 'disconnected' }), {}));
    await nic.set(oid, 1);
    assert.equal((await nic.query('OID_GEN_LINK_STATE')).mediaConnectState, 'disconnected');
  });

  it('fails the request of a handler that throws or answers wrongly, says why, and goes on', async () => {
    const nic = open();
    const errors = [];
    const cases = [
      [() => assert.fail('thrown'), /thrown/],
      [() => Promise.reject(new Error('rejected')), /rejected/],
      [() => 7, /answer must be an object/],
      [() => ({ valu: 7 }), /unknown option 'valu'/],
      [() => ({ value: 'seven' }), /value must be/],
      [() => ({ value: 1, data: words(1) }), /both a value and data/],
      [() => ({ data: Buffer.alloc(0xff01) }), /limit is 65280/],
      [() => ({ status: 'PENDING' }), /cannot be NDIS_STATUS_PENDING/],
      [() => ({ status: 'INDICATION_REQUIRED' }), /unsafe: true/],
      [() => ({ data: words(1), bytesWritten: 5 }), /unsafe: true/],
    ];
    nic.intercept(oid, () => cases[errors.length][0](), { onError: (error) => errors.push(error) });
    for (const [, message] of cases) {
      await assert.rejects(nic.query(oid), { code: 'NDIS_STATUS_FAILURE' });
      assert.match(errors.at(-1).message, message);
    }
  });

  it('warns of a failed handler when nobody else is told', async () => {
    const nic = open();
    const { emitWarning } = process;
    const warnings = [];
    process.emitWarning = (message, { detail }) => warnings.push(`${message} ${detail}`);
    try {
      nic.intercept(oid, () => assert.fail('the cause'));
      await assert.rejects(nic.query(oid), { code: 'NDIS_STATUS_FAILURE' });
      nic.inject({ oid: 'OID_GEN_LINK_STATE', status: 'FAILURE' });
    } finally {
      process.emitWarning = emitWarning;
    }
    assert.match(warnings[0], /OID_PLAYED[^]*the cause/);
    assert.deepEqual(
      warnings.slice(1).map((text) => /NDIS answers.*indicate/.test(text)),
      via === 'protocol' ? [true] : [],
    );
  });

  it('breaks a rule of NDIS from an unsafe handle alone', async () => {
    assert.throws(() => hold(open(), { timeoutMs: 10_001 }), { code: 'ERR_OID_UNSAFE' });
    const nic = open({ unsafe: true });
    nic.intercept(oid, () => ({ status: 'INDICATION_REQUIRED' }), { timeoutMs: 60_000 });
    assert.equal((await nic.request({ oid })).status, 'NDIS_STATUS_INDICATION_REQUIRED');
  });

  it('aborts what gets no answer in time, a blocking call included, and ignores a late answer', async () => {
    const nic = open();
    const { held } = hold(nic, { timeoutMs: 30, onError: assert.fail });
    assert.throws(() => nic.querySync(oid), ABORTED);
    await assert.rejects(nic.query(oid), ABORTED);
    await until(() => held.length === 2);
    for (const { answer } of held) answer({ value: 1 });
    await sleep(5);
  });

  const ENDS = {
    stop: [({ stop }) => stop(), ABORTED],
    close: [({ player }) => player.close(), ABORTED],
    abort: [({ controller }) => controller.abort(), { name: 'AbortError' }],
    reset: [({ nic }) => nic.reset(), ABORTED],
    sleep: [({ nic }) => nic.sleep(), via === 'protocol' ? { code: 'ERR_ADAPTER_ASLEEP' } : ABORTED],
    halt: [({ nic }) => nic.halt(), { code: 'ERR_ADAPTER_GONE' }],
  };
  for (const [name, [end, expected]] of Object.entries(ENDS)) {
    it(`ends a held request on ${name}, after which its answer changes nothing`, async () => {
      const nic = open();
      const [player, controller] = [closeLater(nic.open({ via })), new AbortController()];
      const { held, stop } = hold(player, { onError: assert.fail });
      const ended = assert.rejects(nic.query(oid, { signal: controller.signal, timeoutMs: HELD_MS / 2 }), expected);
      await until(() => held.length === 1);
      end({ nic, player, stop, controller });
      await ended;
      held[0].answer({ value: 1 });
      await sleep(2);
      stop();
      stop();
      if (name === 'sleep') nic.wake();
      if (name !== 'halt') await assert.rejects(nic.query(oid), { code: 'NDIS_STATUS_INVALID_OID' });
    });
  }

  it('stays through sleep and a reset', async () => {
    const nic = open();
    nic.intercept(oid, () => ({ value: 1 }));
    for (const transition of ['sleep', 'wake', 'reset']) nic[transition]();
    assert.equal(await nic.query(oid), 1);
  });

  it('ends a held request, and the interception, when its script dies', async () => {
    const nic = open();
    const [file, argv] = [require.resolve('./player'), [nic.info.guid, `0x${oid.code.toString(16)}`]];
    // Only a thread can share drivers that run in this process.
    const player = fixture.inProcess
      ? new Worker(file, { argv })
      : spawn(process.execPath, [file, ...argv], { stdio: 'ignore' });
    const exited = once(player, 'exit');
    const ask = async () => (await nic.request({ oid, timeoutMs: HELD_MS - 1000 })).status;
    let status;
    await until(async () => (status = await ask()) !== 'NDIS_STATUS_INVALID_OID');
    await exited;
    assert.deepEqual([status, await ask()], [ABORTED.code, 'NDIS_STATUS_INVALID_OID']);
  });

  it('refuses misuse, and names its limit', () => {
    const nic = open();
    const handler = () => {};
    for (const never of ['OID_PNP_SET_POWER', 'OID_LAB_INJECT', 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES']) {
      assert.throws(() => nic.intercept(never, handler), /can never be intercepted/);
    }
    assert.throws(() => nic.intercept(oid), /handler must be a function/);
    assert.throws(() => nic.intercept(oid, handler, { timeout: 1 }), /unknown option/);
    const stops = Array.from({ length: 16 }, (_, index) => nic.intercept(oid.code + index, handler));
    assert.throws(() => nic.intercept(oid, handler), { code: 'ERR_INVALID_STATE' });
    assert.throws(() => nic.intercept(REGISTER, handler), /16 OIDs, which is its limit/);
    stops[0]();
    nic.intercept(REGISTER, handler);
    nic.close();
    assert.throws(() => nic.intercept(oid, handler), { code: 'ERR_CLOSED' });
  });

  it("takes its commands from the miniport's own device alone", () => {
    const { status } = open().requestSync({ type: 'set', oid: 0xff000107, input: words(oid.code, 0) });
    assert.equal(status, via === 'miniport' ? 'NDIS_STATUS_SUCCESS' : 'NDIS_STATUS_INVALID_OID');
  });
});
