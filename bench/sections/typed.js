// What the calls that scripts make cost, each beside the same request prepared.
'use strict';

const { encode, openSimulator } = require('../..');
const { definitionOf } = require('../../dist/oids');
const { primed, REGISTER, VALUE } = require('../contenders');
const { measure } = require('../measure');
const { ratioRow } = require('../rows');

/** @typedef {import('../measure').Contender} Contender */
/** @typedef {import('../..').Adapter} Adapter */

const BIG_VALUE = BigInt(VALUE);

/** What a report on an adapter reads: numbers, enumerations, flags, addresses, text and structures. */
const REPORTED = /** @type {const} */ ([
  'OID_GEN_LINK_STATE',
  'OID_GEN_STATISTICS',
  'OID_GEN_HARDWARE_STATUS',
  'OID_GEN_MAXIMUM_FRAME_SIZE',
  'OID_GEN_MAXIMUM_TOTAL_SIZE',
  'OID_GEN_CURRENT_PACKET_FILTER',
  'OID_GEN_CURRENT_LOOKAHEAD',
  'OID_GEN_INTERRUPT_MODERATION',
  'OID_GEN_VENDOR_ID',
  'OID_GEN_VENDOR_DESCRIPTION',
  'OID_GEN_VENDOR_DRIVER_VERSION',
  'OID_GEN_PHYSICAL_MEDIUM',
  'OID_GEN_TRANSMIT_BUFFER_SPACE',
  'OID_GEN_RECEIVE_BUFFER_SPACE',
  'OID_GEN_XMIT_OK',
  'OID_GEN_RCV_OK',
  'OID_GEN_MAC_OPTIONS',
  'OID_802_3_CURRENT_ADDRESS',
  'OID_802_3_PERMANENT_ADDRESS',
  'OID_802_3_MAXIMUM_LIST_SIZE',
]);

/**
 * @param {Adapter} nic
 * @param {import('../..').Request[]} requests
 * @returns {Contender}
 */
function preparedInTurn(nic, ...requests) {
  const prepared = requests.map((request) => nic.prepare(request));
  return (count) => {
    let right = 0;
    for (let i = 0; i < count; i++) for (let k = 0; k < prepared.length; k++) if (prepared[k].run() === 0) right++;
    return right / prepared.length;
  };
}

/**
 * Each has a loop of its own, as in a script. A set that fails throws.
 * @param {Adapter} nic
 * @returns {Record<string, [call: Contender, prepared: Contender]>}
 */
function pairs(nic) {
  const { oid } = REGISTER;
  const processor = { group: 0, number: 3 };
  const echo = Buffer.alloc(16, 7);
  const moderation = /** @type {const} */ ({ interruptModeration: 'enabled' });
  return {
    'typed set of a number': [
      (count) => {
        for (let i = 0; i < count; i++) nic.setSync(oid, BIG_VALUE);
        return nic.querySync(oid) === BIG_VALUE ? count : 0;
      },
      preparedInTurn(nic, { type: 'set', oid, input: encode(oid, BIG_VALUE) }),
    ],
    'typed set of a structure': [
      (count) => {
        for (let i = 0; i < count; i++) nic.setSync('OID_GEN_INTERRUPT_MODERATION', moderation);
        return nic.querySync('OID_GEN_INTERRUPT_MODERATION').interruptModeration === 'enabled' ? count : 0;
      },
      preparedInTurn(nic, {
        type: 'set',
        oid: 'OID_GEN_INTERRUPT_MODERATION',
        input: encode('OID_GEN_INTERRUPT_MODERATION', moderation),
      }),
    ],
    'typed method': [
      (count) => {
        let right = 0;
        for (let i = 0; i < count; i++) if (nic.methodSync('OID_LAB_ECHO', echo)[15] === 7) right++;
        return right;
      },
      preparedInTurn(nic, {
        type: 'method',
        oid: 'OID_LAB_ECHO',
        input: echo,
        outputLength: Math.max(definitionOf('OID_LAB_ECHO').bufferSize, echo.length),
      }),
    ],
    'pinned typed query': [
      (count) => {
        let right = 0;
        for (let i = 0; i < count; i++) if (nic.querySync(oid, { processor }) === BIG_VALUE) right++;
        return right;
      },
      preparedInTurn(nic, { ...REGISTER, processor }),
    ],
    requestSync: [
      (count) => {
        let right = 0;
        for (let i = 0; i < count; i++) if (nic.requestSync(REGISTER).data[0] === (VALUE & 0xff)) right++;
        return right;
      },
      preparedInTurn(nic, REGISTER),
    ],
    'typed queries of 20 OIDs in turn': [
      (count) => {
        let right = 0;
        for (let i = 0; i < count; i++) for (const name of REPORTED) if (nic.querySync(name) !== undefined) right++;
        return right / REPORTED.length;
      },
      preparedInTurn(nic, ...REPORTED.map((name) => ({ oid: name, outputLength: definitionOf(name).bufferSize }))),
    ],
  };
}

/** @returns {Promise<import('../rows').Row[]>} */
module.exports = async function typed() {
  const nic = primed(openSimulator({ unsafe: true }));
  const all = Object.entries(pairs(nic));
  const ns = await measure(
    Object.fromEntries(
      all.flatMap(([work, [call, prepared]]) => [
        [work, call],
        [`${work}, prepared`, prepared],
      ]),
    ),
  );
  nic.close();
  return all.map(([work]) =>
    ratioRow(`${work} / the same prepared`, ns[work], ns[`${work}, prepared`], { atMost: 2.5 }),
  );
};
