'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { LibraryError, OidError, decode, diff, dump, encode, openSnapshot, readSnapshot } = require('../..');
const { locate } = require('../../dist/oids');
const { knownQueries } = require('../../dist/calls/readable');
const { formatSnapshot } = require('../../dist/snapshot/text');
const { arbitrary } = require('../oids/arbitrary');
const { VERSION_1, version1 } = require('./support');

const RUNS = Number(process.env.NDIS_OID_RUNS ?? 25);
const runs = (factor) => ({ seed: 680, numRuns: Math.ceil(RUNS * factor) });
const FILE = fs.readFileSync(VERSION_1);
const QUERIES = knownQueries();

const withReply = ({ code }, bytes) => ({
  ...version1(),
  oids: [{ code, statusCode: 0, data: Buffer.from(bytes).toString('hex') }],
});

/** What is refused gets one printable line. What is accepted can be replayed, compared, redacted and written. */
async function assertValueOrCleanError(bytes) {
  let snapshot;
  try {
    snapshot = readSnapshot(bytes);
  } catch (error) {
    assert.match(String(error.code), /^ERR_SNAPSHOT_/, error.stack);
    assert.doesNotMatch(error.message, /\p{Cc}/u);
    return;
  }
  const nic = openSnapshot(snapshot);
  for (const oid of QUERIES) {
    await nic.query(oid).catch((error) => assert.ok(error instanceof LibraryError || error instanceof OidError, error));
  }
  await diff(FILE, nic, { counters: true });
  assert.deepEqual((await diff(snapshot, Buffer.from(formatSnapshot(snapshot)), { counters: true })).differences, []);
  formatSnapshot(await dump(nic, { redact: true }));
}

/** Replaces the member that the choices lead to. */
function replaceIn(node, [choice, ...rest], replacement) {
  const keys = typeof node === 'object' && node !== null ? Object.keys(node) : [];
  if (choice === undefined || keys.length === 0) return replacement;
  const key = keys[choice % keys.length];
  node[key] = replaceIn(node[key], rest, replacement);
  return node;
}

const validReplies = (definitions) =>
  fc
    .constantFrom(...definitions)
    .chain((oid) => arbitrary(oid.query).map((value) => [oid, encode(oid, value, 'query')]));

describe('the snapshot reader gives a value or a clean error', () => {
  it('for random bytes, with and without the name of the format', async () => {
    const marks = fc.constantFrom('', 'ndis-oid-snapshot', '{"format":"ndis-oid-snapshot","version":1,');
    const rest = fc.oneof(fc.uint8Array({ maxLength: 200 }), fc.json().map(Buffer.from));
    const property = (mark, encoding, bytes) =>
      assertValueOrCleanError(Buffer.concat([Buffer.from(mark, encoding), bytes]));
    await fc.assert(fc.asyncProperty(marks, fc.constantFrom('utf8', 'utf16le'), rest, property), runs(20));
  });

  it('for a file that is cut anywhere', () => {
    const property = (length) => assert.throws(() => readSnapshot(FILE.subarray(0, length)), /cut short/);
    fc.assert(fc.property(fc.integer({ min: 40, max: FILE.length - 2 }), property), runs(4));
  });

  it('for a file with changed bytes', async () => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('019af"{}[],: \\')));
    const edits = fc.array(fc.tuple(fc.noBias(fc.nat(FILE.length - 1)), byte), { minLength: 1, maxLength: 2 });
    const property = (edits) => assertValueOrCleanError(Object.assign(Buffer.from(FILE), Object.fromEntries(edits)));
    await fc.assert(fc.asyncProperty(edits, property), runs(4));
  });

  it('for a file with any member replaced', async () => {
    const hostile = fc.constantFrom(undefined, -1, 2 ** 32, '', 'ff', '\x1b[2J', '__proto__', { toString: 1 });
    const choices = fc.array(fc.noBias(fc.nat(999)), { minLength: 1, maxLength: 4 });
    const property = (choices, value) =>
      assertValueOrCleanError(Buffer.from(JSON.stringify(replaceIn(version1(), choices, value))));
    await fc.assert(fc.asyncProperty(choices, fc.oneof(hostile, fc.jsonValue()), property), runs(4));
  });

  it('for damaged replies of any OID', async () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
    const property = ([oid, bytes], edits) => {
      const damaged = Buffer.from(bytes);
      for (const [at, byte] of edits) damaged[at % damaged.length] = byte;
      return assertValueOrCleanError(Buffer.from(JSON.stringify(withReply(oid, damaged))));
    };
    await fc.assert(
      fc.asyncProperty(validReplies(QUERIES.filter(({ query }) => query.parts)), edits, property),
      runs(2),
    );
  });
});

describe('for any value of any OID', () => {
  it('redaction replaces the fields that are marked, and no other', async () => {
    let secrets = 0;
    const property = async ([oid, bytes]) => {
      const [{ data }] = (await dump(openSnapshot(withReply(oid, bytes)), { redact: true })).oids;
      const redacted = Buffer.from(data, 'hex');
      assert.equal(redacted.length, bytes.length);
      for (const { layout, start, end, path } of locate(oid, bytes, 'query')) {
        const [before, after] = [bytes, redacted].map((each) => each.toString('hex', start, end));
        if (!layout.sensitive) assert.equal(after, before, `${oid.name} ${path}`);
        else if (!/^(0*|f*|f{12}0*)$/.test(before) && ++secrets) assert.notEqual(after, before, `${oid.name} ${path}`);
      }
    };
    for (const oid of QUERIES) {
      await fc.assert(fc.asyncProperty(validReplies([oid]), property), runs(oid.query.parts ? 0.2 : 0.04));
    }
    assert.ok(secrets > 10);
  });

  it('diff finds a difference just when the values have one', async () => {
    const sorted = (value) => (Array.isArray(value) && typeof value[0] !== 'object' ? value.map(String).sort() : value);
    for (const oid of QUERIES) {
      const property = async ([, a], [, b]) => {
        const { ok } = await diff(withReply(oid, a), withReply(oid, b), { counters: true });
        const values = [a, b].map((bytes) => sorted(decode(oid, bytes, 'query')));
        assert[ok ? 'deepEqual' : 'notDeepEqual'](...values);
      };
      await fc.assert(fc.asyncProperty(validReplies([oid]), validReplies([oid]), property), runs(0.08));
    }
  });
});
