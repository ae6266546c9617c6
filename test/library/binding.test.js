'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { openDriverDevice } = require('../../dist/routes/driver/connect');
const { binding } = require('../contract/fixture');

const root = path.join(__dirname, '../..');

describe('the loader', () => {
  let folder;

  /** A copy of the package that has no addon. */
  beforeEach(() => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ndis-oid-'));
    fs.cpSync(path.join(root, 'dist'), path.join(folder, 'dist'), { recursive: true });
    fs.symlinkSync(path.join(root, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  });

  // Windows will not delete an addon that is loaded.
  afterEach(() => fs.promises.rm(folder, { recursive: true }).catch(() => {}));

  it('gives one error with the remedy when the addon is missing, while decode still works', () => {
    const { decode, openSimulator } = require(path.join(folder, 'dist'));
    assert.throws(() => openSimulator(), { code: 'ERR_ADDON_NOT_FOUND', message: /npm rebuild ndis-oid/ });
    assert.equal(decode('OID_LAB_REGISTER', Buffer.alloc(8)), 0n);
  });

  it('finds a prebuilt addon', () => {
    const prebuild = path.join(folder, 'prebuilds', `${process.platform}-${process.arch}`, 'ndis_oid.node');
    fs.cpSync(path.join(root, 'build/Release/ndis_oid.node'), prebuild);
    const nic = require(path.join(folder, 'dist')).openSimulator();
    assert.equal(nic.querySync('OID_LAB_REGISTER'), 0n);
    nic.close();
  });
});

describe('opening a driver', () => {
  it('says what to do about each refusal', () => {
    for (const [win32Error, expected] of [
      [2, { code: 'ERR_DRIVER_NOT_INSTALLED', message: /ndisoid\.sys.*ndis-oid install/ }],
      [5, { code: 'ERR_ACCESS_DENIED', message: /administrator/ }],
      [1450, { code: 'ERR_SYSTEM', win32Error: 1450 }],
    ]) {
      assert.throws(() => openDriverDevice(() => win32Error, 'protocol'), expected);
    }
  });

  it('names both versions when they differ, and closes the device', () => {
    let closed = false;
    const createSlot = (size) => {
      const memory = new ArrayBuffer(32 + size);
      return { memory, choice: [], start: () => new Uint16Array(memory, 32).set([9, 0, 3, 2, 1]) };
    };
    const fromTheFuture = () => ({ createSlot, close: () => (closed = true) });
    assert.throws(() => openDriverDevice(fromTheFuture, 'miniport'), {
      code: 'ERR_DRIVER_VERSION',
      message: /ndisoidmp\.sys 3\.2\.1 speaks wire version 9, and this library version 1/,
    });
    assert.ok(closed);
  });

  it('refuses the drivers of 0.1, which speak the same wire version', () => {
    const ofVersion =
      (...numbers) =>
      () => ({
        close() {},
        createSlot(size) {
          const memory = new ArrayBuffer(32 + size);
          return { memory, choice: [], start: () => new Uint16Array(memory, 32).set([1, 0, ...numbers]) };
        },
      });
    assert.throws(() => openDriverDevice(ofVersion(0, 1, 0), 'protocol'), {
      code: 'ERR_DRIVER_VERSION',
      message: /ndisoid\.sys 0\.1\.0 is older than 0\.2\.0.*ndis-oid install/,
    });
    for (const later of [ofVersion(0, 2, 0), ofVersion(0, 10, 0), ofVersion(1, 0, 0)]) {
      openDriverDevice(later, 'protocol').close();
    }
  });
});

describe('the addon', () => {
  it('throws at misuse', () => {
    assert.throws(() => binding.openSimulated());
    const { createSlot, close } = binding.openSimulated('NdisOidSim', 0);
    for (const size of [undefined, -1, 2 ** 31]) assert.throws(() => createSlot(size), /size of a slot/);

    const slot = createSlot(16);
    const { memory, choice, start, wait, notify } = slot;
    choice[0] = 2 ** 31;
    assert.throws(start, /No slot/);
    assert.throws(() => wait(), /must be a number/);
    assert.throws(() => notify(1), /must be a function/);
    assert.throws(() => notify(() => {}), /no IOCTL/);
    for (const lengths of [
      [17, 0, 0],
      [0, 0, 17],
      [0, 9, 8],
      [0, 0xffffffff, 2],
    ]) {
      new Uint32Array(memory).set(lengths, 1);
      choice[0] = slot.id;
      assert.throws(start, /does not fit/);
    }
    close();
  });

  it('serves two loads of itself on one thread', () => {
    const slots = [0, 1].map(() => {
      const loaded = { exports: {} };
      process.dlopen(loaded, require.resolve('../../build/Release/ndis_oid.node'));
      const device = loaded.exports.openSimulated('NdisOidSim', 0);
      const slot = device.createSlot(16);
      device.close();
      return slot;
    });
    for (const slot of [...slots, ...slots]) {
      const header = new Uint32Array(slot.memory).fill(0);
      slot.choice[0] = slot.id;
      slot.start();
      assert.equal(header[4], 6);
    }
  });

  it('fails an IOCTL on a closed device with ERROR_INVALID_HANDLE', () => {
    const { createSlot, close } = binding.openSimulated('NdisOidSim', 0);
    const slot = createSlot(16);
    close();
    close();
    slot.choice[0] = slot.id;
    slot.start();
    slot.cancel();
    assert.equal(new Uint32Array(slot.memory)[4], 6);
  });
});
