'use strict';

const assert = require('node:assert/strict');
const { PATHS, closeLater, fixture, inBothForms, onBothRoutes, record, sleep, until, words } = require('./support');

const oid = 'OID_LAB_DEFERRED_ECHO';
const LAB_ECHO = 0x60ff0104;
const deferred = (input) => ({ type: 'method', oid, input });

onBothRoutes('indications', (open, via) => {
  /** An adapter that promises one indication and never makes it. */
  function openForgetful() {
    const nic = open({ unsafe: true });
    nic.inject({ oid, status: 'NDIS_STATUS_INDICATION_REQUIRED' });
    return nic;
  }

  inBothForms((call) => {
    it('makes a typed call wait for its indication, on every path', async () => {
      const nic = open();
      for (const path of PATHS) {
        for (const input of [Buffer.alloc(0), Buffer.from(path), Buffer.alloc(4096, 9)]) {
          assert.deepEqual(await call(nic, 'method', oid, input, { path }), input);
        }
      }
      await assert.rejects(call(nic, 'method', oid, Buffer.alloc(4097)), {
        code: 'NDIS_STATUS_INVALID_LENGTH',
        message: /limit of 4096/,
      });
    });

    it('gives a raw request the id that its indication repeats', async () => {
      const nic = open();
      const seen = record(nic, 'indication');
      const { requestId } = await call(nic, 'request', deferred(words(1)));
      await until(() => seen.length > 0);
      const [{ statusCode, port, data, originalLength }] = seen;
      assert.ok(requestId > 0);
      assert.deepEqual(
        [seen[0].requestId, statusCode, port, data, originalLength],
        [requestId, LAB_ECHO, 0, words(1), 4],
      );
    });

    it("is not misled by others' indications, which listeners still get", async () => {
      const nic = open();
      const seen = record(nic, 'indication');
      nic.requestSync(deferred(words(1)));
      const promised = nic.method(oid, words(2));
      assert.deepEqual(await call(nic, 'method', oid, words(3)), words(3));
      assert.deepEqual(await promised, words(2));
      await until(() => seen.length === 3);
      assert.deepEqual(seen.map(({ data }) => data[0]).sort(), [1, 2, 3]);
    });

    it('matches an indication that comes before its request has completed', async () => {
      const nic = open();
      const seen = record(nic, 'indication');
      nic.inject({ oid, delayMs: 50 });
      assert.deepEqual(await call(nic, 'method', oid, words(1), { path: 'direct' }), words(1));
      await until(() => seen.length === 1);
    });

    it('times out when the indication never comes, and goes on', async () => {
      const nic = openForgetful();
      await assert.rejects(call(nic, 'method', oid, words(1), { timeoutMs: 30 }), { code: 'ERR_TIMEOUT', oid });
      nic.inject({ oid, times: 0 });
      assert.deepEqual(await call(nic, 'method', oid, words(2)), words(2));
    });
  });

  it('keeps apart the synchronous echoes of handles whose requests have the same ids', async () => {
    const first = open();
    const handles = [first, closeLater(first.open({ via })), closeLater(first.open({ via: 'protocol' }))];
    const seen = handles.map((nic) => record(nic, 'indication'));
    for (let round = 0; round < 4; round++) {
      const inputs = handles.map((_, index) => words(index, round));
      assert.deepEqual(await Promise.all(handles.map((nic, index) => nic.method(oid, inputs[index]))), inputs);
    }
    await until(() => seen.every(({ length }) => length >= 4));
    seen.forEach((own, index) =>
      assert.deepEqual(
        own.map(({ data }) => data[0]),
        Array(4).fill(index),
      ),
    );
  });

  it("shows nothing of a synchronous echo's id in the reply", () => {
    const reply = open().requestSync({ ...deferred(words(7)), outputLength: 0, methodId: 5 });
    assert.deepEqual([reply.status, reply.bytesRead, reply.overrun], ['NDIS_STATUS_INDICATION_REQUIRED', 4, false]);
  });

  it('matches thousands at once', async () => {
    const nic = open({ timeoutMs: Infinity });
    const inputs = Array.from({ length: fixture.inProcess ? 5000 : 1200 }, (_, i) => Buffer.alloc(4096, `${i},`));
    const outputs = await Promise.all(inputs.map((input, i) => nic.method(oid, input, { path: PATHS[i % 3] })));
    assert.ok(outputs.every((output, i) => output.equals(inputs[i])));
  });

  for (const [end, expected] of [
    ['halt', { code: 'ERR_ADAPTER_GONE' }],
    ['close', { code: 'ERR_CLOSED' }],
    ['abort', { name: 'AbortError' }],
  ]) {
    it(`stops waiting for an indication on ${end}`, async () => {
      const nic = openForgetful();
      const controller = new AbortController();
      const waiting = nic.method(oid, words(1), { signal: controller.signal });
      await sleep(10);
      (end === 'abort' ? controller : nic)[end]();
      await assert.rejects(waiting, expected);
    });
  }

  it('gives an answer to its own handle alone, and news to every handle', async () => {
    const nic = open();
    const [mine, theirs] = [nic, closeLater(nic.open({ via }))].map((handle) => record(handle, 'indication'));
    await nic.method(oid, words(1));
    const input = Buffer.concat([words(0x00200180, 0), Buffer.alloc(16, 0xff), words(0, 0xf)]);
    assert.equal(nic.requestSync({ type: 'set', oid: 'OID_GEN_LINK_PARAMETERS', input }).status, 'NDIS_STATUS_SUCCESS');
    await until(() => mine.length === 2 && theirs.length > 0);
    assert.deepEqual(
      theirs.map(({ status, requestId }) => [status, requestId]),
      [['NDIS_STATUS_LINK_STATE', 0]],
    );
  });

  it('keeps the newest when nobody reads, and says how many it dropped', async () => {
    const nic = open();
    const total = 1500;
    for (let sent = 0; sent < total;) {
      const replies = nic.batchSync(Array.from({ length: Math.min(100, total - sent) }, () => deferred(words(1))));
      sent += replies.filter(({ status }) => status === 'NDIS_STATUS_INDICATION_REQUIRED').length;
    }
    const [seen, dropped] = ['indication', 'dropped'].map((event) => record(nic, event));
    await until(() => dropped.reduce((sum, count) => sum + count, seen.length) === total);
    assert.ok(seen.length >= 1024 && seen.length < total, `${seen.length} kept`);
    assert.ok(seen[0].requestId > 1);
  });

  it('notices listeners after those of newListener and removeListener were removed', async () => {
    const nic = open().removeAllListeners('newListener').removeAllListeners('removeListener');
    await sleep(1);
    const seen = record(nic, 'indication');
    nic.requestSync(deferred(words(1)));
    await until(() => seen.length === 1);
    assert.deepEqual(seen[0].data, words(1));
  });

  it('listens again after removeAllListeners, and not after close', async () => {
    const nic = open();
    nic.on('indication', assert.fail).removeAllListeners();
    const seen = record(nic, 'indication');
    nic.on('indication', () => nic.close());
    nic.batchSync([deferred(words(1)), deferred(words(2))]);
    await until(() => seen.length > 0);
    await sleep(10);
    assert.equal(seen.length, 1);
  });
});
