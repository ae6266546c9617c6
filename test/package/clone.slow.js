'use strict';
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const { join } = require('node:path');
const { DRIVERS, architectures } = require('../../scripts/cross');
const { startWine, windowsPath } = require('../../scripts/wine');
const { buildAddon } = require('../../scripts/wine/addon');
const { Image, brokenRules } = require('../kit/image');
const { Sandbox, checkout } = require('./sandbox');

/** `npm test` builds with the oldest. */
function newestLlvm() {
  const versions = fs.readdirSync('/usr/lib').filter((name) => fs.existsSync(`/usr/lib/${name}/bin/lld-link`));
  return versions.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })).at(-1);
}

describe(`a clone on Windows, with ${newestLlvm()} where its installer puts it`, function () {
  this.timeout(600_000);
  const sandbox = new Sandbox();
  let clone, wine, server, env;
  const node = (...args) => wine.node(args, { cwd: clone, env, timeoutMs: 500_000 });
  const build = () => node('--require', './test/package/llvm-bridge.js', 'scripts/build-windows.js');
  const dryRun = () => JSON.parse(node('dist/cli/bin.js', 'install', '--dry-run', '--json').stdout);

  before(() => {
    clone = sandbox.repository('a clöne');
    // What `npm run build` would have made there.
    fs.cpSync(join(checkout, 'dist'), join(clone, 'dist'), { recursive: true });
    fs.cpSync(buildAddon(), join(clone, 'build', 'Release', 'ndis_oid.node'));
    fs.symlinkSync(join(checkout, 'node_modules'), join(clone, 'node_modules'));
    const bridge = sandbox.folder('bridge');
    server = spawn(process.execPath, [require.resolve('./llvm-bridge'), `/usr/lib/${newestLlvm()}/bin`], {
      env: { ...process.env, NDIS_OID_BRIDGE: bridge },
      stdio: 'inherit',
    });
    env = { NDIS_OID_BRIDGE: windowsPath(bridge) };
    wine = startWine();
  });
  after(() => {
    server?.kill();
    wine?.stop();
    sandbox.remove();
  });

  it('says what is missing, before LLVM and before the build', () => {
    assert.match(build().stderr, /^clang is not installed/);
    assert.match(dryRun().error.remedy, /install LLVM.*npm run build:windows/);
  });

  it("builds drivers that keep the loader's rules, with no other program", () => {
    const installLlvm = `const bin = path.join(process.env.ProgramFiles, 'LLVM', 'bin');
      fs.mkdirSync(bin, { recursive: true });
      for (const tool of ['clang', 'lld-link', 'llvm-rc']) fs.writeFileSync(path.join(bin, tool + '.exe'), '');`;
    assert.equal(node('-e', installLlvm).status, 0);
    assert.deepEqual(build(), { status: 0, stdout: 'out\\drivers\\x64\nout\\drivers\\arm64\n', stderr: '' });
    for (const arch of architectures) {
      for (const { name } of DRIVERS) {
        const image = new Image(fs.readFileSync(join(clone, 'out', 'drivers', arch, `${name}.sys`)));
        assert.deepEqual(brokenRules(image, arch), [], `${name} for ${arch}`);
      }
    }
  });

  it('has install find them', () =>
    assert.match(dryRun().plan[0], /^Copy the drivers from .*clöne\\out\\drivers\\x64/));

  it('passes the selftest on them', () => {
    wine.loadDrivers(join(clone, 'out', 'drivers', 'x64'));
    const { status, stdout, stderr } = node('dist/cli/bin.js', 'selftest');
    assert.equal(status, 0, stdout + stderr);
    wine.unloadDrivers();
  });
});
