'use strict';

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { dump, encode, oidInfo, statusInfo } = require('../..');
const { Adapter } = require('../../dist/adapter/adapter');

/** Made by the first release. It is never made again or edited: every later release has to open it as it is. */
const VERSION_1 = path.join(__dirname, '..', 'fixtures', 'snapshot-v1.json');

const INFO = {
  name: 'Uplink of lab-pc-7',
  guid: '{0A1B2C3D-4E5F-6A7B-8C9D-A0B1C2D3E4F5}',
  index: 7,
  mac: 'a4:bb:6d:11:22:33',
  virtual: false,
  processors: [{ group: 0, number: 0 }],
  rssProcessors: [],
};

const codeOf = (oid) => oidInfo(oid)?.code ?? Number(oid);
const entryOf = (snapshot, oid) => snapshot.oids.find(({ code }) => code === codeOf(oid));
const version1 = () => JSON.parse(fs.readFileSync(VERSION_1, 'utf8'));

function answerOf(status, output = Buffer.alloc(0), claims = {}) {
  const statusCode = statusInfo(status).code;
  return { statusCode, output, bytesRead: 0, bytesWritten: output.length, bytesNeeded: 0, ...claims };
}

/**
 * Somebody's card. `answers` has, by OID, a value, its bytes, or a function from the message and deadline to an
 * answer. `nic.asked` lists the OIDs that it was sent.
 */
function card(answers = {}, { via = 'protocol', ...info } = {}) {
  const byCode = new Map(Object.entries(answers).map(([oid, answer]) => [codeOf(oid), answer]));
  const asked = [];
  async function send([message], deadline) {
    asked.push(message.oid);
    const given = byCode.get(message.oid);
    if (given === undefined) return [answerOf('NOT_SUPPORTED')];
    if (typeof given === 'function') return [await given(message, deadline)];
    const bytes = Buffer.isBuffer(given) ? given : encode(message.oid, given, 'query');
    const fits = bytes.length <= message.outputLength;
    return [fits ? answerOf('SUCCESS', bytes) : answerOf('BUFFER_TOO_SHORT', undefined, { bytesNeeded: bytes.length })];
  }
  return Object.assign(new Adapter({ via, info: { ...INFO, ...info }, send, close() {} }), { asked });
}

const dumpCard = (answers, options) => dump(card(answers), options);

/** Gives a function from a name, and perhaps content, to a file in a folder that is new for each test. */
function scratchFiles() {
  let folder;
  beforeEach(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ndis-oid-snapshot-'))));
  afterEach(() => fs.rmSync(folder, { recursive: true }));
  return (name, content) => {
    if (content !== undefined) fs.writeFileSync(path.join(folder, name), content);
    return path.join(folder, name);
  };
}

module.exports = { INFO, VERSION_1, answerOf, card, codeOf, dumpCard, entryOf, scratchFiles, version1 };
