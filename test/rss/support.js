'use strict';

const assert = require('node:assert/strict');
const { openSimulator } = require('../..');
const { closeLater } = require('../contract/support');
const { readCard } = require('../simulator/readings');

const numbers = ({ table }) => table.map(({ number }) => number);
const dealt = (length, cpus) => Array.from({ length }, (_, i) => cpus[i % cpus.length]);

function assertAllOk(results) {
  assert.ok(results.length > 0);
  assert.deepEqual(
    results.filter(({ ok }) => !ok),
    [],
  );
}

/** A stand-in card on an unsafe handle, which has heard about the stack and so emits no warning. */
async function openCard(card, options) {
  const nic = closeLater(openSimulator({ card, unsafe: true, ...options }));
  await nic.rss.stackWarning();
  return nic;
}

/** Asserts that the card runs, and that a second program reads the table, switch and key that it truly has. */
async function assertReadsTrue(nic, expectedTable) {
  assert.equal(nic.stop, undefined);
  const other = nic.open();
  try {
    const [state, card] = [await other.rss.get(), readCard(nic)];
    if (expectedTable) assert.deepEqual(numbers(card), expectedTable);
    assert.deepEqual([state.enabled, state.table, state.key], [card.enabled, card.table, card.key]);
    return state;
  } finally {
    other.close();
  }
}

module.exports = { assertAllOk, assertReadsTrue, dealt, numbers, openCard };
