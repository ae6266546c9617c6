'use strict';
// Spreads RSS over four CPUs, then takes one busy flow off its CPU by moving a single table entry. It works on RSSv1
// and RSSv2 cards alike, and without an adapter it rehearses on a stand-in.
//   node examples/rebalance-rss.js [ADAPTER]
const { open, openSimulator } = require('ndis-oid');

const name = ({ group, number }) => `${group}:${number}`;

function check(results) {
  const refused = results.find(({ ok }) => !ok);
  if (refused) throw new Error(`entry ${refused.index} was refused with ${refused.status}`);
}

async function main(adapter) {
  const nic = adapter ? open(adapter, { unsafe: true }) : openSimulator({ card: 'rssv2', stack: false, unsafe: true });
  try {
    const warning = await nic.rss.stackWarning();
    if (warning) throw new Error(warning);

    const { queues } = await nic.rss.get();
    const cpus = nic.info.rssProcessors.slice(0, Math.min(queues, 4));
    check(await nic.rss.spread(cpus, { timeoutMs: 5000 }));

    const flow = { source: '192.0.2.9', sourcePort: 50000, destination: '192.0.2.1', destinationPort: 443 };
    const { index, processor } = await nic.rss.hash(flow);
    if (index === null) throw new Error('the adapter does not hash this flow');
    console.log(`The flow uses entry ${index}, on CPU ${name(processor)}.`);

    const other = cpus.find((cpu) => name(cpu) !== name(processor)) ?? processor;
    check(await nic.rss.move([{ index, to: other }]));
    console.log(`Now it lands on CPU ${name((await nic.rss.hash(flow)).processor)}.`);
  } finally {
    nic.close();
  }
}

main(process.argv[2]);
