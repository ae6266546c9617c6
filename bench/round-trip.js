// The time of one request to ndisoidmp.sys through ndisoid.sys. Run by itself on Windows, it prints that of the
// installed drivers.
'use strict';

const { preparedQuery, primed, REGISTER, VALUE } = require('./contenders');
const { measure } = require('./measure');

/** @param {import('..').Adapter} nic */
function roundTrips(nic) {
  primed(nic);
  return measure({
    synchronous: preparedQuery(nic, REGISTER, VALUE),
    regular: preparedQuery(nic, { ...REGISTER, path: 'regular' }, VALUE),
  });
}

async function main() {
  const { listAdapters, open } = require('..');
  const guid = listAdapters().find(({ virtual }) => virtual)?.guid ?? '';
  console.log(JSON.stringify(await roundTrips(open(guid, { via: 'protocol' }))));
}

if (require.main === module) main();

module.exports = { roundTrips };
