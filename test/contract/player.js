// A worker that intercepts an OID of an adapter that another thread has made, and never answers.
'use strict';

const { parentPort, workerData } = require('node:worker_threads');
const { Adapter } = require('../../dist/adapter/adapter');
const { connect } = require('../../dist/routes/driver/connect');
const { fixture } = require('./support');

const opener = (name) => fixture.binding.openSimulated(name, 0);
const nic = new Adapter(connect(opener, 'miniport', { guid: workerData.guid, name: 'sim' }));
nic.intercept(workerData.oid, () => new Promise(() => parentPort.postMessage('held')), { timeoutMs: 10_000 });
parentPort.on('message', () => nic.close()).postMessage('ready');
