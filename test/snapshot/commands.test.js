'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { readSnapshot } = require('../..');
const { setBinding } = require('../../dist/ioctl/addon');
const { cli } = require('../cli/run');
const { fakeWindows, row } = require('../discovery/fake-windows');
const { VERSION_1, dumpCard, entryOf, scratchFiles, version1 } = require('./support');

const ERROR_DEVICE_REMOVED = 1617;

describe('the snapshot commands', () => {
  const file = scratchFiles();
  const save = (name, snapshot) => file(name, JSON.stringify(snapshot));
  afterEach(() => setBinding());

  it('dump writes a file that every reading command takes as its adapter', async () => {
    const dumped = await cli(['dump', 'sim', '-o', file('sim.json')]);
    assert.equal(dumped.status, 0);
    assert.match(
      dumped.stdout,
      /^sim, ndis-oid virtual adapter, driver \d.*\n.*sim.json: \d+ OIDs; \d+ answered, \d+ refused/,
    );
    for (const [command, ...rest] of [
      ['query', 'gen_link_state'],
      ['rss'],
      ['request', 'gen_vendor_id', '--output-length', '1'],
    ]) {
      const [replayed, live] = [await cli([command, file('sim.json'), ...rest]), await cli([command, 'sim', ...rest])];
      const untimed = ({ status, stdout }) => [status, stdout.split('\n').filter((line) => !/^ +time /.test(line))];
      assert.deepEqual(untimed(replayed), untimed(live));
    }
    assert.equal((await cli(['check', file('sim.json')])).status, 0);
    const written = await cli(['set', file('sim.json'), 'lab_register', '1', '--json']);
    assert.deepEqual([written.status, written.json.error.code], [1, 'ERR_READ_ONLY']);
  });

  it("dump prints ASCII, which survives Windows PowerShell's redirection", async () => {
    const snapshot = await dumpCard({ OID_GEN_FRIENDLY_NAME: 'Réseau 以太网' });
    for (const more of [[], ['--json'], ['-o', '-']]) {
      const { stdout, stderr } = await cli(['dump', save('a.json', snapshot), ...more]);
      // It reads the bytes in a legacy code page, and writes UTF-16 with a mark and CRLF.
      const redirected = `\ufeff${Buffer.from(stdout).toString('latin1').replaceAll('\n', '\r\n')}`;
      assert.deepEqual([readSnapshot(Buffer.from(redirected, 'utf16le')), stderr], [snapshot, '']);
    }
  });

  it('dump says what it left out', async () => {
    const listing = save('a.json', await dumpCard({ OID_GEN_SUPPORTED_LIST: [0xff000001] }));
    assert.match((await cli(['dump', listing, '-o', file('b.json')])).stdout, /1 listed OID\. See --all/);
    const { status, stdout, stderr } = await cli(['dump', VERSION_1, '--redact', '-o', file('b.json')]);
    assert.equal(status, 0);
    assert.match(stdout, /redaction cannot tell what they hold: 2 replies/);
    assert.match(stderr, /OID_GEN_RECEIVE_BLOCK_SIZE was given up/);
    const { json } = await cli('dump sim --all --oid pnp_query_power,0xff000001 --time-limit 30000');
    assert.deepEqual(
      [json.oids.filter(({ skipped }) => skipped), entryOf(json, 0xff000001).status],
      [[], 'NDIS_STATUS_INVALID_OID'],
    );
  });

  it('dump does not put an incomplete snapshot in the place of a file', async () => {
    for (const [lastAnswer, expected] of [
      [ERROR_DEVICE_REMOVED, 3],
      [87, 1],
    ]) {
      let asked = 0;
      fakeWindows({ rows: [row(4, 'Ethernet')], answer: () => (asked++ < 5 ? 87 : lastAnswer) });
      const { status, json } = await cli(['dump', 'Ethernet', '-o', file('a.json', 'precious'), '--json']);
      assert.deepEqual([status, json.file, json.answered], [expected, file('a.json.partial'), 0]);
      assert.equal(fs.readFileSync(file('a.json'), 'utf8'), 'precious');
      assert.deepEqual(readSnapshot(json.file).stopped, json.stopped);
    }
  });

  it('dump finds that it cannot write before it asks the adapter', async () => {
    const machine = fakeWindows({ rows: [row(4, 'Ethernet')], answer: () => 87 });
    assert.equal((await cli(['dump', 'Ethernet', '-o', file('no/a.json')])).status, 2);
    assert.deepEqual(machine.ioctls, []);
  });

  it('a file that is missing, foreign or newer is wrong usage', async () => {
    for (const [name, code] of [
      [file('missing.json'), 'ERR_USAGE'],
      [file('a.json', '{}'), 'ERR_SNAPSHOT_INVALID'],
      [save('b.json', { ...version1(), version: 2 }), 'ERR_SNAPSHOT_VERSION'],
    ]) {
      const { status, json, stderr } = await cli(['query', name, 'gen_link_state', '--json']);
      assert.deepEqual([status, json.error.code, stderr.includes(name)], [2, code, true]);
    }
  });

  it('a file never answers for an adapter of the same name', async () => {
    fakeWindows({ rows: [row(4, 'PRO/1000 v1.2')], answer: () => Buffer.alloc(6) });
    for (const name of ['Ethernet', 'card.txt']) save(name, version1());
    const before = process.cwd();
    process.chdir(file(''));
    try {
      const address = (name) =>
        cli(['query', name, '802_3_current_address', '--json']).then(({ json }) => json.error?.code ?? json);
      assert.equal(await address('Ethernet'), 'ERR_ADAPTER_NOT_FOUND');
      assert.equal(await address('PRO/1000 v1.2'), '00:00:00:00:00:00');
      for (const name of ['./Ethernet', 'card.txt']) assert.equal(await address(name), version1().adapter.mac);
    } finally {
      process.chdir(before);
    }
  });

  it('diff shows each kind of change, and exits with 1', async () => {
    const side = async (name, speed, filter, long, more) => {
      const answers = { OID_GEN_LINK_SPEED: speed, OID_GEN_CURRENT_PACKET_FILTER: filter, 0xff000001: long, ...more };
      return save(name, await dumpCard(answers, { oids: [0xff000001] }));
    };
    const a = await side('a.json', 10n ** 10n, ['directed', 'multicast'], Buffer.alloc(60), {
      OID_GEN_VLAN_ID: 1,
      OID_GEN_VENDOR_ID: 1,
      OID_GEN_DRIVER_VERSION: { major: 6, minor: 30 },
    });
    const b = await side('b.json', 10n ** 9n, ['directed', 'broadcast'], Buffer.alloc(60).fill(1, 58), {
      OID_GEN_VENDOR_ID: Buffer.of(2),
      OID_GEN_DRIVER_VERSION: { major: 6, minor: 80 },
    });
    const { status, stdout } = await cli(['diff', a, b]);
    assert.equal(status, 1);
    assert.deepEqual(stdout.split('\n').slice(3, -3), [
      'OID_GEN_LINK_SPEED  10 Gbit/s -> 1 Gbit/s',
      'OID_GEN_VENDOR_ID  01000000 -> 02',
      'OID_GEN_CURRENT_PACKET_FILTER  -multicast +broadcast',
      'OID_GEN_DRIVER_VERSION',
      '  minor  30 -> 80',
      'OID_GEN_VLAN_ID  NDIS_STATUS_SUCCESS -> NDIS_STATUS_NOT_SUPPORTED',
      '0xFF000001  00000000 (from byte 56 of 60) -> 00000101 (from byte 56 of 60)',
    ]);
    assert.match(stdout, /\n6 differences in 6 of \d+ OIDs\n$/);
    const { json } = await cli(['diff', a, b, '--json']);
    assert.deepEqual(json.differences[0], {
      oid: 'OID_GEN_LINK_SPEED',
      kind: 'value',
      field: '',
      a: '10000000000',
      b: '1000000000',
    });
  });

  it('diff takes live adapters and standard input, and exits with 0 when nothing differs', async () => {
    const stdin = (await cli('dump sim')).stdout;
    assert.match(
      (await cli('diff - sim --redact', { stdin })).stdout,
      /being redacted.*\nNo difference in \d+ OIDs\n$/,
    );
    assert.equal((await cli('diff sim - --redact --counters --ignore lab_state', { stdin })).status, 0);
    assert.equal((await cli('diff - -', { stdin })).status, 2);
  });

  it('diff says that neither side has an OID that was asked for', async () => {
    const recorded = await cli(['diff', VERSION_1, VERSION_1, '--oid', '0xff123456']);
    const refused = await cli('diff sim sim --redact --oid 0xff123456');
    for (const { stdout } of [recorded, refused])
      assert.match(stdout, /Neither side has 0xFF123456\.\nOtherwise alike/i);
    assert.deepEqual([recorded.status, refused.status], [3, 0]);
  });

  it('diff cuts a long list of changes short, and exits with 3 when a side is incomplete', async () => {
    const table = async (name, length) => {
      const OID_GEN_SUPPORTED_LIST = Array.from({ length }, (_, code) => code);
      const indirectionTable = Array(length).fill({ group: 0, number: 1 });
      return save(
        name,
        await dumpCard({
          OID_GEN_SUPPORTED_LIST,
          OID_GEN_RECEIVE_SCALE_PARAMETERS: { flags: [], hashInformation: [], indirectionTable },
        }),
      );
    };
    const { stdout } = await cli(['diff', await table('a.json', 1), await table('b.json', 64)]);
    assert.match(stdout, /indirectionTable\[32\] +absent -> 0:1\n +and 31 more/);
    assert.match(stdout, /\+0x00000020 and 31 more\n/);

    const stopped = { code: 'ERR_TIMEOUT', message: 'Too slow.' };
    const early = await cli([
      'diff',
      VERSION_1,
      save('c.json', { ...version1(), stopped, oids: version1().oids.slice(0, 9) }),
    ]);
    assert.equal(early.status, 3);
    assert.match(early.stdout + early.stderr, /one side only: .* and \d+ more\n.*\n.*is incomplete. Too slow/);
  });

  it('text from a file stays text', async () => {
    const hostile = '\x1b]0;x\x07\x9b2J\u202e\r\nforged';
    const snapshot = await dumpCard({ OID_GEN_VENDOR_DESCRIPTION: hostile });
    Object.assign(snapshot, { createdAt: hostile, stopped: { code: 'ERR_TIMEOUT', message: hostile } });
    snapshot.adapter.name = snapshot.os.release = snapshot.oids[0].name = hostile;
    snapshot.oids.push({ code: 1, error: { code: 'ERR_TIMEOUT', message: hostile } });
    const a = save('a.json', snapshot);
    for (const line of [
      ['diff', a, VERSION_1],
      ['dump', a, '-o', file('b.json')],
      ['query', a, 'gen_vendor_description'],
    ]) {
      const { stdout, stderr } = await cli(line);
      assert.match(stdout, /\\u001b/);
      assert.doesNotMatch(stdout + stderr, /[^\n -~]|^forged/m);
    }
  });
});
