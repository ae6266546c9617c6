// The set-up worker, on a machine with one card that is up, one that is down, a tunnel, and the simulator's drivers.
'use strict';
const { openSimulator } = require('../..');
const { loadBinding, setBinding } = require('../../dist/ioctl/addon');
const { fakeWindows, row } = require('../discovery/fake-windows');

const sim = openSimulator();
const rows = [row(200, 'Up'), row(201, 'Down', { operStatus: 2 }), row(202, 'Tunnel', { mac: Buffer.alloc(0) })];
fakeWindows({ rows, simulator: loadBinding(), errors: { NdisOidMiniport: 2 } });
setBinding({ ...loadBinding(), setup: () => ({ readRegistry: (...args) => [sim.info.guid, ...args] }) });

require('../../dist/setup/worker');
