// Intercepts an OID of another thread's or process's adapter, and dies when it is handed a request.
'use strict';

const { isMainThread } = require('node:worker_threads');
const { Adapter } = require('../../dist/adapter/adapter');
const { connect } = require('../../dist/routes/driver/connect');
const { HELD_MS, fixture } = require('./support');

const [guid, oid] = process.argv.slice(2);
const nic = new Adapter(connect((name) => fixture.binding.openSimulated(name, 0), 'miniport', { guid, name: 'sim' }));
const die = () => (isMainThread ? process.kill(process.pid, 'SIGKILL') : process.exit());
nic.intercept(oid, die, { timeoutMs: HELD_MS });
setTimeout(die, 60_000);
