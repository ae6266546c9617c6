'use strict';
// Whatever these drivers aim at, the test has made itself.

const assert = require('node:assert/strict');
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { HOST_REPORT } = require('../../dist/binary/wire');
const { until, words } = require('../contract/support');
const { closeLater, deedRequest, isRunning, openUnruly, scratch, thrownBy, unrulyFile } = require('./support');
const { withDrivers } = require('./support');

const ROOT = JSON.stringify(require.resolve('../..'));

/** A request for syscall.sys. A string among the arguments is passed as a pointer to it. */
function systemCall(number, ...args) {
  const input = Buffer.alloc(1024);
  input.writeBigInt64LE(BigInt(number));
  args.forEach((argument, index) => {
    const isText = typeof argument === 'string';
    input.writeBigInt64LE(BigInt(isText ? 64 : argument), 8 + index * 8);
    if (!isText) return;
    input.write(argument, 64);
    input[56] |= 1 << index;
  });
  return deedRequest({ input });
}

function makeFile(name, content = 'kept') {
  fs.writeFileSync(scratch(name), content, { mode: 0o755 });
  return scratch(name);
}

const makeScript = () => makeFile('script', `#!/bin/sh\n: > '${scratch('made')}'\n`);

function makeProcess() {
  const child = spawn('sleep', ['60'], { stdio: 'ignore' });
  closeLater({ close: () => child.kill() });
  return child.pid;
}

/** By Linux's numbers for x64. */
const DENIED = {
  'reading a file': () => [2, makeFile('file'), fs.constants.O_RDONLY],
  'creating a file': () => [257, -100, scratch('made'), fs.constants.O_CREAT, 0o600],
  'looking for a file': () => [21, makeFile('file'), 0],
  'deleting a file': () => [87, makeFile('file')],
  'making a socket': () => [41, 1, 1, 0],
  'passing a file over its own socket': () => [46, 3, 0, 0],
  'writing to a file that it might have inherited': () => [20, 4, 0, 0],
  'mapping such a file': () => [9, 0, 4096, 1, 2, 4, 0],
  'a ring for asynchronous calls': () => [425, 1, 0],
  'running a program': () => [59, makeScript(), 0, 0],
  'starting a process': () => [57],
  'starting a thread': () => [56, 0x10f00, 0],
  'signalling another process': () => [62, makeProcess(), 0],
  'signalling a thread of another process': (pid = makeProcess()) => [234, pid, pid, 0],
  'tracing another process': () => [101, 0x4206, makeProcess(), 0, 0],
  'reading the memory of another process': () => [310, makeProcess(), 0, 0, 0, 0, 0],
  'untying itself from its parent': () => [157, 1, 0],
  'raising its limits': () => [160, 9, 0],
  'replacing the handler that reports it': () => [13, 31, 0, 0, 8],
  'a call by the numbers of x32': () => [0x40000000 + 39],
};

withDrivers('the sandbox of a driver binary', () => {
  it('lets a harmless system call through, so that the others are known to be made', () => {
    const nic = openUnruly('syscall');
    assert.equal(nic.requestSync(systemCall(39)).data.readUInt32LE(), nic.pid);
    assert.notEqual(nic.pid, process.pid);
  });

  for (const [title, makeCall] of Object.entries(DENIED)) {
    it(`denies ${title}`, () => {
      const call = makeCall();
      const nic = openUnruly('syscall');
      const files = fs.readdirSync(scratch(''));
      assert.throws(() => nic.requestSync(systemCall(...call)), {
        code: 'ERR_DRIVER_STOPPED',
        rule: 'SystemCall',
        message: new RegExp(`at syscall.sys\\+0x.* system call ${call[0]}\\.`),
      });
      assert.deepEqual(fs.readdirSync(scratch('')), files);
    });
  }

  it('denies the 32-bit system calls', () => {
    // A kernel without them refuses the instruction itself.
    assert.throws(() => openUnruly('int80').requestSync(deedRequest()), { rule: /^(SystemCall|GeneralProtection)$/ });
  });

  it('binds no import to the C library, or to the inside of the simulator', () => {
    const request = deedRequest({ input: Buffer.from(`${makeScript()}\0`) });
    assert.throws(() => openUnruly('libc').requestSync(request), {
      message: /called system, which the simulator lacks/,
    });
    assert.throws(() => openUnruly('simulator').requestSync(request), { message: /called SimStop, which/ });
    assert.equal(fs.existsSync(scratch('made')), false);
  });

  it('has every thread under the filter', () => {
    const { pid } = openUnruly('nothing');
    const statuses = fs.readdirSync(`/proc/${pid}/task`).map((id) => fs.readFileSync(`/proc/${pid}/task/${id}/status`));
    assert.equal(statuses.length, 64);
    for (const status of statuses) assert.match(status.toString(), /^NoNewPrivs:\t1\nSeccomp:\t2$/m);
  });

  it('bounds its memory', () => {
    assert.equal(openUnruly('hoard').requestSync(deedRequest()).status, 'NDIS_STATUS_RESOURCES');
    const nic = openUnruly('syscall');
    const map128Megabytes = () =>
      nic.requestSync(systemCall(9, 0, 128 << 20, 3, 0x22, -1, 0)).data.readBigInt64LE() > 0n;
    assert.equal(Array.from({ length: 4 }, map128Megabytes).filter(Boolean).length, 3);
  });

  it('ends with its parent, though that is killed and the driver never returns', async () => {
    const script = `const nic = require(${ROOT}).openDriver(process.argv[1], { unsafe: true, timeoutMs: 60_000 });
      nic.request(${JSON.stringify(deedRequest())});
      console.log(nic.pid);`;
    const parent = spawn(process.execPath, ['-e', script, unrulyFile('spin')], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    closeLater({ close: () => parent.kill() });
    const pid = Number(await once(parent.stdout, 'data'));
    assert.ok(isRunning(pid));
    parent.kill('SIGKILL');
    await until(() => !isRunning(pid));
  });

  it('runs nothing where seccomp is not to be had', () => {
    // The child's own filter, which the host inherits, fails the call that would install another.
    const script = `const koffi = require(${JSON.stringify(require.resolve('koffi'))});
      const prctl = koffi.load('libc.so.6').func('int prctl(int, long, void *, long, long)');
      const filter = BigUint64Array.of(0x20n, 317n << 32n | 0x01000015n, 0x00050026_00000006n, 0x7fff0000_00000006n);
      prctl(38, 1, null, 0, 0);
      if (prctl(22, 2, BigUint64Array.of(4n, koffi.address(Buffer.from(filter.buffer))), 0, 0) !== 0) throw 'no filter';
      try { require(${ROOT}).openDriver(process.argv[1]) } catch (error) { console.log(error.code, error.message) }`;
    const output = execFileSync(process.execPath, ['-e', script, unrulyFile('entry-breakpoint')], { encoding: 'utf8' });
    assert.match(output, /^ERR_DRIVER_UNSUPPORTED .*cannot be confined.*seccomp/);
  });
});

const KIND = { returned: 7, completed: 8, reported: 9 };
/** A `HOST_MESSAGE`. */
const message = (kind, { id = 0, value = 0, length = 0 } = {}) => words(kind, id, 0, value, 0, length);

function report(kind, rule, detail = '') {
  const bytes = Buffer.alloc(HOST_REPORT.size);
  bytes.writeUInt32LE(kind, HOST_REPORT.Kind);
  bytes.write(rule, HOST_REPORT.Rule);
  bytes.write(detail, HOST_REPORT.Detail);
  return Buffer.concat([message(KIND.reported, { length: bytes.length }), bytes]);
}

withDrivers('what a driver binary writes to the addon itself', () => {
  // On this path the driver runs on the thread that would answer.
  const forgery = (input) => deedRequest({ input, path: 'synchronous' });
  const forge = (deed, input) => thrownBy(() => openUnruly(deed).requestSync(forgery(input)));

  /** The id of an adapter's first request. Only an answer that has it is believed. */
  let firstId;
  const findFirstId = () =>
    (firstId ??= [7, 8, 9, 10, 11, 12, 6, 5].find((id) => {
      const nic = openUnruly('forge_stay');
      const error = thrownBy(() => nic.requestSync(forgery(message(KIND.returned, { id, value: 55 }))));
      if (!nic.stop) process.kill(nic.pid, 'SIGKILL');
      return error.win32Error === 55;
    }));

  for (const [title, bytes] of Object.entries({
    noise: () => Buffer.alloc(64, 0xa5),
    'an answer to nothing': () => message(KIND.completed, { id: 9999 }),
    'an answer longer than its buffer': () => message(KIND.returned, { id: findFirstId(), length: 4096 }),
    'a completion of four gigabytes': () => message(KIND.completed, { id: findFirstId(), length: 0xffffffff }),
    'a completion that is pending': () => message(KIND.completed, { id: findFirstId(), value: 0x103 }),
    'a report of the wrong size': () => message(KIND.reported, { length: 1 << 30 }),
  })) {
    it(`stops it, if that is ${title}`, () => {
      assert.ok(findFirstId());
      const { code, rule } = forge('forge_stay', bytes());
      assert.deepEqual([code, rule], ['ERR_DRIVER_STOPPED', 'BadReply']);
    });
  }

  it('stops it, if that is a report of more indications than it holds', async () => {
    const nic = openUnruly('forge');
    const gone = once(nic, 'gone');
    await null;
    // The wait for events came first, and so has that id.
    const events = words(1, 0, 0, 0, 0, 0, 0, 0xfffffff0, 0, 0);
    const input = Buffer.concat([message(KIND.completed, { id: findFirstId(), length: events.length }), events]);
    nic.requestSync(forgery(input));
    await Promise.all([gone, until(() => nic.stop)]);
    assert.equal(nic.stop.rule, 'BadReply');
  });

  it('stays text, and within its fields', () => {
    const error = forge('forge_stay', report(0, '\x1b]0;x\x07'.padEnd(52, 'r'), 'd'.repeat(512)));
    assert.equal(error.rule, `\\u001b]0;x\\u0007${'r'.repeat(46)}`);
    assert.match(error.message, /r: d{512}\.$/);
  });

  it('takes bounded memory, and is a hang if it never ends', () => {
    const nic = openUnruly('flood', { timeoutMs: 100 });
    const input = Buffer.concat(Array.from({ length: 600 }, (_, index) => report(1 + (index % 2), 'R', `${index}`)));
    assert.throws(() => nic.requestSync(forgery(input)), { code: 'ERR_DRIVER_STOPPED', rule: /Hang|BadReply/ });
    assert.ok(nic.findings.length > 200 && nic.findings.length <= 256);
    assert.equal(nic.debugOutput.length, 256);
  });
});
