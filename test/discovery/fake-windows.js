// A Windows machine for the library to find: an interface table, the adapters' own devices, and perhaps the drivers.
'use strict';

const { setBinding } = require('../../dist/ioctl/addon');
const { parseGuid } = require('../../dist/support/guid');
const { Win32 } = require('../../dist/ioctl/slot');

const ERROR_OPERATION_ABORTED = 995;

/** A row of the interface table. The index decides its GUID and address. */
function row(index, alias, changes) {
  return {
    alias,
    description: `Card model ${index}`,
    guid: parseGuid(guidOf(index)),
    index,
    mac: Buffer.from([2, 0, 0x5e, 0x10, 0xab, index]),
    type: 6,
    medium: 0,
    operStatus: 1,
    filter: false,
    ...changes,
  };
}

function guidOf(index) {
  return `{0A1B2C3D-4E5F-6A7B-8C9D-${String(index).padStart(12, '0')}}`;
}

/** `answer` gives the output, a Win32 error, or nothing to hold the IOCTL until it is cancelled. */
function createSlot(size, answer) {
  const memory = new ArrayBuffer(32 + size);
  const header = new Uint32Array(memory, 0, 6);
  const payload = Buffer.from(memory, 32);
  let onFinished;
  return {
    memory,
    choice: [],
    start() {
      const [code, inputLength, outputOffset, outputLength] = header;
      const output = payload.subarray(outputOffset, outputOffset + outputLength);
      const input = Buffer.from(payload.subarray(0, inputLength));
      const result = answer({ code, input, output: Buffer.from(output) }) ?? Win32.ioPending;
      header.set(typeof result === 'number' ? [result, 0] : [0, result.copy(output)], 4);
    },
    wait: () => header[4] !== Win32.ioPending,
    notify: (callback) => (onFinished = callback),
    cancel() {
      header[4] = ERROR_OPERATION_ABORTED;
      if (onFinished) setImmediate(onFinished);
    },
  };
}

/**
 * Puts the machine in the addon's place. `errors` has the Win32 error that opening a name gives, and `simulator` is a
 * binding whose drivers count as installed.
 */
function fakeWindows({ rows, answer, errors = {}, simulator }) {
  const machine = { openHandles: 0, ioctls: [] };
  const record = (ioctl) => {
    machine.ioctls.push(ioctl);
    return answer(ioctl);
  };
  const openWindows = (path, writable) => {
    const name = path.slice('\\\\.\\'.length);
    if (name in errors) return errors[name];
    if (!parseGuid(name)) return simulator?.openSimulated(name, 0) ?? Win32.fileNotFound;
    if (!rows.some(({ guid }) => guid.equals(parseGuid(name)))) return Win32.fileNotFound;
    if (writable) return Win32.accessDenied;
    machine.openHandles++;
    return { createSlot: (size) => createSlot(size, record), close: () => machine.openHandles-- };
  };
  setBinding({ openSimulated: simulator?.openSimulated.bind(simulator), openWindows, listInterfaces: () => rows });
  return machine;
}

module.exports = { fakeWindows, guidOf, row };
