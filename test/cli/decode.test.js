'use strict';
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { decode, decodeIndication } = require('../..');
const { COMMANDS } = require('../../dist/cli/commands');
const { hresults, ntStatuses, win32Errors } = require('../../dist/oids/statuses/windows');
const { cli, createHost } = require('./run');

const spaced = (hex) => hex.match(/../g).join(' ');
const ulongs = (...values) => Buffer.from(Uint32Array.from(values).buffer).toString('hex');
const withHex = (words, hex) => cli(`decode ${words} --hex ${spaced(hex)}`);

async function expect(result, status, stdout, stderr) {
  const actual = await result;
  assert.match(actual.stdout, stdout);
  assert.match(actual.stderr, stderr);
  assert.equal(actual.status, status);
}

describe('decode', () => {
  it('warns of bytes that the layout did not use, but not of padding', async () => {
    await expect(withHex('gen_link_speed', ulongs(0x280180, 1, 2)), 0, /bit\/s\n$/, /^8 bytes of 12 are unused\./);
    await expect(
      withHex('gen_interrupt_moderation', ulongs(0xc0180, 0, 2, 0)),
      0,
      /enabled/,
      /4 bytes of 16 are unused, all zero/,
    );
    await expect(
      withHex('gen_interrupt_moderation', ulongs(0xc0181, 0, 2)),
      0,
      /enabled/,
      /^The header's Type is 0x81, not 0x80/,
    );
    await expect(withHex('gen_xmit_ok', ulongs(1)), 0, /1 packet/, /^$/);
    await expect(withHex('gen_receive_scale_capabilities', ulongs(0x120288, 0, 1, 1, 128)), 0, /128/, /^$/);
  });

  it("has no warning for any of the simulator's own answers, read back from request", async () => {
    const { json } = await cli('query sim gen_supported_list --json');
    let compared = 0;
    for (const oid of json) {
      const reply = await cli(`request sim ${oid} --json`);
      if (reply.status !== 0 || !('value' in reply.json)) continue;
      const decoded = await cli(`decode ${oid} --json`, { stdin: reply.stdout });
      assert.deepEqual([decoded.json, decoded.stderr], [reply.json.value, ''], oid);
      compared++;
    }
    assert.ok(compared > 15);
    const { stdout } = await cli('request sim gen_link_state');
    await expect(cli('decode gen_link_state', { stdin: stdout }), 0, /connected/, /^Read 40 bytes as hex.\n$/);
  });

  for (const [oid, stdin, shown] of [
    ['802_3_current_address', '00: 02 00 5e 10 00 01\n', '02:00:5e:10:00:01'],
    ['gen_link_speed', '00000000: 00e1 f505    ....\n', '10 Gbit/s'],
    ['gen_link_speed', "b'@B\\x0f\\x00'\n", '100 Mbit/s'],
    ['gen_maximum_frame_size', '[   12.345678] usb0 00000000: dc 05 00 00    ....\n', '1500 bytes'],
    ['802_11_ssid', '04 00 00 00 74 65 73 74\n', 'test'],
    ['gen_current_packet_filter', '00 00 03 00\n', 'rawData, directedMgmt'],
  ]) {
    it(`reads ${JSON.stringify(stdin)}`, async () => {
      assert.equal((await cli(`decode ${oid}`, { stdin })).stdout, `OID_${oid.toUpperCase()}  ${shown}\n`);
    });
  }

  it('names the byte order of a column of words, and reads it when told', async () => {
    const stdin = '00010101\n00010102\n';
    await expect(cli('decode gen_supported_list', { stdin }), 0, /0x01010100/, /byte order.*--words little/);
    await expect(
      cli('decode gen_supported_list --words little', { stdin }),
      0,
      /SUPPORTED_LIST\n +OID_GEN_HARDWARE_STATUS/,
      /^Read 8/,
    );
    await expect(cli('decode gen_maximum_frame_size --hex 000005dc'), 0, /bytes/, /--words little/);
    await expect(cli('decode gen_maximum_frame_size --hex dc050000'), 0, /1500/, /^$/);
  });

  it('warns when text is read as binary', () =>
    expect(cli('decode gen_link_speed --format binary', { stdin: '00 e1 f5 05' }), 0, /bit/, /looks like text/));

  it('names the field that short bytes lack', () =>
    expect(withHex('gen_link_state', ulongs(0x280180, 1, 2)), 1, /^$/, /missing is xmitLinkSpeed, at offset 16/));

  it('reads a status indication, and either side of a method', async () => {
    const { json } = await withHex('0x40010024 --json', '2b000000');
    assert.deepEqual(json, decodeIndication(0x40010024, Buffer.from('2b000000', 'hex')));
    assert.deepEqual(json, ['directed', 'multicast', 'broadcast', 'promiscuous']);
    await expect(withHex('media_connect', '00'), 2, /^$/, /layout of NDIS_STATUS_MEDIA_CONNECT is not known/);
    await expect(withHex('pm_get_protocol_offload --type input', ulongs(7)), 0, / 7\n/, /^$/);
  });

  it('reads a description in UTF-16 or in 8 bits', () => {
    const read = (...parts) =>
      decode('OID_GEN_VENDOR_DESCRIPTION', Buffer.concat(parts.map((part) => Buffer.from(part))));
    for (const text of ['Contoso 10G', 'Été', '以太网', '以太网 2', 'Сеть']) {
      assert.equal(read(Buffer.from(`${text}\0`, 'utf16le')), text);
      for (const after of ['', '\0', '\0\0', '\0stale']) assert.equal(read(text, after), text);
    }
    assert.equal(read([0xc9, 0x74, 0xe9, 0]), 'Été');
  });

  describe('of RNDIS', () => {
    const reply = (status, data) =>
      ulongs(0x80000004, 24 + data.length / 2, 3, status, data.length / 2, data ? 16 : 0) + data;
    const set = ulongs(5, 32, 1, 0x1010e, 4, 20, 0, 0x21);

    it('unwraps a reply, unless told not to', async () => {
      const message = reply(0, '02005e100001');
      await expect(
        withHex('802_3_permanent_address', message),
        0,
        /02:00:5e:10:00:01/,
        /^This is an RNDIS query reply.*\n$/,
      );
      await expect(withHex('802_3_permanent_address --raw', message), 0, /04:00:00:80:1e:00/, /unused/);
      await expect(withHex('802_3_permanent_address', message.slice(0, -4)), 2, /^$/, /cut short: it has 28 of 30/);
      await expect(withHex('rndis', message), 2, /^$/, /which OID/);
    });

    it('gives the status of a reply that failed', async () => {
      await expect(withHex('gen_link_speed', reply(0xc00000bb, '')), 1, /^$/, /failed with NDIS_STATUS_NOT_SUPPORTED/);
      await expect(withHex('rndis', ulongs(0x80000005, 16, 1, 0)), 0, /^NDIS_STATUS_SUCCESS/, /set reply/);
    });

    it('takes the OID or status from a message that names one', async () => {
      await expect(withHex('rndis', set), 0, /PACKET_FILTER +directed, promiscuous/, /RNDIS set/);
      await expect(
        withHex('gen_link_speed', set),
        2,
        /^$/,
        /about OID_GEN_CURRENT_PACKET_FILTER, not OID_GEN_LINK_SPEED/,
      );
      await expect(withHex('rndis', ulongs(4, 28, 1, 0x10107, 0, 0, 0)), 0, /^OID_GEN_LINK_SPEED\n$/, /RNDIS query,/);
      await expect(withHex('rndis', ulongs(7, 20, 0x4001000b, 0, 0)), 0, /^NDIS_STATUS_MEDIA_CONNECT\n$/, /indication/);
      for (const offset of [12, 20]) {
        await expect(withHex('rndis', ulongs(7, 24, 0x40010024, 4, offset, 8)), 0, /broadcast/, /indication/);
      }
    });
  });
});

describe('explain', () => {
  for (const [word, ...readings] of [
    ['31', /^ERROR_GEN_FAILURE +31 +\(Win32 error\)\n +The driver failed/],
    ['0x80070015', /^ERROR_NOT_READY +21 .*as an HRESULT/],
    ['-2147024875', /^ERROR_NOT_READY/],
    ['3758096571', /^NDIS_STATUS_NOT_SUPPORTED +0xC00000BB .*customer bit, which Npcap sets/],
    ['0x20010003', /^NDIS_STATUS_NOT_ACCEPTED .*Npcap/],
    ['0xC0230017', /^STATUS_NDIS_INVALID_OID .*\n +It stands for NDIS_STATUS_INVALID_OID/],
    ['0x80340016', /^ERROR_NDIS_BUFFER_TOO_SHORT /],
    ['0xD0000022', /STATUS_ACCESS_DENIED .*as an HRESULT/],
    ['0x80004005', /^E_FAIL /],
    ['40010024', /^NDIS_STATUS_PACKET_FILTER .*if the number is hex/],
    ['10207', /^OID_GEN_LINK_STATE .*if the number is hex/],
    ['1f', /^ERROR_GEN_FAILURE/],
    ['50', /^ERROR_NOT_SUPPORTED/, /^ERROR_FILE_EXISTS .*hex/m],
    ['0xC00000BB', /^NDIS_STATUS_NOT_SUPPORTED/, /^STATUS_NOT_SUPPORTED .*NTSTATUS/m],
    ['error_gen_failure', /^ERROR_GEN_FAILURE +31/],
    ['gen_alias', /for interface providers/],
    ...[
      '0xffffffffc0010016',
      'ffffffff`c0010016',
      '00000000c0010016',
      '18446744072635875350',
      '0xC0010016L',
      'C0010016h',
      '0n-1073676266',
    ].map((spelling) => [spelling, /^NDIS_STATUS_BUFFER_TOO_SHORT +0xC0010016\n/]),
  ]) {
    it(`knows ${word}`, async () => {
      const { stdout } = await cli(['explain', word]);
      for (const reading of readings) assert.match(stdout, reading);
    });
  }

  it('gives a script every reading', async () => {
    const { status, readings } = (await cli('explain 3758096571 --json')).json;
    assert.equal(status.name, 'NDIS_STATUS_NOT_SUPPORTED');
    assert.deepEqual(
      readings.map(({ kind, code }) => [kind, code]),
      [
        ['NDIS status', 0xc00000bb],
        ['NTSTATUS', 0xc00000bb],
      ],
    );
  });

  it("has the numbers of MinGW's headers", function () {
    const headers = ['winerror.h', 'ntstatus.h'].map((name) => `/usr/share/mingw-w64/include/${name}`);
    if (!headers.every(fs.existsSync)) this.skip();
    const text = headers.map((file) => fs.readFileSync(file, 'latin1')).join('');
    const theirs = new Map(
      Array.from(text.matchAll(/^#define (\w+) [^\n+]*?\b(0x[\da-f]+|\d+)L?\)+$/gim), ([, name, code]) => [
        name,
        Number(code),
      ]),
    );
    const shared = [...win32Errors, ...ntStatuses, ...hresults].filter(([, name]) => theirs.has(name));
    assert.ok(shared.length > 900, `${shared.length}`);
    assert.deepEqual(
      shared.filter(([code, name]) => theirs.get(name) !== code),
      [],
    );
  });
});

describe('messages of the command', () => {
  for (const [line, message] of [
    ['request sim lab_register --value 42', /--value does not say .* add --type query or --type set/],
    ['query sim lab_state --timeout 0', /: --timeout must be/],
    ['query sim lab_state --port x', /: --port: 'x' is not a whole number/],
    ['query sim lab_state --processor 0:99', /: the number of --processor must be/],
    ['request sim lab_state --output-length 9999999', /: --output-length must be/],
    ['request sim lab_state --method-id 3', /: --method-id is for a method/],
    ['rss sim --groups 0', /: --groups must be/],
    ['dump sim --time-limit 0', /: --time-limit must be/],
    ['set sim gen_link_parameters mediaDuplexState=full', /lacks xmitLinkSpeed, rcvLinkSpeed, pauseFunctions;/],
    ['set sim 802_11_ssid x', /only read here/],
  ]) {
    it(`say what is wrong with: ${line}`, () => expect(cli(line), 2, /^$/, message));
  }

  it('say at once that a Wi-Fi set is never sent', () =>
    expect(cli('set sim dot11_current_channel 36'), 2, /^$/, /Wi-Fi sets are never sent/));

  it('say that input without a type goes out as a query', () =>
    expect(cli('request sim lab_register --input 2a'), 0, /SUCCESS/, /This is a query/));

  it('break between words at 80 columns, and lose none', async () => {
    const terminal = { isTTY: true, env: { NO_COLOR: '1' } };
    const helps = Object.keys(COMMANDS).map((name) => `${name} --help`);
    for (const line of [
      ...helps,
      'explain',
      'explain tcp_offload_parameters',
      'query sim 0xff00dead',
      'check --list',
      'rss sim spread',
    ]) {
      const [whole, host] = [await cli(line, terminal), createHost(terminal)];
      host.stdout.columns = host.stderr.columns = 80;
      const narrow = await cli(line, { host });
      const [before, after] = [whole, narrow].map(({ stdout, stderr }) => stdout + stderr);
      assert.deepEqual(
        after.split('\n').filter((row) => row.length > 80),
        [],
        line,
      );
      assert.deepEqual(after.match(/\S+/g), before.match(/\S+/g), line);
    }
  });
});
