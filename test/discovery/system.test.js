'use strict';

const assert = require('node:assert/strict');
const { open } = require('../../dist');
const { setBinding } = require('../../dist/ioctl/addon');
const { fakeWindows, guidOf, row } = require('./fake-windows');

const VENDOR_OID = 0xff010203;

function openWith(answer) {
  const machine = fakeWindows({ rows: [row(4, 'Ethernet')], answer });
  return { machine, nic: open('Ethernet') };
}

describe('the system route', () => {
  afterEach(() => setBinding());

  it('is taken without a driver, and sends the OID with a clean buffer', async () => {
    const { machine, nic } = openWith(() => Buffer.from('020304050607', 'hex'));
    assert.equal(nic.via, 'system');
    assert.equal(await nic.query('OID_802_3_CURRENT_ADDRESS'), '02:03:04:05:06:07');
    const reply = nic.requestSync({ oid: VENDOR_OID, outputLength: 9 });
    assert.deepEqual([reply.status, reply.bytesWritten, reply.data.length], ['NDIS_STATUS_SUCCESS', 6, 6]);
    const input = Buffer.from('030201ff', 'hex');
    assert.deepEqual(machine.ioctls[1], { code: 0x00170002, input, output: Buffer.alloc(9) });
    nic.close();
    assert.equal(machine.openHandles, 0);
  });

  it('runs a prepared query again, with nothing left of a longer answer', () => {
    const answers = [Buffer.of(1, 2, 3), Buffer.of(4)];
    const prepared = openWith(() => answers.shift()).nic.prepare({ oid: VENDOR_OID, outputLength: 4 });
    assert.deepEqual([prepared.run(), prepared.bytesWritten, prepared.data], [0, 3, Buffer.of(1, 2, 3, 0)]);
    assert.deepEqual([prepared.run(), prepared.bytesWritten, prepared.data], [0, 1, Buffer.of(4, 0, 0, 0)]);
  });

  it('refuses to change RSS before it sends anything', async () => {
    const { machine, nic } = openWith(assert.fail);
    await assert.rejects(nic.rss.spread(), { code: 'ERR_READ_ONLY', message: /ndis-oid install/ });
    assert.deepEqual(machine.ioctls, []);
  });

  it('answers a batch in order', async () => {
    const { nic } = openWith(({ input }) => input);
    const requests = [{ oid: 0xff000001 }, { oid: 0xff000002, type: 'statistics' }];
    for (const replies of [await nic.batch(requests), nic.batchSync(requests)]) {
      assert.deepEqual(
        replies.map(({ data }) => data.readUInt32LE()),
        [0xff000001, 0xff000002],
      );
    }
  });

  for (const [win32Error, code] of [
    [87, 'ERR_QUERY_FAILED'],
    [31, 'ERR_QUERY_FAILED'],
    [5, 'ERR_ACCESS_DENIED'],
    [122, 'ERR_BUFFER_TOO_SMALL'],
  ]) {
    it(`reports Win32 error ${win32Error} as ${code}, with no NDIS status`, async () => {
      const { machine, nic } = openWith(() => win32Error);
      await assert.rejects(nic.request({ oid: VENDOR_OID }), (error) => {
        assert.deepEqual({ ...error }, { name: 'LibraryError', code, oid: '0xFF010203', win32Error });
        assert.doesNotMatch(error.message, /NDIS_STATUS/);
        if (win32Error === 31) assert.match(error.message, /Win32 error 31 \(ERROR_GEN_FAILURE\)/);
        return true;
      });
      assert.equal(machine.ioctls.length, 1);
    });
  }

  it('says when the adapter has gone', () => {
    const { nic } = openWith(() => 1617);
    assert.throws(() => nic.requestSync({ oid: VENDOR_OID }), { code: 'ERR_ADAPTER_GONE' });
  });

  it('grows the buffer of a typed query after each way of saying that it is short', async () => {
    const list = Buffer.alloc(40_000, 1);
    for (const win32Error of [24, 122, 234, 0x80340014, 0x80340016]) {
      const { nic } = openWith(({ output }) => (output.length < list.length ? win32Error : list));
      assert.equal((await nic.query('OID_GEN_SUPPORTED_LIST')).length, 10_000);
    }
  });

  it('refuses a write, sends nothing of its batch, and says how to get the driver', async () => {
    const { machine, nic } = openWith(() => Buffer.alloc(4));
    const expected = { code: 'ERR_READ_ONLY', message: /needs the driver.*ndis-oid install/ };
    await assert.rejects(nic.set('OID_LAB_REGISTER', 1n), expected);
    assert.throws(() => nic.batchSync([{ oid: VENDOR_OID }, { oid: VENDOR_OID, type: 'method' }]), expected);
    assert.deepEqual(machine.ioctls, []);
  });

  it('refuses the options that it cannot honour', async () => {
    const { machine, nic } = openWith(() => Buffer.alloc(4));
    const processor = { group: 0, number: 0 };
    const input = Buffer.alloc(1);
    for (const option of [{ path: 'direct' }, { processor }, { port: 1 }, { vport: 0 }, { input }, { timed: true }]) {
      await assert.rejects(nic.request({ oid: VENDOR_OID, ...option }), { code: 'ERR_UNSUPPORTED' });
    }
    assert.deepEqual(machine.ioctls, []);
  });

  it('ends a wait at the timeout, an abort or a close', async () => {
    const { nic } = openWith(() => undefined);
    await assert.rejects(nic.request({ oid: VENDOR_OID, timeoutMs: 5 }), { code: 'ERR_TIMEOUT' });
    const controller = new AbortController();
    const aborted = assert.rejects(nic.request({ oid: VENDOR_OID, signal: controller.signal }), { name: 'AbortError' });
    const closed = assert.rejects(nic.request({ oid: VENDOR_OID }), { code: 'ERR_CLOSED' });
    controller.abort();
    nic.close();
    await Promise.all([aborted, closed]);
  });

  it('explains an adapter that cannot be opened', () => {
    for (const [error, code] of [
      [2, 'ERR_ADAPTER_NOT_FOUND'],
      [5, 'ERR_ACCESS_DENIED'],
      [1450, 'ERR_SYSTEM'],
    ]) {
      fakeWindows({ rows: [row(4, 'Ethernet')], errors: { [guidOf(4)]: error } });
      assert.throws(() => open(4), { code, win32Error: error, message: /'Ethernet'/ });
    }
  });
});
