// The stand-in cards, and NDIS's part in RSS. Requests are raw, so that no guard of the library is in the way.
'use strict';

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { decode, encode, openSimulator } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');
const { Machine } = require('../../dist/simulator/machine');
const { closeLater, contract, cpu, fixture } = require('../contract/support');
const { RSS_READINGS, label, readCard } = require('./readings');

const TABLE = 'OID_GEN_RECEIVE_SCALE_PARAMETERS';
const PARAMETERS = 'OID_GEN_RECEIVE_SCALE_PARAMETERS_V2';
const MOVE = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';
const KEY = Buffer.alloc(40, 7);

const plug = (card, options) => closeLater(openSimulator({ card, unsafe: true, ...options }));

function move(from, ...moves) {
  const entries = moves.map(([index, to]) => ({ indirectionTableIndex: index, targetProcessorNumber: cpu(to) }));
  const input = encode(MOVE, { entries });
  return { type: 'method', oid: MOVE, input, outputLength: input.length, processor: cpu(from) };
}

function setTable(numbers, others) {
  const value = { flags: [], hashInformation: ['toeplitz', 'ipv4'], hashSecretKey: KEY, ...others };
  const input = encode(TABLE, { ...value, indirectionTable: numbers.map((number) => cpu(number)) });
  return { type: 'set', oid: TABLE, input };
}

const numbersOf = (table) => table.map(({ number }) => number);

const PROVOCATIONS = [
  ['ShortBuffer', 'a short query', { type: 'query', oid: 'OID_GEN_INTERRUPT_MODERATION', outputLength: 11 }],
  ['MoveOutsideTable', 'the index after the last', move(0, [128, 1])],
  ['MoveOutsideTable', 'the index of the default processor', move(0, [0xffff, 1])],
  ['MoveOutsideTable', 'the index of the primary processor', move(0, [0xfffe, 1])],
  ['TooManyMoves', '129 moves', move(0, ...Array(129).fill([0, 0]))],
  ['MoveOutsideRssSet', 'a target that is no RSS processor', move(0, [0, 8])],
  ['MoveOutsideRssSet', 'the same in a table that NDIS converts', setTable([0, 8])],
  ['MoveFromWrongProcessor', 'a move from another processor', move(1, [0, 2])],
  [
    'PageableCodeAtDispatchLevel',
    'a multicast list on the synchronous path',
    { type: 'set', oid: 'OID_802_3_MULTICAST_LIST', input: Buffer.from('01005e000002', 'hex'), path: 'synchronous' },
  ],
];

contract('a stand-in card', () => {
  for (const card of ['rssv1', 'rssv2']) {
    it(`${card} is somebody else's hardware, with RSS as the stack left it`, () => {
      const nic = plug(card, { queues: 3 });
      assert.deepEqual([nic.info.name, nic.info.virtual, nic.via], [`sim:${card}`, false, 'protocol']);
      const { enabled, table } = readCard(nic);
      assert.deepEqual([enabled, table.length, numbersOf(table).slice(0, 4)], [true, 128, [0, 1, 2, 0]]);
      assert.equal(readCard(plug(card, { stack: false })).sets, 0);
      assert.throws(() => nic.open({ via: 'miniport' }), { code: 'ERR_NOT_VIRTUAL' });
    });

    it(`${card} lives through every change of state`, () => {
      const nic = plug(card);
      for (const change of ['pause', 'restart', 'reset', 'sleep', 'wake']) nic[change]();
      assert.equal(readCard(nic).enabled, true);
      nic.shutdown();
      assert.deepEqual([nic.state, nic.stop], ['off', undefined]);
    });
  }

  it('takes only offload parameters of its own length, and NDIS learns what they changed', () => {
    const oid = 'OID_TCP_OFFLOAD_PARAMETERS';
    for (const [card, wanted] of Object.entries({ rssv1: [28], rssv2: [26, 28, 32] })) {
      const nic = plug(card);
      const checksum = () => nic.querySync('OID_TCP_OFFLOAD_CURRENT_CONFIG').checksum;
      const before = checksum();
      // TCP over IPv4: transmit only.
      const input = (length) => Buffer.concat([Buffer.from([0x80, 3, length, 0, 0, 2])], length);
      const taken = [20, 26, 28, 32].filter((length) => nic.requestSync({ type: 'set', oid, input: input(length) }).ok);
      assert.deepEqual(taken, wanted);
      assert.deepEqual(checksum(), { ...before, ipv4Receive: { ...before.ipv4Receive, tcpChecksum: 'notSupported' } });
    }
  });

  for (const [rule, what, request] of PROVOCATIONS) {
    it(`rssv2 stops on ${what}, and rssv1 does not`, async () => {
      const [old, nic, bystander] = [plug('rssv1'), plug('rssv2'), plug('rssv2')];
      assert.equal((await old.request(request)).ok, false);
      await assert.rejects(nic.request(request), { code: 'ERR_DRIVER_STOPPED', rule, oid: request.oid });
      assert.deepEqual([nic.stop.rule, nic.state], [rule, 'halted']);
      await assert.rejects(nic.query('OID_GEN_VENDOR_ID'), { code: 'ERR_ADAPTER_GONE' });
      assert.deepEqual([old.stop, bystander.stop, readCard(bystander).enabled], [undefined, undefined, true]);
    });
  }

  it('rssv2 takes the nearest request that is no provocation', () => {
    const nic = plug('rssv2');
    const requests = [
      { ...PROVOCATIONS[0][2], outputLength: 12 },
      move(7, [127, 1]),
      move(0, ...Array(128).fill([0, 0])),
    ];
    const before = readCard(nic).synchronousMoves;
    assert.ok(nic.batchSync(requests).every(({ ok }) => ok));
    assert.deepEqual([readCard(nic).table[127], readCard(nic).synchronousMoves - before], [cpu(1), 2]);
  });

  it('rssv2 never frees a queue, and stops when a processor gives its own away twice', () => {
    const gathered = () => {
      const nic = plug('rssv2', { queues: 3 });
      assert.ok(nic.requestSync(setTable([0, 0, 0, 0])).ok);
      return nic;
    };
    assert.ok(gathered().requestSync(move(0, [0, 1], [1, 2])).ok);
    const nic = gathered();
    assert.ok(nic.requestSync(move(0, [0, 5], [1, 5])).ok);
    assert.throws(() => nic.requestSync(move(0, [2, 6])), { rule: 'MoveWithoutQueue' });
  });

  it('rssv2 stops on a move to the last processor that *RssMaxProcNumber allows', () => {
    const hardware = { processorGroups: [8], driver: 'rssv2', stack: true, settings: { '*RssMaxProcNumber': 3 } };
    const nic = closeLater(new Adapter(closeLater(new Machine(hardware)).connect('protocol', true)));
    assert.deepEqual(numbersOf(nic.info.rssProcessors), [0, 1, 2, 3]);
    assert.ok(nic.requestSync(move(0, [0, 2])).ok);
    assert.throws(() => nic.requestSync(move(2, [0, 3])), { rule: 'MoveToLastProcessor' });
  });

  it('rssv2 refuses a set without a key, even one that turns RSS off', () => {
    const nic = plug('rssv2');
    const off = (hashSecretKey) => encode(PARAMETERS, { flags: [], hashInformation: [], hashSecretKey });
    const statuses = [Buffer.alloc(0), KEY].map(
      (key) => nic.requestSync({ type: 'set', oid: PARAMETERS, input: off(key) }).status,
    );
    assert.deepEqual(statuses, ['NDIS_STATUS_INVALID_LENGTH', 'NDIS_STATUS_SUCCESS']);
  });

  it('reports its stop to every way of calling', async () => {
    const request = move(1, [0, 2]);
    const ways = [
      (nic) => nic.requestSync(request),
      (nic) => nic.batch([{ oid: 'OID_GEN_VENDOR_ID' }, request, { oid: 'OID_GEN_VENDOR_ID' }]),
      (nic) => nic.prepare(request).run(),
      (nic) => closeLater(nic.open({ unsafe: true })).request(request),
      (nic) => nic.method(MOVE, decode(MOVE, request.input), { processor: cpu(1) }),
    ];
    for (const way of ways) {
      await assert.rejects(async () => way(plug('rssv2')), { code: 'ERR_DRIVER_STOPPED', oid: MOVE });
    }
  });

  it('would not start with a setting out of its range, and says so', () => {
    const hardware = { processorGroups: [1], driver: 'rssv1', settings: { '*JumboPacket': 100 } };
    assert.throws(() => new Machine(hardware), /would not start the adapter/);
  });

  if (fixture.inProcess) {
    it('can be open 255 times, and the limit names itself', () => {
      const open = [];
      assert.throws(() => Array.from({ length: 256 }, () => open.push(plug('rssv1'))), /255 simulators open/);
      open.pop().close();
      assert.equal(plug('rssv1').state, 'running');
    });
  }

  it('refuses wrong options', () => {
    const cases = [
      [{ card: 'rssv3' }, /card must be one of 'rssv1', 'rssv2'/],
      [{ queues: 4 }, /queues is an option of a stand-in card/],
      [{ stack: false }, /stack is an option of a stand-in card/],
      [{ card: 'rssv1', queues: 129 }, /queues must be an integer from 1 to 128/],
      [{ card: 'rssv1', stack: 1 }, /stack must be true or false/],
      [{ card: 'rssv1', via: 'miniport' }, /Only the virtual adapter has the miniport route/],
      [{ ndis: { rssMove: 'ignored' } }, /unknown option 'rssMove'.*rssMoves/],
      [{ ndis: { synchronous: 'regular' } }, /ndis.synchronous must be one of 'any', 'documented'/],
    ];
    for (const [options, message] of cases) assert.throws(() => openSimulator(options), message);
  });
});

contract("NDIS's RSS record", () => {
  /** The table's first entries, or how the record's absence shows. */
  function told(nic, type) {
    const { ok, data } = nic.requestSync({ type, oid: TABLE, outputLength: 1024 });
    if (!ok) return 'unsupported';
    if (data.length === 0) return 'empty';
    const { flags, indirectionTable } = decode(TABLE, data);
    return flags.includes('disableRss') && indirectionTable.length === 0
      ? 'disabled'
      : numbersOf(indirectionTable.slice(0, 2)).join();
  }
  const views = (nic) => [told(nic, 'query'), told(nic, 'statistics')];

  for (const ndis of RSS_READINGS) {
    it(`follows the reading ${label(ndis)}`, () => {
      const ofStack = (view) => (view === 'adapter' ? '0,1' : ndis.rssUnset);
      for (const card of ['rssv1', 'rssv2']) {
        assert.deepEqual(views(plug(card, { ndis, stack: false })), [ndis.rssUnset, ndis.rssUnset]);
        const nic = plug(card, { ndis });
        assert.deepEqual(views(nic), [ofStack(ndis.rssQuery), ofStack(ndis.rssStatistics)]);
        assert.ok(nic.requestSync(setTable([3, 4])).ok);
        assert.deepEqual(views(nic), ['3,4', '3,4']);
        if (card === 'rssv1') continue;
        assert.ok(nic.requestSync(move(3, [0, 5])).ok);
        assert.equal(told(nic, 'query'), ndis.rssMoves === 'recorded' ? '5,4' : '3,4');
        assert.deepEqual(nic.querySync(PARAMETERS).hashSecretKey, KEY);
        // Even a record that lags must not make NDIS move an entry from where it no longer is.
        assert.ok(nic.requestSync(setTable([3, 6])).ok);
        assert.deepEqual(numbersOf(readCard(nic).table), [3, 6]);
      }
    });
  }

  it('keeps what a set leaves unchanged, and nothing of a set that fails', () => {
    for (const nic of [plug('rssv1', { queues: 2 }), plug('rssv2', { queues: 2 })]) {
      const { key, hashInformation } = readCard(nic);
      assert.ok(nic.requestSync(setTable([2, 3], { flags: ['hashKeyUnchanged', 'hashInfoUnchanged'] })).ok);
      assert.equal(nic.requestSync(setTable([1, 2, 3, 4])).ok, false);
      assert.equal(nic.requestSync({ ...setTable([1, 2]), input: setTable([1, 2]).input.subarray(0, 44) }).ok, false);
      const card = readCard(nic);
      assert.deepEqual([card.key, card.hashInformation, numbersOf(card.table)], [key, hashInformation, [2, 3]]);
      assert.deepEqual([nic.querySync(TABLE).hashSecretKey, told(nic, 'query')], [key, '2,3']);
    }
  });
});

contract("NDIS's conversion of an RSSv1 set", () => {
  // Under Wine every machine has eight processors.
  const PROCESSORS = fixture.inProcess ? 24 : 8;
  const tables = (queues) =>
    fc
      .tuple(
        fc.uniqueArray(fc.nat(PROCESSORS - 1), { minLength: 1, maxLength: queues }),
        fc.nat(7).chain((power) => fc.array(fc.nat(), { minLength: 2 ** power, maxLength: 2 ** power })),
      )
      .map(([used, picks]) => picks.map((pick) => used[pick % used.length]));
  const histories = fc
    .constantFrom(1, 2, 3, 8, 16)
    .chain((queues) =>
      fc.tuple(fc.constant(queues), fc.array(fc.option(tables(queues), { freq: 6 }), { maxLength: 6 })),
    );

  /** Null turns RSS off. */
  function follows(nic, steps, read) {
    try {
      for (const numbers of steps) {
        const { status } = nic.requestSync(numbers ? setTable(numbers) : setTable([], { flags: ['disableRss'] }));
        const { enabled, table, key } = read(nic);
        assert.deepEqual([status, enabled], ['NDIS_STATUS_SUCCESS', numbers !== null]);
        if (numbers) assert.deepEqual([numbersOf(table), key], [numbers, KEY]);
      }
    } finally {
      nic.close();
    }
  }

  it('takes rssv2 from any table to any other within its queues', () => {
    const check = ([queues, steps], stack) =>
      follows(plug('rssv2', { queues, stack, processorGroups: [PROCESSORS] }), steps, readCard);
    fc.assert(fc.property(histories, fc.boolean(), check), { seed: 1, numRuns: 60 });
  });

  it('does the same for the virtual adapter, which checks more', () => {
    const read = (nic) => {
      const { flags, indirectionTable, hashSecretKey } = nic.querySync(TABLE);
      return { enabled: !flags.includes('disableRss'), table: indirectionTable, key: hashSecretKey };
    };
    const check = ([, steps]) => follows(plug(undefined, { processorGroups: [PROCESSORS] }), steps, read);
    fc.assert(fc.property(histories, check), { seed: 2, numRuns: 60 });
  });

  it('waits for a miniport that pends, can be cancelled, and passes on its refusal', async () => {
    const nic = plug();
    nic.inject({ oid: PARAMETERS, delayMs: 5, times: 2 });
    assert.ok((await nic.request(setTable([1, 2]))).ok);
    nic.inject({ oid: PARAMETERS, delayMs: 10_000 });
    await assert.rejects(nic.request({ ...setTable([3, 4]), timeoutMs: 200 }), { code: 'ERR_TIMEOUT' });
    assert.deepEqual(numbersOf((await nic.query(TABLE)).indirectionTable), [1, 2]);
    nic.inject({ oid: PARAMETERS, status: 'NDIS_STATUS_RESOURCES' });
    assert.equal((await nic.request(setTable([3, 4]))).status, 'NDIS_STATUS_RESOURCES');
  });

  it('fails when a miniport leaves a move pending', async () => {
    const nic = plug();
    nic.inject({ oid: MOVE, status: 'NDIS_STATUS_SUCCESS' });
    assert.equal((await nic.request(setTable([1, 2]))).status, 'NDIS_STATUS_FAILURE');
  });
});
