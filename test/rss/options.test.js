'use strict';

const assert = require('node:assert/strict');
const { once } = require('node:events');
const { dump, encode, open, openSimulator, openSnapshot } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');
const { hashLines, stateLines } = require('../../dist/cli/output/rss');
const { setBinding } = require('../../dist/ioctl/addon');
const { Machine } = require('../../dist/simulator/machine');
const { intercepted } = require('../check/support');
const { cli } = require('../cli/run');
const { closeLater, contract, cpu, HELD_MS } = require('../contract/support');
const { fakeWindows, row } = require('../discovery/fake-windows');
const { label, RSS_READINGS } = require('../simulator/readings');
const { numbers, openCard } = require('./support');

const PARAMETERS = 'OID_GEN_RECEIVE_SCALE_PARAMETERS';
const FLOW = { source: '192.0.2.9', destination: '192.0.2.1' };
const CALLS = {
  get: (rss, options) => rss.get(options),
  hash: (rss, options) => rss.hash(FLOW, options),
  stackWarning: (rss, options) => rss.stackWarning(options),
  move: (rss, options) => rss.move([{ index: 0, to: 1 }], options),
  spread: (rss, options) => rss.spread([1], options),
  configure: (rss, options) => rss.configure({ enabled: true }, options),
};

contract('the options of an RSS call', () => {
  for (const [name, call] of Object.entries(CALLS)) {
    it(`${name} times out, aborts, and refuses a misspelt option, all without a change`, async () => {
      const nic = closeLater(openSimulator());
      const before = await nic.rss.get();
      await assert.rejects(call(nic.rss, { timeoutMS: 5 }), { name: 'TypeError', message: /timeoutMs/ });
      await assert.rejects(call(nic.rss, { timeoutMs: 0 }), RangeError);
      await assert.rejects(call(nic.rss, { signal: AbortSignal.abort() }), { name: 'AbortError' });
      nic.inject({ oid: PARAMETERS, delayMs: HELD_MS, times: 2 });
      await assert.rejects(call(nic.rss, { timeoutMs: 10 }), { code: 'ERR_TIMEOUT' });
      await assert.rejects(call(nic.rss, { signal: AbortSignal.timeout(10) }), { name: 'TimeoutError' });
      assert.deepEqual(await nic.rss.get(), before);
    });
  }

  it('count the wait for an earlier call, and a call that gave up never runs', async () => {
    const nic = closeLater(openSimulator());
    nic.inject({ oid: PARAMETERS, delayMs: HELD_MS });
    const stop = new AbortController();
    const first = nic.rss.get({ signal: stop.signal });
    await assert.rejects(nic.rss.spread([1], { timeoutMs: 5 }), { code: 'ERR_TIMEOUT' });
    stop.abort();
    await assert.rejects(first, { name: 'AbortError' });
    assert.equal((await nic.rss.get()).enabled, false);
  });

  it('take a method only for a change, and a port only for reading', async () => {
    const { rss } = closeLater(openSimulator());
    await assert.rejects(rss.spread([1], { method: 'tabel' }), /method must be one of/);
    await assert.rejects(rss.get({ method: 'table' }), TypeError);
    await assert.rejects(rss.spread([1], { port: 1 }), TypeError);
    await assert.rejects(rss.get({ port: -1 }), RangeError);
  });

  it('ask NDIS for the table of a port', async () => {
    const machine = closeLater(new Machine({ processorGroups: [8], driver: 'rssv1', stack: true }));
    const output = encode(PARAMETERS, {
      flags: [],
      hashInformation: ['toeplitz'],
      indirectionTable: [cpu(7)],
      hashSecretKey: Buffer.alloc(40),
    });
    const after = (_, { port }) => port === 3 && { statusCode: 0, output, bytesWritten: output.length };
    const { rss } = closeLater(new Adapter(intercepted(PARAMETERS, { after })(machine.connect('protocol', false))));
    assert.deepEqual([numbers(await rss.get({ port: 3 })), (await rss.get({ port: 0 })).table.length], [[7], 128]);
  });
});

contract('the state that get() returns', () => {
  it("is the caller's to change", async () => {
    const { rss } = closeLater(openSimulator());
    const [spoilt, kept] = [await rss.get(), structuredClone(await rss.get())];
    spoilt.key.fill(0);
    spoilt.table[0].number = spoilt.defaultProcessor.number = 9;
    spoilt.hashTypes.length = spoilt.supportedHashTypes.length = 0;
    assert.deepEqual(structuredClone(await rss.get()), kept);
  });
});

contract('the warning about TCP/IP', () => {
  it('comes once, with the first change of a handle that has not asked', async () => {
    const nic = closeLater(openSimulator({ card: 'rssv2', unsafe: true }));
    const listeners = process.listeners('warning');
    process.removeAllListeners('warning');
    try {
      const [[warning]] = await Promise.all([once(process, 'warning'), nic.rss.spread([1])]);
      assert.deepEqual([warning.code, warning.message], ['NDIS_OID_RSS_SHARED', await nic.rss.stackWarning()]);
      process.on('warning', assert.fail);
      await nic.rss.spread([2]);
      await new Promise(setImmediate);
    } finally {
      process.removeAllListeners('warning');
      for (const listener of listeners) process.on('warning', listener);
    }
  });

  it("follows from settings that are not ours, outlasts ours, and quotes the adapter's name", async () => {
    const machine = closeLater(
      new Machine({ processorGroups: [8], driver: 'rssv2', stack: true, ndis: RSS_READINGS[0] }),
    );
    const info = { name: "Lab* [1] o'clock\u2019; $x" };
    const { rss } = closeLater(new Adapter(intercepted(undefined, { info })(machine.connect('protocol', true))));
    const command =
      "Disable-NetAdapterBinding -Name 'Lab`* `[1`] o''clock\u2019\u2019; $x' -ComponentID ms_tcpip,ms_tcpip6";
    assert.ok((await rss.stackWarning()).endsWith(command));
    await rss.spread([1]);
    assert.ok((await rss.stackWarning()).endsWith(command));
  });
});

contract('RSS on the routes that only read', () => {
  afterEach(() => setBinding());

  it('is off with no table on the system route, however Windows says that there is no record', async () => {
    const capabilities = Buffer.from('880312000101004001000000040000008000', 'hex');
    const disabled = encode(PARAMETERS, {
      flags: ['disableRss'],
      hashInformation: [],
      indirectionTable: [],
      hashSecretKey: Buffer.alloc(0),
    });
    for (const none of [Buffer.alloc(0), disabled, 50, 87]) {
      const others = (oid) => (oid === 0x00010204 ? none : 50);
      const answer = ({ input }) => (input.readUInt32LE() === 0x00010203 ? capabilities : others(input.readUInt32LE()));
      fakeWindows({ rows: [row(4, 'Ethernet')], answer });
      const nic = closeLater(open('Ethernet'));
      for (const source of [nic, openSnapshot(await dump(nic))]) {
        const { version, enabled, table, defaultProcessor, queues } = await source.rss.get();
        assert.deepEqual([version, enabled, table, defaultProcessor, queues], [2, false, [], null, 4]);
      }
    }
  });

  // One reading for each view, with and without moves in the record, and with each answer for no record twice.
  for (const ndis of RSS_READINGS.filter((_, index) => index % 3 === Math.floor(index / 6))) {
    it(`is in a snapshot as it was live: ${label(ndis)}`, async () => {
      for (const nic of [await openCard('rssv2', { stack: false, ndis }), closeLater(openSimulator({ ndis }))]) {
        assert.deepEqual(await openSnapshot(await dump(nic)).rss.get(), await nic.rss.get());
        await nic.rss.spread([1, 2]);
        await nic.rss.move([{ index: 3, to: 4 }]);
        assert.deepEqual(await openSnapshot(await dump(nic)).rss.get(), await nic.rss.get());
      }
    });
  }

  it('keeps the key out of a redacted snapshot that has the memory of the protocol', async () => {
    const nic = await openCard('rssv2', { ndis: { rssMoves: 'ignored' } });
    await nic.rss.move([{ index: 3, to: 4 }]);
    const key = (await nic.rss.get()).key.toString('hex');
    assert.ok(!JSON.stringify(await dump(nic, { redact: true })).includes(key.slice(0, 16)));
  });
});

contract('ndis-oid rss', () => {
  it('steers a card by either method, and says how to unbind TCP/IP', async () => {
    for (const method of ['table', 'moves']) {
      const { status, json, stderr } = await cli(`rss sim:rssv2 spread 0 5 --method ${method} --unsafe --json`);
      assert.deepEqual([status, numbers(json.state).slice(0, 3)], [0, [0, 5, 0]]);
      assert.equal(stderr.match(/Disable-NetAdapterBinding -Name 'sim:rssv2'/g).length, 1);
    }
    assert.equal((await cli('rss sim spread')).stderr, '');
  });

  it('hashes the IPv4 peers of a dual-stack socket as IPv4', async () => {
    for (const destination of ['[::ffff:161.142.100.80]', '[::ffff:a18e:6450]', '161.142.100.80']) {
      const { stdout } = await cli(`rss sim hash tcp [::ffff:66.9.149.187]:2794 ${destination}:1766`);
      assert.match(stdout, /0x51CCC178 \(tcpIpv4\)/);
    }
  });

  it('shows the CPUs that RSS may use, and says when there is no table to hash into', async () => {
    const snapshot = await dump(closeLater(openSimulator({ card: 'rssv1' })));
    snapshot.adapter.rssProcessors = [0, 2, 4, 6].map((number) => cpu(number));
    const data = encode(PARAMETERS, {
      flags: [],
      hashInformation: ['toeplitz', 'ipv4'],
      indirectionTable: [],
      hashSecretKey: Buffer.alloc(0),
    });
    const entry = snapshot.oids.find(({ name }) => name === PARAMETERS);
    Object.assign(entry, { data: data.toString('hex'), value: undefined });
    const { rss, info } = openSnapshot(snapshot);
    const [state, terminal] = [await rss.get(), { paint: (_, text) => text }];
    assert.match(stateLines(state, info, terminal).join('\n'), /CPUs +0:0, 0:2, 0:4, 0:6 may be used/);
    assert.match(
      hashLines(await rss.hash(FLOW), state, terminal).join('\n'),
      /none: the adapter reports no table\nCPU +unknown$/,
    );
  });

  it('reads a port, and refuses options that the action does not take', async () => {
    assert.equal((await cli('rss sim:rssv1 --port 1 --json')).json.table.length, 128);
    assert.match((await cli('rss sim --vport 1')).stderr, /INVALID_PARAMETER/);
    for (const line of ['rss sim spread --port 1', 'rss sim --method table', 'rss sim spread --method x']) {
      assert.equal((await cli(line)).status, 2, line);
    }
  });
});
