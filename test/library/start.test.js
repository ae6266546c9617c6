'use strict';
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const root = path.join(__dirname, '../..');

describe("the command's cache of compiled modules", () => {
  let copy, cacheFile, cache;
  const node = (...args) => {
    const env = { ...process.env, NODE_V8_COVERAGE: '' };
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: copy, encoding: 'utf8', env });
    assert.deepEqual([status, stderr], [0, '']);
    return stdout;
  };
  /** Also tells how many modules Node had to compile itself. */
  const query = (...args) => {
    const output = node('--require', './count.js', 'dist/cli/bin.js', 'query', 'sim', 'gen_link_state', ...args);
    assert.match(output, /10 Gbit\/s/);
    return { output, compiled: Number(/compiled (\d+)/.exec(output)[1]) };
  };

  before(() => {
    copy = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ndis-oid-start-')));
    const filter = (file) => !/\.(map|ts|cache)$/.test(file);
    for (const name of ['dist', 'package.json']) {
      fs.cpSync(path.join(root, name), path.join(copy, name), { recursive: true, filter });
    }
    for (const name of ['node_modules', 'build']) {
      fs.symlinkSync(fs.realpathSync(path.join(root, name)), path.join(copy, name), 'junction');
    }
    const count = `let count = 0;
      const compile = require.extensions['.js'];
      require.extensions['.js'] = (...args) => (count++, compile(...args));
      process.on('exit', () => console.log('compiled', count));`;
    fs.writeFileSync(path.join(copy, 'count.js'), count);
    node('dist/cli/start/warm-up.js');
    cacheFile = path.join(copy, 'dist/cli/start/modules.cache');
    cache = fs.readFileSync(cacheFile);
  });
  beforeEach(() => fs.writeFileSync(cacheFile, cache));
  after(() => fs.rmSync(copy, { recursive: true }));

  it('spares Node all but the first few', () => {
    assert.ok(query().compiled <= 5);
  });

  it('shares its modules with a script that requires the package', () => {
    const vendor = `const { defineOid, layout } = require('ndis-oid');
      exports.OID_ACME_SIZE = defineOid({ name: 'OID_ACME_SIZE', code: 0xff00aa01, query: layout.u32 });`;
    fs.writeFileSync(path.join(copy, 'vendor.js'), vendor);
    assert.match(node('dist/cli/bin.js', 'explain', 'acme_size', '--require', './vendor.js'), /0xFF00AA01/);
  });

  it('is passed over when it is cut short, is not one, or is of another Node', () => {
    const foreign = Buffer.from(cache);
    foreign.write('x', cache.indexOf(process.version));
    for (const damaged of [cache.subarray(0, -1), 'null\n', foreign]) {
      fs.writeFileSync(cacheFile, damaged);
      assert.ok(query().compiled > 50);
    }
  });

  it('leaves to Node a dependency that is no longer where it was', () => {
    const moved = cache.toString('latin1').replace(/commander(?=[/\\]+index)/g, 'elsewhere');
    assert.notEqual(moved, cache.toString('latin1'));
    fs.writeFileSync(cacheFile, moved, 'latin1');
    assert.ok(query().compiled > 5);
  });

  it('never stands in for a file that has changed, even to the same length', () => {
    const file = path.join(copy, 'dist/oids/catalogue/link.js');
    const source = fs.readFileSync(file, 'utf8');
    fs.writeFileSync(file, source.replaceAll('pauseFunctions', 'PAUSEFUNCTIONS'));
    assert.match(query().output, /PAUSEFUNCTIONS/);
    fs.writeFileSync(file, source);
  });
});
