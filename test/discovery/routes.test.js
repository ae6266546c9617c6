'use strict';

const assert = require('node:assert/strict');
const { listAdapters, open, openSimulator } = require('../../dist');
const { setBinding } = require('../../dist/ioctl/addon');
const { parseGuid } = require('../../dist/support/guid');
const { fakeWindows, row } = require('./fake-windows');

describe('choosing a route', () => {
  let simulator, sim, rows;

  function via(adapter, options) {
    const nic = open(adapter, options);
    nic.close();
    return nic.via;
  }

  function listed() {
    return listAdapters().find(({ guid }) => guid === sim.info.guid);
  }

  before(() => {
    simulator = require('../contract/fixture').binding;
    setBinding(simulator);
    sim = openSimulator();
    rows = [row(200, 'Ethernet'), row(201, 'Lab', { guid: parseGuid(sim.info.guid) })];
  });

  after(() => {
    sim.close();
    setBinding();
  });

  it('prefers the miniport for the virtual adapter, then the protocol, then the system', () => {
    for (const [errors, routes] of [
      [{}, ['miniport', 'protocol', 'system']],
      [{ NdisOidMiniport: 2 }, ['protocol', 'system']],
      [{ NdisOid: 2 }, ['miniport', 'system']],
      [{ NdisOid: 5, NdisOidMiniport: 5 }, ['system']],
    ]) {
      fakeWindows({ rows, simulator, errors });
      assert.deepEqual(listed().routes, routes);
      assert.equal(via('Lab'), routes[0]);
      for (const route of routes) assert.equal(via('Lab', { via: route }), route);
    }
  });

  it('reaches the adapter that was named', () => {
    fakeWindows({ rows, simulator });
    sim.setSync('OID_LAB_REGISTER', 77n);
    const nic = open('lab');
    assert.deepEqual([nic.info.name, nic.querySync('OID_LAB_REGISTER')], ['Lab', 77n]);
    nic.close();
  });

  it('lists an adapter that only the drivers know', () => {
    fakeWindows({ rows: [], simulator });
    const { name, mac, virtual, routes } = listed();
    assert.deepEqual([name, mac, virtual, routes], [sim.info.guid, sim.info.mac, true, ['miniport', 'protocol']]);
    assert.equal(via(mac), 'miniport');
  });

  it('never takes another route than the one asked for', () => {
    fakeWindows({ rows, simulator });
    const code = 'ERR_ADAPTER_NOT_FOUND';
    assert.throws(() => open('Ethernet', { via: 'protocol' }), { code, message: /not bound/ });
    assert.throws(() => open('Ethernet', { via: 'miniport' }), { code, message: /only the virtual adapter/ });
    fakeWindows({ rows, simulator, errors: { NdisOid: 2, NdisOidMiniport: 5 } });
    assert.throws(() => open('Lab', { via: 'protocol' }), { code: 'ERR_DRIVER_NOT_INSTALLED' });
    assert.throws(() => open('Lab', { via: 'miniport' }), { code: 'ERR_ACCESS_DENIED' });
  });

  it('tells a write on the system route what stands between it and the driver', () => {
    for (const [errors, adapter, message] of [
      [{ NdisOid: 5 }, 'Ethernet', /elevated prompt/],
      [{}, 'Ethernet', /not bound/],
      [{}, 'Lab', /via: 'miniport'/],
    ]) {
      fakeWindows({ rows, simulator, errors });
      const nic = open(adapter, { via: 'system' });
      assert.throws(() => nic.setSync('OID_LAB_REGISTER', 1n), { code: 'ERR_READ_ONLY', message });
    }
  });
});
