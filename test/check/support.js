// Gives every simulated adapter a defect, whoever opens it, so that a repeat command meets the same one.
'use strict';

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { encode, oidInfo, statusInfo } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');
const { Machine } = require('../../dist/simulator/machine');

const { connect } = Machine.prototype;

/** A defect takes the real transport and an unsafe handle, and may return another transport. */
async function withDefect(defect, body) {
  Machine.prototype.connect = function (via, unsafe) {
    const transport = connect.call(this, via, unsafe);
    const handle = new Adapter(connect.call(this, 'miniport', true));
    try {
      return defect(transport, handle) ?? transport;
    } finally {
      handle.close();
    }
  };
  try {
    return await body();
  } finally {
    Machine.prototype.connect = connect;
  }
}

const code = (status) => statusInfo(status).code;

const injected = (fault) => (_, nic) => nic.inject({ times: Infinity, ...fault });

/** The adapter always answers with its first value, changed. */
const answersWith = (oid, change) => (transport, nic) =>
  injected({ oid, data: encode(oid, change(nic.querySync(oid)), 'query') })(transport, nic);

/** The same, changed in its bytes. */
const answersBytes = (oid, change) => (transport, nic) => {
  const { data } = nic.requestSync({ oid });
  change(data);
  injected({ oid, data })(transport, nic);
};

/** For one OID or, if that is undefined, all: `before` may return changes to a request, `after` to its answer. */
const intercepted =
  (oid, { before = () => {}, after = () => {}, info, via }) =>
  (transport) => {
    const wanted = oidInfo(oid ?? -1)?.code ?? oid;
    const applies = (message) => wanted === undefined || message.oid === wanted;
    const context = { transport, inFlight: 0 };
    const outgoing = (messages) => messages.map((m) => (applies(m) ? { ...m, ...before(m, context) } : m));
    const incoming = (messages, answers) =>
      answers.map((answer, i) =>
        applies(messages[i]) ? { ...answer, ...after(answer, messages[i], context) } : answer,
      );
    return {
      via: via ?? transport.via,
      info: { ...transport.info, ...info },
      events: transport.events,
      async send(messages, deadline) {
        context.inFlight++;
        try {
          return incoming(messages, await transport.send(outgoing(messages), deadline));
        } finally {
          context.inFlight--;
        }
      },
      sendSync: (messages, timeoutMs) => incoming(messages, transport.sendSync(outgoing(messages), timeoutMs)),
      close: () => transport.close(),
    };
  };

const edited = (oid, after) => intercepted(oid, { after });

const all =
  (...defects) =>
  (transport, nic) =>
    defects.reduce((inner, defect) => defect(inner, nic) ?? inner, transport);

/** All that a writing rule could leave behind. */
async function settingsOf(nic) {
  const oids = [
    'OID_GEN_INTERRUPT_MODERATION',
    'OID_GEN_LINK_STATE',
    'OID_GEN_CURRENT_PACKET_FILTER',
    'OID_LAB_REGISTER',
  ];
  const values = await Promise.all([...oids, 'OID_GEN_VENDOR_ID'].map((oid) => nic.query(oid, { path: 'regular' })));
  return [await nic.rss.get(), (await nic.query('OID_LAB_STATE')).primaryProcessor, ...values];
}

const idsThat = (outcome, { results }) => results.filter((result) => result.outcome === outcome).map(({ id }) => id);

/** A folder that exists while the calling suite runs. */
function scratchFolder() {
  const folder = {};
  before(() => (folder.path = fs.mkdtempSync(path.join(os.tmpdir(), 'ndis-oid-check-'))));
  after(() => fs.rmSync(folder.path, { recursive: true }));
  return folder;
}

module.exports = {
  all,
  answersBytes,
  answersWith,
  code,
  edited,
  idsThat,
  injected,
  intercepted,
  scratchFolder,
  settingsOf,
  withDefect,
};
