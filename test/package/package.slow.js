'use strict';
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { join } = require('node:path');
const { name, version } = require('../../package.json');
const { buildDrivers } = require('../../scripts/cross');
const { startWine } = require('../../scripts/wine');
const { windowsNode } = require('../../scripts/wine/node');
const { findZig } = require('../../scripts/wine/tools');
const { Image, brokenAddonRules } = require('../kit/image');
const { Sandbox, checkout } = require('./sandbox');

const CROSS_TOOLS = /clang|lld|llvm|mingw|wine|zig/;
const COMPILERS = /clang|llvm|gcc|\+\+|^cc$|^g?make$|^ld|python/;
const JOB_RESULT = '42 NDIS_STATUS_BUFFER_TOO_SHORT synchronous\n';

describe('the package', function () {
  this.timeout(600_000);
  const sandbox = new Sandbox();
  after(() => sandbox.remove());

  const installed = (project, ...parts) => join(project, 'node_modules', name, ...parts);
  const node = (cwd, ...args) => sandbox.run(process.execPath, args, { cwd });
  function assertWorks(project, command = join(project, 'node_modules', '.bin', name)) {
    assert.equal(node(project, 'job.js'), `sim ${JOB_RESULT}`);
    for (const adapter of ['sim', join(buildDrivers({ arch: 'x64' }), 'ndisoidmp.sys')]) {
      assert.match(sandbox.run(command, ['query', adapter, 'OID_GEN_LINK_STATE'], { cwd: '/' }), /connected/);
    }
  }

  describe('as a release', () => {
    const tarball = join(sandbox.root, `${name}-${version}.tgz`);
    let noCompiler, project;
    before(() => {
      sandbox.run('npm', ['pack', '--pack-destination', sandbox.root], { cwd: checkout });
      noCompiler = sandbox.pathWithout(COMPILERS);
      project = sandbox.project('a prøject', ['--ignore-scripts', tarball], noCompiler);
    });

    it('holds the library, its types, the addons and the drivers, and no other binary or key', () => {
      const files = sandbox
        .run('tar', ['tzf', tarball])
        .trim()
        .split('\n')
        .map((file) => file.replace('package/', ''));
      const binaries = [
        ...['arm64', 'x64'].flatMap((arch) =>
          ['ndisoid', 'ndisoidmp'].flatMap((driver) =>
            ['inf', 'pdb', 'sys'].map((type) => `out/drivers/${arch}/${driver}.${type}`),
          ),
        ),
        'prebuilds/linux-x64/ndis_oid.node',
        'prebuilds/linux-x64/ndis_oid_host',
        ...(findZig() ? ['prebuilds/win32-arm64/ndis_oid.node'] : []),
        'prebuilds/win32-x64/ndis_oid.node',
      ];
      assert.deepEqual(
        files.filter((file) => /^(out|prebuilds|build)\/|\.(node|sys|pfx|pem|key|cat)$/.test(file)).sort(),
        binaries,
      );
      for (const file of ['dist/index.js', 'dist/index.d.ts', 'docs/install.md', 'LICENSE'])
        assert.ok(files.includes(file), file);
    });

    for (const [arch, other] of [
      ['x64', 'arm64'],
      ['arm64', 'x64'],
    ]) {
      it(`has an addon that Windows on ${arch} can load`, function () {
        if (arch === 'arm64' && !findZig()) this.skip();
        const { bytes } = new Image(fs.readFileSync(installed(project, 'prebuilds', `win32-${arch}`, 'ndis_oid.node')));
        assert.deepEqual(brokenAddonRules(new Image(bytes), arch), []);
        bytes.write('NODE.EXE\0', bytes.indexOf('KERNEL32.dll'));
        assert.deepEqual(brokenAddonRules(new Image(bytes), other), ['machine', "Windows' own imports"]);
      });
    }

    it("leaves nothing in the checkout that would hide a developer's build", () => {
      assert.ok(!fs.existsSync(join(checkout, 'prebuilds', 'linux-x64')));
    });

    it('works with --ignore-scripts and no compiler', () => assertWorks(project));

    it('compiles nothing when its scripts run', () => {
      sandbox.run('npm', ['rebuild', name], { cwd: project, PATH: noCompiler });
      assert.ok(!fs.existsSync(installed(project, 'build')));
    });

    it('has types that a strict ES module can use, and then runs it', () => {
      const source = `import { openSimulator } from '${name}';
        const nic = openSimulator();
        const value: bigint = await nic.query('OID_LAB_REGISTER');
        // @ts-expect-error: not a string
        const wrong: string = nic.querySync('OID_LAB_REGISTER');
        console.log(value, wrong);
        nic.close();`;
      fs.writeFileSync(join(project, 'typed.mts'), source);
      const types = ['--types', 'node', '--typeRoots', join(checkout, 'node_modules', '@types')];
      node(project, require.resolve('typescript/bin/tsc'), '--strict', '--module', 'nodenext', ...types, 'typed.mts');
      assert.equal(node(project, 'typed.mjs'), '0n 0n\n');
    });

    it('loads from a bundle that leaves it external, in any folder', () => {
      // As in a bundle, the calling code has no file of its own, and the stack says nothing of the package.
      const job = JSON.stringify(fs.readFileSync(join(project, 'job.js'), 'utf8'));
      const bundle = join(project, 'build', 'app', 'bundle.js');
      fs.mkdirSync(join(bundle, '..'), { recursive: true });
      fs.writeFileSync(bundle, `Error.stackTraceLimit = 0; new Function('require', ${job})(require);`);
      assert.equal(node('/', bundle), `sim ${JOB_RESULT}`);
    });

    for (const major of [20, 22]) {
      it(`works under Wine with Node ${major}, under any name, on the drivers that it holds`, () => {
        const wine = startWine({ node: major, drivers: installed(project, 'out', 'drivers', 'x64') });
        try {
          const run = (...args) => wine.node(args, { cwd: project });
          const command = (...args) =>
            JSON.parse(run(`node_modules/${name}/dist/cli/bin.js`, '--json', ...args).stdout);
          assert.deepEqual(run('job.js'), { status: 0, stdout: `driver ${JOB_RESULT}`, stderr: '' });
          // A host of another name, with a node.exe beside it to be taken for it.
          const hosts = sandbox.folder(`hosts of ${major}`);
          for (const host of ['tool.exe', 'node.exe']) fs.copyFileSync(windowsNode(major), join(hosts, host));
          assert.deepEqual(wine.run(join(hosts, 'tool.exe'), ['job.js'], { cwd: project }), run('job.js'));
          const checks = new Map(command('doctor').checks.map((check) => [check.name, check]));
          assert.deepEqual(checks.get('version'), { name: 'version', status: 'ok', detail: version });
          assert.match(checks.get('bindings').detail, /^(not bound to "|bound to every)/);
          assert.match(command('install', '--dry-run').plan[0], /^Copy the drivers from .*prøject.*out\\drivers\\x64/);
        } finally {
          wine.stop();
        }
      });
    }

    describe('whose prebuilt addon does not load', () => {
      let broken;
      before(() => {
        broken = sandbox.project('another platform', ['--ignore-scripts', tarball]);
        fs.writeFileSync(installed(broken, 'prebuilds', 'linux-x64', 'ndis_oid.node'), 'for another C library');
      });

      for (const [state, spoil] of Object.entries({
        unusable: () => {},
        missing: (folder) => fs.renameSync(folder, `${folder}-aside`),
      })) {
        it(`gives one error with the remedy, and still decodes, when it is ${state}`, () => {
          const folder = installed(broken, 'prebuilds');
          spoil(folder);
          const script = `const { decode, openSimulator } = require('${name}');
            console.log(decode('OID_LAB_REGISTER', Buffer.from('2a00000000000000', 'hex')));
            try { openSimulator(); } catch (error) { console.log(error.code, error.message); }`;
          const output = node(broken, '-e', script);
          if (!fs.existsSync(folder)) fs.renameSync(`${folder}-aside`, folder);
          assert.match(output, /^42n\nERR_ADDON_NOT_FOUND .*npm rebuild ndis-oid.*\n$/);
        });
      }

      it('says what it needs when it cannot compile', () => {
        const { status, stderr } = sandbox.attempt('npm', ['rebuild', name], { cwd: broken, PATH: noCompiler });
        assert.notEqual(status, 0);
        assert.match(stderr, /could not compile one. Install Python and a C\+\+ compiler/);
      });

      it('compiles one from the sources that it holds', () => {
        sandbox.run('npm', ['rebuild', name], { cwd: broken, PATH: sandbox.pathWithout(CROSS_TOOLS) });
        assertWorks(broken);
      });
    });
  });

  describe('without the cross toolchain', () => {
    let PATH, repository;
    before(() => {
      PATH = sandbox.pathWithout(CROSS_TOOLS);
      repository = sandbox.repository('repository');
      // The rebuild above has compiled as users do. These are about npm, and need not wait for the optimiser.
      Object.assign(sandbox.env, { CFLAGS: '-O0', CXXFLAGS: '-O0' });
    });

    it('installs from a git URL', () => assertWorks(sandbox.project('from-git', [`git+file://${repository}`], PATH)));

    it('installs from a git URL globally', () => {
      const prefix = sandbox.folder('global');
      const args = ['install', '--global', '--prefix', prefix, '--prefer-offline', `git+file://${repository}`];
      sandbox.run('npm', args, { cwd: sandbox.root, PATH });
      // From here, require() finds the global packages.
      fs.copyFileSync(require.resolve('./job'), join(prefix, 'lib', 'job.js'));
      assertWorks(join(prefix, 'lib'), join(prefix, 'bin', name));
    });

    it('refuses to make a release', () => {
      const { status, stderr } = sandbox.attempt('npm', ['pack'], { cwd: repository, PATH });
      assert.notEqual(status, 0);
      assert.match(stderr, /A release needs both addons and the drivers.*clang/);
      assert.deepEqual(
        fs.readdirSync(repository).filter((file) => file.endsWith('.tgz')),
        [],
      );
    });
  });
});
