'use strict';

const assert = require('node:assert/strict');
const { listAdapters, open } = require('../../dist');
const { setBinding } = require('../../dist/ioctl/addon');
const { fakeWindows, guidOf, row } = require('./fake-windows');

function indexOf(adapter) {
  const nic = open(adapter);
  nic.close();
  return nic.info.index;
}

describe('finding adapters', () => {
  afterEach(() => setBinding());

  it('lists adapters by index, without filter modules or the loopback, and sends them nothing', () => {
    const machine = fakeWindows({
      rows: [
        row(9, 'Cellular', { mac: Buffer.alloc(0), medium: 999, operStatus: 6 }),
        row(4, 'Ethernet'),
        row(5, 'Ethernet-QoS Packet Scheduler-0000', { filter: true }),
        row(1, 'Loopback Pseudo-Interface 1', { type: 24 }),
      ],
      errors: { [guidOf(9)]: 2 },
    });
    const [ethernet, cellular, ...others] = listAdapters();
    assert.deepEqual(ethernet, {
      name: 'Ethernet',
      description: 'Card model 4',
      guid: guidOf(4),
      index: 4,
      mac: '02:00:5e:10:ab:04',
      medium: '802_3',
      state: 'up',
      virtual: false,
      routes: ['system'],
    });
    assert.deepEqual([cellular.mac, cellular.medium, cellular.state, cellular.routes], [null, 999, 'notPresent', []]);
    assert.deepEqual(others, []);
    assert.deepEqual(machine, { openHandles: 0, ioctls: [] });
  });

  it('takes every spelling of an adapter', () => {
    fakeWindows({ rows: [row(4, 'Ethernet'), row(7, 'Ethernet 2'), row(8, 'Wi-Fi')] });
    const guids = [guidOf(7), guidOf(7).slice(1, -1)].flatMap((guid) => [guid, guid.toLowerCase()]);
    const prefixes = ['', '\\Device\\', '\\DEVICE\\', '\\Device\\NPF_', '\\Device\\Tcpip_', '\\\\.\\'];
    const spellings = [
      ...prefixes.flatMap((prefix) => guids.map((guid) => prefix + guid)),
      ...['Ethernet 2', 'ETHERNET 2', 'card model 7', 7, '7'],
      ...['02:00:5e:10:ab:07', '02-00-5E-10-AB-07', '0200.5e10.ab07', '02005E10AB07'],
    ];
    for (const spelling of spellings) assert.equal(indexOf(spelling), 7, spelling);
  });

  it('lists the candidates for an unknown name, and takes no part of a name for the whole', () => {
    fakeWindows({ rows: [row(4, 'Ethernet'), row(8, 'Wi-Fi')] });
    for (const unknown of ['Ether', guidOf(5), 5]) {
      assert.throws(() => open(unknown), {
        code: 'ERR_ADAPTER_NOT_FOUND',
        message: /-000000000004\} +4 {2}Ethernet \(Card model 4\)\n.*Wi-Fi/,
      });
    }
  });

  it('never guesses between adapters, and lets a GUID settle it', () => {
    const { mac } = row(4);
    fakeWindows({ rows: [row(4, 'Ethernet'), row(5, 'vEthernet', { mac }), row(6, '4'), row(7, guidOf(4))] });
    const ambiguous = (message) => ({ code: 'ERR_ADAPTER_AMBIGUOUS', message });
    assert.throws(() => open('02:00:5e:10:ab:04'), ambiguous(/GUID:\n.* Ethernet .*\n.* vEthernet .*$/));
    assert.throws(() => open('4'), ambiguous(/GUID:\n.* Ethernet .*\n.*Card model 6\)$/));
    assert.equal(indexOf(4), 4);
    assert.equal(indexOf(guidOf(4)), 4);
  });

  it('lists and finds any name as it is, and keeps control characters out of messages', () => {
    const names = ['以太网', 'a\nb: c', 'Caf\u00e9 \x1b[2J'];
    fakeWindows({ rows: names.map((name, index) => row(index + 1, name)) });
    assert.deepEqual(
      listAdapters().map(({ name }) => name),
      names,
    );
    assert.deepEqual(
      names.map((name) => indexOf(name.normalize('NFD'))),
      [1, 2, 3],
    );
    assert.throws(() => open('x\ny'), { message: /^.*'x\\ny'.*\n.*以太网.*\n.*a\\nb: c.*\n.*Café \\u001b\[2J.*$/ });
  });

  it('refuses bad arguments by name', () => {
    fakeWindows({ rows: [row(4, 'Ethernet')] });
    for (const adapter of [undefined, '', {}]) assert.throws(() => open(adapter), /^TypeError: adapter must/);
    assert.throws(() => open(-1), /^RangeError: adapter must/);
    assert.throws(() => open(4, { via: 'snapshot' }), /^TypeError: via must/);
    assert.throws(() => open(4, { usafe: true }), /^TypeError: .*'usafe'.*unsafe/);
  });

  it('reports an interface table that cannot be read', () => {
    setBinding({ openWindows: () => 2, listInterfaces: () => 8 });
    assert.throws(listAdapters, { code: 'ERR_SYSTEM', win32Error: 8 });
  });

  it('points to the simulator off Windows', () => {
    setBinding({});
    const expected = { code: 'ERR_UNSUPPORTED_PLATFORM', message: /only be reached on Windows.*openSimulator/ };
    assert.throws(listAdapters, expected);
    assert.throws(() => open('Ethernet'), expected);
  });
});
