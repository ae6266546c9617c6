// The ways of reading what Microsoft leaves open about NDIS, as values of openSimulator's `ndis` option.
'use strict';

/** Every way of taking one value for each key. */
function combinations(choices) {
  return Object.entries(choices).reduce(
    (partial, [key, values]) => partial.flatMap((chosen) => values.map((value) => ({ ...chosen, [key]: value }))),
    [{}],
  );
}

// Statistics never shows less than a query does. Where both show only the binding, nobody can read what TCP/IP set.
const VIEWS = [
  { rssQuery: 'adapter', rssStatistics: 'adapter' },
  { rssQuery: 'binding', rssStatistics: 'adapter' },
  { rssQuery: 'binding', rssStatistics: 'binding' },
];

/** All 18 that can matter to RSS. */
const RSS_READINGS = VIEWS.flatMap((view) =>
  combinations({ rssMoves: ['recorded', 'ignored'], rssUnset: ['empty', 'disabled', 'unsupported'] }).map((rest) => ({
    ...view,
    ...rest,
  })),
);

/** All 6 that can matter to the direct and synchronous paths. */
const PATH_READINGS = combinations({ synchronous: ['any', 'documented'], direct: ['any', 'regular', 'documented'] });

/** 18 in all, since the two kinds are independent: each RSS reading once, and each path reading with every view. */
const READINGS = RSS_READINGS.map((rss, index) => ({
  ...rss,
  ...PATH_READINGS[index % PATH_READINGS.length],
  linkStates: index % 2 === 0 ? 'changes' : 'all',
  queries: 'documented',
}));

const label = (reading) =>
  Object.entries(reading)
    .map(([key, value]) => `${key}=${value}`)
    .join(' ');

const OID_CARD_RSS = 0xff00ca01;

/**
 * What a stand-in card truly holds, whatever NDIS's record says. `sets` and `synchronousMoves` count the requests that
 * it accepted, those of the stack and of NDIS's conversions included.
 */
function readCard(nic) {
  const { ok, status, data } = nic.requestSync({
    type: 'query',
    oid: OID_CARD_RSS,
    path: 'regular',
    outputLength: 584,
  });
  if (!ok) throw new Error(`The card did not give its state: ${status}`);
  const word = (index) => data.readUInt32LE(index * 4);
  const processor = (at) => ({ group: data.readUInt16LE(at), number: data[at + 2] });
  return {
    enabled: word(0) !== 0,
    hashInformation: word(1),
    queues: word(2),
    sets: word(4),
    synchronousMoves: word(5),
    primaryProcessor: processor(24),
    defaultProcessor: processor(28),
    key: Buffer.from(data.subarray(32, 72)),
    table: Array.from({ length: word(3) }, (_, index) => processor(72 + index * 4)),
  };
}

module.exports = { PATH_READINGS, READINGS, RSS_READINGS, label, readCard };
