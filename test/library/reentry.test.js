// Script that runs in the middle of a call: getters, proxies and listeners.
'use strict';

const assert = require('node:assert/strict');
const { encode, openSimulator } = require('../..');
const { HELD_MS, closeLater, contract, words } = require('../contract/support');

const oid = 'OID_LAB_REGISTER';
const detach = (buffer) => structuredClone(buffer, { transfer: [buffer] });
const open = () => closeLater(openSimulator());
const echo = (word) => ({
  type: 'method',
  oid: 'OID_LAB_ECHO',
  input: words(word),
  processor: { group: 0, number: 1 },
});

/** The value with every object, array and signal in it behind a proxy that calls `trap` on any access. */
function spied(value, trap) {
  if (typeof value !== 'object' || ArrayBuffer.isView(value)) return value;
  if (value instanceof AbortSignal) {
    const get = (signal, key) => (trap(), typeof signal[key] === 'function' ? signal[key].bind(signal) : signal[key]);
    return new Proxy(value, { get });
  }
  const copy = Array.isArray(value) ? [] : {};
  for (const [key, member] of Object.entries(value)) copy[key] = spied(member, trap);
  const handler =
    (name) =>
    (...args) => (trap(), Reflect[name](...args));
  return new Proxy(copy, new Proxy({}, { get: (_, name) => handler(name) }));
}

const signal = () => new AbortController().signal;
const parameters = { flags: ['numberOfQueuesChanged'], hashInformation: [], numberOfQueues: 3 };
const dataOf = (replies) => replies.map(({ data }) => data);

/** Each takes the adapter and a function that wraps an argument, and gives something that can be compared. */
const CALLS = {
  request: async (nic, spy) => (await nic.request(spy({ ...echo(1), signal: signal() }))).data,
  requestSync: (nic, spy) => nic.requestSync(spy(echo(1))).data,
  'request that pends': async (nic, spy) => {
    nic.inject({ oid: 'OID_LAB_ECHO', delayMs: 1 });
    return (await nic.request(spy({ ...echo(1), path: 'direct', signal: signal() }))).data;
  },
  batch: async (nic, spy) => dataOf(await nic.batch(spy([echo(1), echo(2)]), spy({ timeoutMs: HELD_MS }))),
  batchSync: (nic, spy) => dataOf(nic.batchSync(spy([echo(1), echo(2)]))),
  prepare: (nic, spy) => nic.prepare(spy(echo(1))).run(),
  querySync: (nic, spy) => nic.querySync(oid, spy({ path: 'direct', signal: signal() })),
  set: async (nic, spy) => {
    await nic.set('OID_GEN_RECEIVE_SCALE_PARAMETERS_V2', spy(parameters));
    return (await nic.rss.get()).queues;
  },
  'deferred method': (nic, spy) => nic.method('OID_LAB_DEFERRED_ECHO', words(1), spy({ signal: signal() })),
  inject: (nic, spy) => (nic.inject(spy({ oid, data: words(5, 0) })), nic.querySync(oid)),
  open: (nic, spy) => closeLater(nic.open(spy({ via: 'miniport' }))).querySync(oid),
  'rss.configure': (nic, spy) => nic.rss.configure(spy({ enabled: true, hashTypes: ['ipv4'] })),
  'rss.move': (nic, spy) => nic.rss.move(spy([{ index: 0, to: { group: 0, number: 1 } }])),
};

const thrown = new Error('from a trap');

/** What a trap does, and how the call may then fail. It may also give what it gives undisturbed. */
const INTRUSIONS = {
  closes: [(nic) => nic.close(), (error) => error.code === 'ERR_CLOSED'],
  halts: [(nic) => nic.halt(), (error) => /^ERR_ADAPTER_(GONE|NOT_FOUND)$/.test(error.code)],
  'makes calls of its own on': [
    (nic) => {
      assert.deepEqual(nic.requestSync({ ...echo(9), path: 'synchronous' }).data, words(9));
      assert.deepEqual(nic.methodSync('OID_LAB_DEFERRED_ECHO', words(8)), words(8));
    },
    () => false,
  ],
  'throws, and spares': [
    () => {
      throw thrown;
    },
    (error, nic) => error === thrown && nic.querySync(oid) === 0n,
  ],
};

const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;

contract('script inside a call', () => {
  for (const [intrusion, [intrude, mayFailWith]] of Object.entries(INTRUSIONS)) {
    it(`${intrusion} the adapter at each access to any argument, and leaves no timer`, async () => {
      await null; // Mocha sets its own timer first.
      const idleTimers = timers();
      for (const [name, call] of Object.entries(CALLS)) {
        let accesses = 0;
        const expected = await call(open(), (value) => spied(value, () => accesses++));
        assert.ok(accesses > 0);
        for (let moment = 0; moment < accesses; moment++) {
          const nic = open();
          let count = 0;
          const spy = (value) => spied(value, () => count++ === moment && intrude(nic));
          const [{ value, reason }] = await Promise.allSettled([(async () => call(nic, spy))()]);
          const where = `${name}, access ${moment}`;
          if (reason) assert.ok(mayFailWith(reason, nic), `${where}: ${reason.stack}`);
          else assert.deepEqual(value, expected, where);
          nic.close();
          assert.ok(timers() <= idleTimers, `${where} left a timer`);
        }
      }
    });
  }

  it('cannot make an array endless with a getter that adds to it', async () => {
    const growing = (element) => {
      const list = [];
      const grow = () => {
        assert.ok(list.length < 100, 'the list is read without end');
        return Object.defineProperty(list, list.length, { get: () => (grow(), element) });
      };
      return grow();
    };
    const nic = open();
    assert.equal(encode('OID_802_3_MULTICAST_LIST', growing('01:00:5e:00:00:01')).toString('hex'), '01005e000001');
    assert.deepEqual(encode('OID_GEN_CURRENT_PACKET_FILTER', growing('directed')), words(1));
    assert.equal(nic.batchSync(growing({ oid })).length, 1);
    assert.deepEqual((await nic.rss.configure({ enabled: true, hashTypes: growing('ipv4') })).hashTypes, ['ipv4']);
    assert.equal((await nic.rss.move(growing({ index: 0, to: 1 }))).length, 1);
    assert.equal(closeLater(openSimulator({ processorGroups: growing(2) })).info.processors.length, 2);
  });

  it("closes the adapter from an abort listener, before the library's own or after it", async () => {
    for (const first of [true, false]) {
      const nic = open();
      const controller = new AbortController();
      const listen = () => controller.signal.addEventListener('abort', () => nic.close());
      nic.inject({ oid, delayMs: HELD_MS });
      if (first) listen();
      const held = nic.query(oid, { path: 'direct', signal: controller.signal });
      if (!first) listen();
      controller.abort();
      await assert.rejects(held, first ? { code: 'ERR_CLOSED' } : { name: 'AbortError' });
    }
  });

  it('makes blocking calls from a listener, which sees each indication once and in order', async () => {
    const nic = open();
    const seen = [];
    await new Promise((resolve) => {
      nic.on('indication', ({ data }) => {
        if (seen.push(data[0]) === 5) return resolve();
        assert.deepEqual(nic.methodSync('OID_LAB_DEFERRED_ECHO', Buffer.of(seen.length)), Buffer.of(seen.length));
      });
      nic.methodSync('OID_LAB_DEFERRED_ECHO', Buffer.of(0));
    });
    assert.deepEqual(seen, [0, 1, 2, 3, 4]);
  });

  it("cannot free a prepared request's memory by detaching it, even while its IOCTL is in flight", async () => {
    const nic = open();
    const prepared = nic.prepare({ oid, path: 'direct', timeoutMs: 1 });
    nic.inject({ oid, delayMs: HELD_MS });
    assert.throws(() => prepared.run(), { code: 'ERR_TIMEOUT' });
    // Node will not transfer an addon's buffer, but a byte stream detaches anything.
    new ReadableStream({ type: 'bytes', start: (stream) => stream.enqueue(prepared.data) });
    assert.equal(prepared.data.length, 0);
    assert.throws(() => prepared.run(), /detached|in use/);
    assert.equal(await nic.query(oid, { path: 'regular' }), 0n);
  });

  it('cannot disturb later calls by detaching what a call gave', async () => {
    const nic = open();
    for (const length of [4, 1 << 16]) {
      const input = Buffer.alloc(length, 7);
      const results = [
        nic.methodSync('OID_LAB_ECHO', input),
        await nic.method('OID_LAB_ECHO', input),
        nic.requestSync({ ...echo(0), input }).data,
      ];
      // A small Buffer lies in Node's own pool, which since Node 26 is a little larger than Buffer.poolSize.
      const poolSize = Buffer.allocUnsafe(1).buffer.byteLength;
      for (const { buffer } of results) if (buffer.byteLength !== poolSize) detach(buffer);
      assert.deepEqual(nic.methodSync('OID_LAB_ECHO', input), input);
    }
  });

  it('refuses a view whose buffer has shrunk from under it, rather than send nothing', () => {
    const input = new Uint8Array(new ArrayBuffer(8, { maxByteLength: 8 }), 0, 8);
    input.buffer.resize(4);
    assert.throws(() => open().requestSync({ ...echo(0), input }), TypeError);
  });
});
