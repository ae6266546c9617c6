// The library's side of comparisons that several sections make.
'use strict';

const { spawnSync } = require('node:child_process');
const path = require('node:path');

/** @typedef {import('./measure').Contender} Contender */

const VALUE = 0x1234_5678;
const REGISTER = /** @type {const} */ ({ oid: 'OID_LAB_REGISTER', path: 'synchronous', outputLength: 8 });

/**
 * Gives the register the value that every contender must read back.
 * @template {import('..').Adapter} T
 * @param {T} nic
 */
function primed(nic) {
  nic.setSync(REGISTER.oid, BigInt(VALUE));
  return nic;
}

/**
 * @param {import('..').Adapter} nic
 * @param {import('..').Request} request
 * @param {number} word What the data must start with.
 * @returns {(count: number) => number}
 */
function preparedQuery(nic, request, word) {
  const query = nic.prepare(request);
  const data = new DataView(query.data.buffer, query.data.byteOffset, 4);
  return (count) => {
    let right = 0;
    data.setUint32(0, 0);
    for (let i = 0; i < count; i++) if (query.run() === 0 && data.getUint32(0, true) === word) right++;
    return right;
  };
}

/**
 * @param {import('..').Adapter} nic
 * @param {import('..').BatchRequest} request
 * @param {number} word
 * @param {number} length
 * @returns {Contender}
 */
function batchOf(nic, request, word, length) {
  const requests = Array.from({ length }, () => request);
  return (count) => {
    let right = 0;
    for (let i = 0; i < count; i++) {
      const replies = nic.batchSync(requests);
      if (replies.length === length && replies.every(({ ok, data }) => ok && data.readUInt32LE() === word)) right++;
    }
    return right;
  };
}

/**
 * Runs Node in the project's root, and must see it print this.
 * @param {string[]} args
 * @param {RegExp} output
 * @returns {Contender}
 */
function nodeWith(args, output) {
  // Extra certificates slow every start of Node, which would flatter the ratios.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };
  return (count) =>
    Array.from({ length: count }, () =>
      spawnSync(process.execPath, args, { cwd: path.join(__dirname, '..'), encoding: 'utf8', env }),
    ).filter(({ status, stdout }) => status === 0 && output.test(stdout)).length;
}

module.exports = { batchOf, nodeWith, preparedQuery, primed, REGISTER, VALUE };
