// How long a process takes from start to exit.
'use strict';

const { bin } = require('../../package.json');
const { nodeWith } = require('../contenders');
const { measure } = require('../measure');
const { ratioRow } = require('../rows');

/** A round has only three starts of each, so its median is a rough one. */
const ROUNDS = 61;

/** @returns {Promise<import('../rows').Row[]>} */
module.exports = async function startup() {
  const ns = await measure(
    {
      bare: nodeWith(['-e', '0'], /^$/),
      load: nodeWith(['-e', "require('ndis-oid').openSimulator.name"], /^$/),
      query: nodeWith([bin['ndis-oid'], 'query', 'sim', 'gen_link_state'], /10 Gbit\/s/),
    },
    ROUNDS,
  );
  return [
    ratioRow('loading the package / node -e 0', ns.load, ns.bare, { atMost: 1.5 }),
    ratioRow('ndis-oid query sim gen_link_state / node -e 0', ns.query, ns.bare, { atMost: 2.5 }),
  ];
};
