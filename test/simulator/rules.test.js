// Each rule of the simulator, proved by drivers that make one mistake and are otherwise correct.
'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { command, linesOf, spawnShell } = require('./shell');

const MISTAKES = {
  IrqlTooHigh: ['flushes DPCs at DISPATCH_LEVEL'],
  IrqlDirection: ['raises to a lower IRQL'],
  UnbalancedIrql: ['stays at DISPATCH_LEVEL'],
  UnbalancedAffinity: ['stays pinned'],
  UnbalancedLock: ['keeps a mutex', 'stays in a critical region'],
  WaitAtDispatchLevel: ['waits at DISPATCH_LEVEL'],
  SpinLockHeld: ['lowers under a spin lock', 'completes an IRP under a spin lock'],
  SpinLockRecursion: ['takes a spin lock twice'],
  LockNotOwned: ['releases a free spin lock', 'releases a free mutex', 'leaves a critical region that it is not in'],
  UninitializedObject: ['uses a spin lock in fresh pool', 'waits for an uninitialized mutex'],
  DpcWatchdog: ['never stops indicating from a DPC'],
  WorkItemQueued: ['queues a work item twice'],
  PagedPoolAtDispatchLevel: ['allocates paged pool at DISPATCH_LEVEL'],
  BadPoolRequest: ['asks for executable pool'],
  BadPoolFree: ['frees with another tag'],
  PoolOverrun: ['writes past its pool'],
  LeakAtUnload: ['leaks pool', 'leaves its WDF device', 'leaves its symbolic link'],
  IrpDoubleComplete: ['completes an IRP twice', 'completes a pended IRP twice'],
  IrpStatus: ['forgets an IRP', 'completes an IRP as pending'],
  IrpInformation: ["overstates an IRP's output"],
  IrpStillCancellable: ['completes a queued IRP'],
  MarkIrpPending: ['pends an IRP unmarked', 'marks an IRP and returns success'],
  LateSecurity: ['secures an open device'],
  WdfMiniport: ['lets KMDF take its IRPs'],
  BadHandle: ["sends with the driver's handle"],
  BadObjectHeader: ['sends a request with a short header', 'indicates with another header type'],
  BadCharacteristics: [
    'cannot cancel direct OIDs',
    'has a synchronous handler in NDIS 6.70',
    'registers a protocol without a handler',
  ],
  BadAttributes: [
    'skips the registration attributes',
    'skips the general attributes',
    'omits its power capabilities',
    'offers selective suspend',
    'does not offer packet priority',
    'has a WDM lower edge that it did not register',
  ],
  BadIndication: ['indicates without a source'],
  BadOpen: ['opens another adapter'],
  BindingNotOpen: ['binds without opening', 'sends after closing'],
  BindingLeftOpen: ['unbinds without closing'],
  RequestHandle: ['leaves RequestHandle empty'],
  SuspendableRequest: ['sends while it can be suspended'],
  SynchronousRequest: [
    'gives a synchronous request an id',
    'gives a synchronous request a timeout',
    'asks for statistics synchronously',
  ],
  SynchronousOidStatus: ['pends a synchronous OID', 'aborts a synchronous OID'],
  OidDoubleComplete: ['completes an OID twice', 'completes an OID and returns its status'],
  OidCompletedPending: ['completes an OID as pending'],
  SupportedRevision: ['completes a set without its revision'],
  OidWrongPath: ['completes a direct OID as a regular one'],
  OidInLowPower: ['sends in low power'],
  OidActiveAtClose: ['closes with a request pending'],
  MustSucceed: ['fails a pause', 'fails a power OID', 'fails a PnP event'],
  StrayCompletion: ['completes a pause twice'],
  NetBufferList: ['completes a frame without a status', 'returns frames that were only lent'],
  LiveTimer: ['halts with a timer set', 'frees a timer that is set'],
  EarlyUnload: ['deregisters while it has an adapter'],
};

const [KERNEL, PARK, REGULAR, DIRECT, SYNCHRONOUS, ECHO_FLOOD, LINK_FLOOD] = [1, 2, 3, 4, 5, 6, 7].map(
  (code) => `ioctl,${code}`,
);
const OPEN = ['add,wrong', 'open,Wrong'];
const EVERYTHING = [
  ...[...OPEN, KERNEL, REGULAR, DIRECT, SYNCHRONOUS],
  ...[command('SEND', 2), command('RECEIVE', 1), command('RECEIVE', 2), command('RESET')],
  ...[command('SLEEP'), REGULAR, command('WAKE'), PARK, 'cancel', PARK],
];

const run = (...steps) => linesOf('wrong_drivers_shell', steps);

/** What is printed between the first line that is `first` and the next that is `last`. */
function between(lines, first, last) {
  const start = lines.indexOf(first) + 1;
  return lines.slice(start, lines.indexOf(last, start));
}

function namesIn(folder, pattern) {
  const root = path.join(__dirname, '../..', folder);
  const files = fs.statSync(root).isFile() ? [''] : fs.readdirSync(root, { recursive: true });
  const text = files
    // Only a driver binary can reach the library, which has tests of its own.
    .filter((file) => !file.startsWith('library'))
    .map((file) => path.join(root, file))
    .filter((file) => /\.(c|h|md)$/.test(file))
    .map((file) => fs.readFileSync(file, 'utf8'));
  return [...new Set([...text.join('\n').matchAll(pattern)].map((match) => match[1]))].sort();
}

describe("the simulator's rules", () => {
  it('let the drivers through when they make no mistake', () => {
    assert.deepEqual(run(...EVERYTHING).slice(-2), ['miniport unload', 'protocol unload']);
  });

  for (const [rule, mistakes] of Object.entries(MISTAKES)) {
    for (const mistake of mistakes) {
      it(`${rule} stops a driver that ${mistake}`, () => {
        const { status, stderr } = spawnShell('wrong_drivers_shell', EVERYTHING, { MISTAKE: mistake });
        assert.match(stderr, new RegExp(`^ndis-oid simulator stopped: ${rule}: `));
        assert.notEqual(status, 0);
      });
    }
  }

  it('are all proved here, and all documented', () => {
    const rules = namesIn('native/simulator', /Sim(?:Stop\(|Violation\(|ViolationBy\([^",]*,)\s*"(\w+)"/g);
    assert.deepEqual(Object.keys(MISTAKES).sort(), rules);
    const documented = namesIn('docs/simulator.md', /^\| `(\w+)` +\|/gm);
    assert.deepEqual(
      rules.filter((rule) => !documented.includes(rule)),
      [],
    );
  });
});

describe('the virtual adapter under a flood', () => {
  it('ends its DPC by refusing more, indicates all that it accepted, and then accepts again', () => {
    const lines = run('add,ndisoidmp', 'open,Wrong', ECHO_FLOOD, LINK_FLOOD, ECHO_FLOOD);
    const flood = ['256 accepted, 256 indicated', 'ioctl 0 4 00010003'];
    assert.deepEqual(between(lines, 'open 0', 'CLEANUP'), [...flood, ...flood, ...flood]);
  });
});

describe('what a driver sees of the simulator', () => {
  it('has poisoned memory, DPCs that wait for the IRQL to drop, and the processors of its machine', () => {
    assert.deepEqual(between(run(...OPEN, KERNEL), 'open 0', 'CLEANUP'), [
      'fresh pool CD',
      'poll 102',
      'work item at IRQL 0 on 0 of F',
      'queued 1 then 0',
      'DPC at IRQL 2 on 3 of F',
      'ioctl 0 4 CDCD2211',
    ]);
  });

  it('copies no output for an error, and sends CLOSE only after CLEANUP and the last IRP', () => {
    assert.deepEqual(between(run(...OPEN, PARK, 'cancel', PARK, 'close'), 'open 0', 'CLOSE'), [
      'ioctl C0000120 0 00000000',
      'CLEANUP',
      'ioctl C0000056 0 00000000',
    ]);
  });

  it('carries a status back on each path', () => {
    const lines = run(...OPEN, REGULAR, DIRECT, SYNCHRONOUS).filter((line) => line.startsWith('ioctl'));
    assert.deepEqual(lines, ['ioctl 0 4 C0010015', 'ioctl 0 4 C0010014', 'ioctl 0 4 C0010017']);
  });

  it('pends an open or a close as the settings say, and pauses before it unbinds and halts', () => {
    const life = (open, close) => [
      ...['initialize', 'bind', ...open, 'event 6', 'event 9', 'add 0'],
      ...['event 8', 'pause', 'unbind', ...close, 'halt 0', 'miniport unload', 'protocol unload'],
    ];
    assert.deepEqual(run('add,wrong'), life([], ['close complete']));
    assert.deepEqual(run('add,wrong,PendOpen,1,PendClose,0'), life(['open complete'], []));
  });

  it('tells the protocol of sleep first, and of waking last', () => {
    const lines = run('add,wrong', command('SLEEP'), command('WAKE'));
    assert.deepEqual(between(lines, 'add 0', 'command 0 state 0 bound 1 result 0'), [
      ...['event 1', 'event 0', 'event 8', 'pause', 'OID FD010102', 'OID FD010101'],
      ...['command 0 state 2 bound 1 result 0', 'OID FD010101', 'event 9', 'event 0'],
    ]);
  });

  it('keeps the drivers loaded while a handle is open', () => {
    assert.deepEqual(run(...OPEN, command('SURPRISE_REMOVE'), command('HALT')).slice(-6), [
      ...['halt 3', 'command 0 state 4 bound 0 result 0'],
      ...['CLEANUP', 'CLOSE', 'miniport unload', 'protocol unload'],
    ]);
  });

  it('lets anybody open a device that has no DACL', () => {
    assert.ok(run('add,wrong', 'open,Wrong,1').includes('open 0'));
  });
});
