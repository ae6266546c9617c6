// How long a process takes from start to exit.
'use strict';

const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { bin } = require('../../package.json');
const { measure } = require('../measure');
const { ratioRow } = require('../rows');

/**
 * @param {string[]} args
 * @param {RegExp} output
 * @returns {import('../measure').Contender}
 */
function nodeWith(args, output) {
  // Extra certificates slow every start of Node, which would flatter the ratios.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };
  return (count) =>
    Array.from({ length: count }, () =>
      spawnSync(process.execPath, args, { cwd: path.join(__dirname, '..', '..'), encoding: 'utf8', env }),
    ).filter(({ status, stdout }) => status === 0 && output.test(stdout)).length;
}

/** @returns {Promise<import('../rows').Row[]>} */
module.exports = async function startup() {
  const ns = await measure({
    bare: nodeWith(['-e', '0'], /^$/),
    load: nodeWith(['-e', "require('ndis-oid').openSimulator.name"], /^$/),
    query: nodeWith([bin['ndis-oid'], 'query', 'sim', 'gen_link_state'], /10 Gbit\/s/),
  });
  return [
    ratioRow('loading the package / node -e 0', ns.load, ns.bare, { atMost: 1.5 }),
    ratioRow('ndis-oid query sim gen_link_state / node -e 0', ns.query, ns.bare, { atMost: 2.5 }),
  ];
};

module.exports.nodeWith = nodeWith;
