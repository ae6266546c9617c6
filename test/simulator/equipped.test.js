// The parts of NDIS that only other people's miniports use, as test/drivers/equipped.c meets them.
'use strict';

const assert = require('node:assert/strict');
const { Adapter } = require('../../dist/adapter/adapter');
const { Machine } = require('../../dist/simulator/machine');
const { closeLater, contract, until } = require('../contract/support');

const [DIARY, RESET, REMOVE, DROP_PORT, TIMESTAMPS] = [1, 2, 3, 4, 5].map((number) => 0xff00e000 + number);

const ask = (nic, oid, options) => nic.requestSync({ type: 'query', oid, path: 'regular', ...options });

/** What has happened since it was last read, to this adapter and those before it. */
const diary = (nic) => ask(nic, DIARY).data.toString();

function plug() {
  const machine = closeLater(
    new Machine({ processorGroups: [1], driver: 'equipped', ndis: { queries: 'documented' } }),
  );
  const nic = closeLater(new Adapter(machine.connect('protocol', true)));
  return { machine, nic, start: diary(nic) };
}

contract("the simulator's NDIS, under a miniport that uses all of it", () => {
  it('adds the device, initializes, tells the power profile and restarts; and shuts down, halts and removes', () => {
    const { machine, nic, start } = plug();
    assert.match(start, /AIPR$/);
    assert.deepEqual(nic.querySync('OID_GEN_DRIVER_VERSION'), { major: 6, minor: 85 });
    assert.equal(machine.command('SHUTDOWN'), 'off');
    assert.throws(() => diary(nic), { code: 'ERR_ADAPTER_GONE' });
    assert.throws(() => machine.command('WAKE'), /cannot wake while it is off/);
    machine.command('HALT');
    assert.equal(plug().start, 'SHDAIPR');
  });

  it('answers from each structure of the hardware assists, and from what is indicated later', () => {
    const { nic } = plug();
    const number = (oid) => ask(nic, oid).data.readUInt32LE(8);
    const oids = ['RECEIVE_FILTER', 'NIC_SWITCH', 'SRIOV', 'QOS'].flatMap((kind) =>
      ['HARDWARE', 'CURRENT'].map((which) => `OID_${kind}_${which}_CAPABILITIES`),
    );
    assert.deepEqual(oids.map(number), [1, 2, 3, 4, 5, 6, 7, 8]);
    assert.equal(number('OID_RECEIVE_FILTER_GLOBAL_PARAMETERS'), 2);
    assert.equal(number('OID_GEN_HD_SPLIT_CURRENT_CONFIG'), 1);
    for (const oid of ['OID_RECEIVE_FILTER_ENUM_QUEUES', 'OID_NIC_SWITCH_ENUM_SWITCHES', 'OID_QOS_REMOTE_PARAMETERS']) {
      assert.doesNotThrow(() => nic.querySync(oid), oid);
    }
    assert.equal(ask(nic, 'OID_TIMESTAMP_CAPABILITY').status, 'NDIS_STATUS_NOT_SUPPORTED');
    ask(nic, TIMESTAMPS);
    assert.equal(number('OID_TIMESTAMP_CAPABILITY'), 9);
  });

  it('converts the power capabilities of NDIS 6.0, and repeats the size of any multicast list', () => {
    const { nic } = plug();
    assert.equal(nic.querySync('OID_PM_CURRENT_CAPABILITIES').minMagicPacketWakeUp, 'd3');
    assert.equal(nic.querySync('OID_802_3_MAXIMUM_LIST_SIZE'), 1000);
  });

  it('keeps the ports', () => {
    const { nic } = plug();
    const active = () => nic.querySync('OID_GEN_ENUMERATE_PORTS').ports.map(({ portNumber }) => portNumber);
    const speed = (port) => nic.querySync('OID_GEN_PORT_STATE', { port }).xmitLinkSpeed;
    assert.deepEqual(
      [active(), [0, 1, 2].map(speed)],
      [
        [1, 2],
        [1_000_000_000n, 100n, 101n],
      ],
    );
    assert.ok(ask(nic, DROP_PORT).ok);
    assert.deepEqual(active(), [2]);
    assert.throws(() => speed(1), { code: 'NDIS_STATUS_INVALID_PORT' });
  });

  it('says so when a restart fails, and stays paused', () => {
    const { machine } = plug();
    machine.command('PAUSE');
    assert.throws(() => machine.command('RESTART'), { code: 'ERR_INVALID_STATE', message: /NDIS_STATUS_RESOURCES/ });
    assert.equal(machine.command('STATE'), 'paused');
  });

  it('resets an adapter that asks, restores its filters, and removes one that asks', async () => {
    const { machine, nic } = plug();
    let seen = '';
    ask(nic, RESET);
    await until(() => (seen += diary(nic)) === 'Xsss');
    await until(() => ask(nic, DIARY).ok);
    // The removal can overtake the answer.
    await nic.request({ type: 'query', oid: REMOVE }).catch((error) => assert.equal(error.code, 'ERR_ADAPTER_GONE'));
    await until(() => machine.command('STATE') === 'halted');
  });
});
