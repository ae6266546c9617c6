'use strict';
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { RestartError, diff, dump, openSimulator, openSnapshot, readSnapshot } = require('../..');
const { chooseModel, install, readModels } = require('../../dist/binary/inf-install');
const { Inf } = require('../../dist/binary/inf-syntax');
const { isoDate, parseProperties } = require('../../dist/properties/params');
const { Machine } = require('../../dist/simulator/machine');
const { cli } = require('../cli/run');
const { VERSION_1 } = require('../snapshot/support');

const valuesOf = async (nic) => Object.fromEntries((await nic.properties()).map(({ name, value }) => [name, value]));

describe('properties on the simulator', () => {
  const handles = [];
  const kept = (nic) => (handles.push(nic), nic);
  const card = (options) => kept(openSimulator({ card: 'rssv1', unsafe: true, ...options }));
  afterEach(() => handles.splice(0).forEach((nic) => nic.close()));

  it("are those of the virtual adapter's INF", async () => {
    const file = path.join(__dirname, '../../driver/miniport/ndisoidmp.inf');
    const inf = new Inf(fs.readFileSync(file, 'utf8').replaceAll('\r\n', '\n'), file);
    const { registry, hardwareId, version, date, provider } = install(inf, chooseModel(inf, readModels(inf)));
    const { properties, device } = await dump(kept(openSimulator()));
    assert.deepEqual(properties, parseProperties(registry.filter(({ root }) => root === 'driver')));
    assert.deepEqual(device, { hardwareId, driverVersion: version, driverDate: isoDate(date), provider });
  });

  for (const via of ['protocol', 'miniport']) {
    it(`reach the driver in a restart, which gives a new handle via ${via} and ends the others`, async () => {
      const old = kept(openSimulator({ via, processorGroups: [2, 2] }));
      const other = kept(old.open());
      await old.set('OID_LAB_REGISTER', 7n);
      const nic = kept(await old.reconfigure({ '*RSS': 0 }));
      assert.deepEqual(
        [nic.via, nic.state, nic.info.guid, nic.info.processors],
        [via, 'running', old.info.guid, old.info.processors],
      );
      assert.deepEqual([await valuesOf(nic), await nic.query('OID_LAB_REGISTER')], [{ '*RSS': '0' }, 0n]);
      await assert.rejects(nic.rss.spread([0]), { code: 'ERR_RSS_UNSUPPORTED' });
      await assert.rejects(old.properties(), { code: 'ERR_CLOSED' });
      await assert.rejects(other.query('OID_LAB_REGISTER'), { code: 'ERR_ADAPTER_GONE' });
      await assert.rejects(other.reconfigure({}), { code: 'ERR_ADAPTER_GONE' });
      old.close();
      await kept(await nic.open().reconfigure({ rss: 'Enabled' })).rss.spread([0, 1]);
    });
  }

  it('of a card add up over restarts, and the card takes their whole range', async () => {
    let nic = kept(await card({ queues: 4 }).reconfigure({ '*JumboPacket': 9014 }));
    assert.deepEqual(await valuesOf(nic), { '*JumboPacket': '9014', '*NumRssQueues': '4', '*RSS': '1' });
    const { min, max } = (await nic.properties())[1];
    for (const queues of [min, max]) {
      nic = kept(await nic.reconfigure({ '*NumRssQueues': queues }));
      assert.equal((await nic.query('OID_GEN_RECEIVE_SCALE_CAPABILITIES')).numberOfReceiveQueues, queues);
    }
    assert.equal(await nic.query('OID_GEN_MAXIMUM_FRAME_SIZE'), 9000);
  });

  it('stay, with the handle open, when a change is refused', async () => {
    const nic = card();
    const before = await valuesOf(nic);
    await assert.rejects(nic.reconfigure({ '*RSS': 0, '*JumboPacket': 9015 }), RangeError);
    await assert.rejects(nic.reconfigure(new Map([['*RSS', 0]])), TypeError);
    await assert.rejects(nic.reconfigure({ '*RSS': 0 }, { timeout: 1 }), /Did you mean timeoutMs/);
    await assert.rejects(nic.reconfigure({ '*RSS': 0 }, { signal: AbortSignal.abort() }), { name: 'AbortError' });
    await assert.rejects(kept(nic.open()).reconfigure({ '*RSS': 0 }), { code: 'ERR_OID_UNSAFE' });
    assert.deepEqual([await valuesOf(nic), nic.state], [before, 'running']);
  });

  it('are put back when the adapter does not come back', async () => {
    const nic = card();
    const { connect } = Machine.prototype;
    Machine.prototype.connect = function (...args) {
      if (this.hardware.settings['*RSS'] === '0') throw new Error('Not bound');
      return connect.apply(this, args);
    };
    const error = await nic.reconfigure({ '*RSS': 0 }).catch((thrown) => thrown);
    Machine.prototype.connect = connect;
    assert.ok(error instanceof RestartError);
    assert.deepEqual([error.code, error.restored, error.cause.message], ['ERR_ADAPTER_RESTART', true, 'Not bound']);
    assert.equal((await valuesOf(kept(error.adapter)))['*RSS'], '1');
  });

  describe('in a snapshot', () => {
    const sections = ({ differences }) => differences.filter(({ oid }) => !oid.startsWith('OID_'));
    let before;
    beforeEach(async () => (before = await dump(card())));
    const edited = (edit) => {
      const copy = structuredClone(before);
      edit(copy);
      return copy;
    };
    const text = (name, value) => ({ name, description: '', type: 'text', value, default: null, optional: true });

    it('replay, and cannot be changed', async () => {
      const replay = openSnapshot(Buffer.from(JSON.stringify(before)));
      assert.deepEqual(await replay.properties(), await card().properties());
      await assert.rejects(replay.reconfigure({}), { code: 'ERR_READ_ONLY' });
    });

    it('are compared, with what is declared of them and with the device', async () => {
      const after = await dump(kept(await card().reconfigure({ '*JumboPacket': 4088 })));
      Object.assign(after.properties[1], { max: 16 });
      after.properties.push(text('New', null));
      after.device.driverVersion = '0.1.0.7';
      assert.deepEqual(sections(await diff(before, after)), [
        { oid: 'device', kind: 'value', field: 'driverVersion', a: before.device.driverVersion, b: '0.1.0.7' },
        { oid: 'properties', kind: 'value', field: '*JumboPacket', a: '1514', b: '4088' },
        { oid: 'properties', kind: 'value', field: '*NumRssQueues.max', a: 128, b: 16 },
        { oid: 'properties', kind: 'value', field: 'New', b: null },
      ]);
      const ignore = ['device', 'properties.jumbopacket', 'properties.*NumRssQueues'];
      assert.deepEqual(
        sections(await diff(before, after, { ignore })).map(({ field }) => field),
        ['New'],
      );
      await assert.rejects(diff(before, after, { ignore: ['device.version'] }), /driverVersion/);
    });

    it('are absent from one of the first release, which is no difference', async () => {
      await assert.rejects(openSnapshot(VERSION_1).properties(), { code: 'ERR_NOT_RECORDED' });
      const { ok, uncompared } = await diff(
        before,
        edited((old) => ['device', 'properties'].map((key) => delete old[key])),
      );
      assert.deepEqual([ok, uncompared.map(({ oid }) => oid)], [true, ['device', 'properties']]);
    });

    it('lose their free text to redaction', async () => {
      const secrets = [text('NetworkAddress', '3CFDFEA1B2C3'), text('Owner', 'Acme lab'), text('Mtu', '1400')];
      const snapshot = await dump(openSnapshot(edited(({ properties }) => properties.push(...secrets))), {
        redact: true,
      });
      assert.match(snapshot.properties.map(({ value }) => value).join(), /^1514,8,1,02000000000\d,name \d,1400$/);
      assert.deepEqual(await dump(openSnapshot(snapshot), { redact: true }), snapshot);
      assert.ok((await diff(snapshot, snapshot)).uncompared.some(({ oid }) => oid === 'properties'));
    });

    it('are checked when the file is read, and shown as text', async () => {
      assert.throws(() => readSnapshot(edited(({ properties }) => (properties[0].value = 1))), /properties\[0\].value/);
      const stdin = JSON.stringify(edited(({ properties }) => properties.push(text('\x1b[2J', '\x1b[2J'))));
      const { stdout, status } = await cli('diff - sim:rssv1 --redact', { stdin });
      assert.equal(status, 1);
      assert.match(stdout, /^properties\n[^]*1 difference in the properties and none of \d+ OIDs/m);
      assert.ok(!stdout.includes('\x1b'));
    });
  });

  describe('in the command', () => {
    it('are listed and explained', async () => {
      assert.equal((await cli('properties sim')).stdout, '*RSS  1 (Enabled)  Receive Side Scaling\n');
      assert.match((await cli('properties sim:rssv2 jumbopacket')).stdout, /takes +1514 to 9014\n/);
    });

    it('are changed and reset', async () => {
      const { json } = await cli('properties sim:rssv2 rss=disabled --reset JumboPacket --unsafe --json');
      assert.deepEqual(
        json.map(({ name, previous, value }) => [name, previous, value]),
        [
          ['*JumboPacket', '1514', '1514'],
          ['*RSS', '1', '0'],
        ],
      );
      assert.equal((await cli('properties sim --restart')).stdout, 'sim has restarted.\n');
    });

    for (const [line, status, message] of [
      ['sim rss=2', 2, /It takes 0 \(Disabled\), 1 \(Enabled\)/],
      ['sim rss=0 --time-limit 0', 2, /--time-limit must/],
      ['sim rss=0 rss=1', 2, /twice/],
      ['sim:rssv1 rss=0 JumboPacket', 2, /NAME=VALUE/],
      ['sim:rssv1 rss=0', 1, /--unsafe/],
    ]) {
      it(`${line} is refused`, async () => {
        const result = await cli(`properties ${line}`);
        assert.deepEqual([result.status, result.stdout], [status, '']);
        assert.match(result.stderr, message);
      });
    }
  });
});
