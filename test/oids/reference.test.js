'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { oidInfo } = require('../../dist');
const { PAGE, render } = require('../../scripts/oid-reference');
const { cli } = require('../cli/run');

const readPage = (name) => fs.readFileSync(path.join(path.dirname(PAGE), name), 'utf8').replaceAll('\r\n', '\n');

describe('the pages on OIDs', () => {
  it('docs/oids.md follows the declarations', () => {
    assert.ok(readPage('oids.md') === render(), 'docs/oids.md is stale: npm run update:oids');
  });

  it('docs/ethtool.md names only typed OIDs', () => {
    const names = readPage('ethtool.md').match(/\b(gen|tcp|pm|802_3|802_11|dot11|timestamp|receive_filter)_[a-z\d_]+/g);
    assert.ok(names.length > 20);
    assert.deepEqual(
      names.filter((name) => !oidInfo(name)?.typed),
      [],
    );
  });

  it('the commands of docs/ethtool.md are well formed', async () => {
    const commands = readPage('ethtool.md').match(/(?<=`)(query|set) NIC [^`]+/g);
    assert.ok(commands.length > 10);
    for (const command of commands) {
      // The virtual adapter refuses what it lacks, such as offloads, with status 1.
      const { status, stderr } = await cli(command.replace('NIC', 'sim'));
      assert.ok(status === 0 || status === 1, `${command}: ${stderr}`);
    }
  });

  it('the example of docs/adding-oids.md runs', async () => {
    const [, example] = /```js\n(.*?)```/s.exec(readPage('adding-oids.md'));
    const printed = [];
    const source = example.replace(/import (\{.*\}) from 'ndis-oid'/, 'const $1 = library');
    const run = new Function('library', 'console', `return (async () => { ${source} })()`);
    await run(require('../../dist'), { log: (...values) => printed.push(values) });
    assert.deepEqual(printed, [[61, ['overheated'], 3n]]);
  });
});
