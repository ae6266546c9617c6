// Lets node.exe under Wine run this machine's LLVM, which Wine cannot wait for. With `--require` on the Windows side
// it replaces spawnSync; run on Linux, it serves those calls. They meet in the folder NDIS_OID_BRIDGE.
'use strict';
const assert = require('node:assert/strict');
const childProcess = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const folder = process.env.NDIS_OID_BRIDGE;

function send(name, value) {
  fs.writeFileSync(path.join(folder, 'draft'), JSON.stringify(value));
  fs.renameSync(path.join(folder, 'draft'), path.join(folder, name));
}

function receive(name) {
  const file = path.join(folder, name);
  for (const end = Date.now() + 300_000; !fs.existsSync(file);) {
    assert.ok(Date.now() < end, `no ${name}`);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  }
  return JSON.parse(fs.readFileSync(file, 'utf8'));
}

let calls = 0;
if (process.platform === 'win32') {
  childProcess.spawnSync = (program, args, { cwd, shell }) => {
    assert.ok(!shell && /\\LLVM\\bin\\[\w-]+\.exe$/.test(program), `${program} is not a tool of LLVM`);
    // Windows' own limit.
    assert.ok(args.join(' ').length < 32_000);
    send(`call-${++calls}`, { tool: path.basename(program, '.exe'), args, cwd });
    return receive(`result-${calls}`);
  };
} else {
  const onHost = (text) => text.replace(/\bZ:/, '').replaceAll('\\', '/');
  for (;;) {
    const { tool, args, cwd } = receive(`call-${++calls}`);
    const options = { cwd: onHost(cwd), encoding: 'utf8' };
    const { status, stdout, stderr } = childProcess.spawnSync(
      path.join(process.argv[2], tool),
      args.map(onHost),
      options,
    );
    send(`result-${calls}`, { status, stdout, stderr });
  }
}
