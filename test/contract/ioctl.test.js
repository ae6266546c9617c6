// The control devices themselves, given what the library would never send.
'use strict';

const assert = require('node:assert/strict');
const { Device } = require('../../dist/ioctl/device');
const { listDriverAdapters } = require('../../dist/routes/driver/connect');
const { IOCTL_NDISOID: IOCTL, NDISOID_MIN_EVENT_BUFFER, NDISOID_OPENED } = require('../../dist/ioctl/wire');
const { parseGuid } = require('../../dist/support/guid');
const { HELD_MS, closeLater, fixture, onBothRoutes, words } = require('./support');

const ERROR = {
  invalidFunction: 1,
  badState: 22,
  invalid: 87,
  tooSmall: 122,
  busy: 170,
  notFound: 1168,
  revision: 1306,
};
const REGISTER = 0xff000102;
const [QUERY, SET] = [0, 1];

/** A batch that sets the register to 1, unless its fields are replaced. */
function batch(fields) {
  const { count = 1, reserved = 0, type = SET, path = 2, flags = 0, processor = 0 } = fields;
  const { offset = 72, input = 8, output = 0 } = fields;
  const request = words(REGISTER, type | (path << 8) | (flags << 16), 0, 0, 0, processor, offset, input, output);
  return Buffer.concat([words(count, reserved), request, Buffer.alloc(28, 0xee), words(1, 0)]);
}

function ioctl(code, input, outputLength) {
  const read = (slot) => ({ error: slot.error, output: slot.copy(0, slot.error ? 0 : slot.returned) });
  return { code, inputLength: input.length, outputLength, write: ({ bytes }) => bytes.set(input), read };
}

onBothRoutes('raw IOCTLs', (open, via) => {
  function openDevice() {
    const nic = open();
    const device = closeLater(
      new Device(fixture.binding.openSimulated(via === 'protocol' ? 'NdisOid' : 'NdisOidMiniport', 0)),
    );
    const send = (...args) => device.callSync(ioctl(...args), HELD_MS);
    const start = (...args) =>
      Promise.resolve(device.call(ioctl(...args), { timeoutMs: 2 * HELD_MS })).catch((error) => error);
    const attach = ({ version = 1, flags = 0, guid = parseGuid(nic.info.guid), room = NDISOID_OPENED.size } = {}) =>
      send(IOCTL.OPEN, Buffer.concat([words(version, flags), guid]), room).error;
    return { nic, device, send, start, attach };
  }

  it('lists the adapters, however little room it is given at first', () => {
    const { nic, device } = openDevice();
    const guids = [nic, open(), open()].map(({ info }) => info.guid);
    const listed = listDriverAdapters(device, 1).map(({ guid }) => guid);
    assert.deepEqual(
      listed.filter((guid) => guids.includes(guid)),
      guids,
    );
  });

  it('ties a handle to one adapter, once, before anything else', () => {
    const { send, attach } = openDevice();
    assert.equal(send(IOCTL.REQUEST, batch({}), 80).error, ERROR.badState);
    assert.equal(send(IOCTL.EVENTS, words(), NDISOID_MIN_EVENT_BUFFER).error, ERROR.badState);
    assert.equal(attach({ version: 2 }), ERROR.revision);
    assert.equal(attach({ flags: 2 }), ERROR.invalid);
    assert.equal(attach({ guid: Buffer.alloc(15) }), ERROR.invalid);
    assert.equal(attach({ guid: Buffer.alloc(16, 1) }), ERROR.notFound);
    assert.equal(attach({ room: NDISOID_OPENED.size - 1 }), ERROR.tooSmall);
    assert.equal(attach(), 0);
    assert.equal(attach({ flags: 1 }), ERROR.badState);
  });

  it('refuses unknown codes and short outputs', () => {
    const { send, attach } = openDevice();
    attach();
    assert.equal(send(0x12e0fc, words(), 8).error, ERROR.invalidFunction);
    for (const code of [IOCTL.VERSION, IOCTL.LIST, IOCTL.EVENTS])
      assert.equal(send(code, words(), 7).error, ERROR.tooSmall);
  });

  it('refuses every malformed batch, with nothing sent', () => {
    const { nic, send, attach } = openDevice();
    attach();
    const malformed = [
      ...[0, 2, 4097, 0x4000001].map((count) => ({ count })),
      ...[0, 71, 73, 89, 0xfffffffc].map((offset) => ({ offset })),
      ...[9, 0x100001, 0xffffffff].map((input) => ({ input })),
      ...[7, 9, 0x100001, 0xffffffff].map((output) => ({ type: QUERY, output })),
      ...[{ reserved: 1 }, { type: 4 }, { path: 3 }, { flags: 8 }, { processor: 1 << 24 }, { output: 8 }],
    ];
    for (const fields of malformed)
      assert.deepEqual([fields, send(IOCTL.REQUEST, batch(fields), 80).error], [fields, ERROR.invalid]);
    for (const length of [0, 7, 8, 71, 79]) {
      assert.equal(send(IOCTL.REQUEST, batch({}).subarray(0, length), 80).error, ERROR.invalid, `input of ${length}`);
    }
    assert.equal(send(IOCTL.REQUEST, batch({}), 71).error, ERROR.invalid);
    assert.equal(nic.querySync(REGISTER), 0n);
    assert.equal(send(IOCTL.REQUEST, batch({}), 72).error, 0);
    assert.equal(nic.querySync(REGISTER), 1n);
  });

  it('returns zeros wherever nobody wrote', () => {
    const { send, attach } = openDevice();
    attach();
    const { output } = send(
      IOCTL.REQUEST,
      batch({ type: QUERY, offset: 88, input: 0, output: 500 }).subarray(0, 72),
      4096,
    );
    assert.deepEqual(output.subarray(72), Buffer.alloc(516));
  });

  it('allows one wait for events and 1,024 outstanding requests', async () => {
    const { nic, start, attach } = openDevice();
    attach();
    const wait = [IOCTL.EVENTS, words(), NDISOID_MIN_EVENT_BUFFER];
    start(...wait);
    assert.equal((await start(...wait)).error, ERROR.busy);

    const { device, send, attach: attachOther } = openDevice();
    attachOther({ guid: parseGuid(nic.info.guid) });
    nic.inject({ oid: REGISTER, delayMs: HELD_MS, times: 1024 });
    const held = ioctl(IOCTL.REQUEST, batch({ path: 1 }), 72);
    for (let i = 0; i < 1024; i++) device.call(held, { timeoutMs: 2 * HELD_MS }).catch(() => {});
    assert.equal(send(IOCTL.REQUEST, batch({ path: 1 }), 72).error, ERROR.busy);
    assert.equal(send(IOCTL.REQUEST, batch({ path: 2 }), 72).error, 0, 'the synchronous path has no limit');
  });
});
