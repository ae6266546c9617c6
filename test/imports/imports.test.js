// The imports that only other people's drivers use. The cases are the C files beside this one.
'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '../..');
const read = (...names) => fs.readFileSync(path.join(root, ...names), 'utf8');
const sources = (folder) => fs.readdirSync(path.join(root, folder)).filter((name) => name.endsWith('.c'));
const matches = (text, pattern) => [...new Set([...text.matchAll(pattern)].map((match) => match[1]))];

describe('the imports of a foreign driver', () => {
  before(function () {
    if (process.platform !== 'linux' || process.arch !== 'x64') this.skip();
  });

  for (const name of sources('test/imports').flatMap((file) => matches(read('test/imports', file), /^CASE\((\w+)/gm))) {
    it(name.replace(/\B[A-Z]/g, ' $&').toLowerCase(), function () {
      this.timeout(30_000);
      const program = path.join(root, 'build/Release/import_cases');
      const { status, signal, stderr } = spawnSync(program, [name], { encoding: 'utf8', timeout: 25_000 });
      assert.deepEqual({ stderr, status, signal }, { stderr: '', status: 0, signal: null });
    });
  }

  it('have no rule that is not both proved and documented', () => {
    const textOf = (folder) =>
      sources(folder)
        .map((file) => read(folder, file))
        .join('\n');
    const rules = matches(textOf('native/simulator/library'), /Sim(?:Stop|Violation)\(\s*"(\w+)"/g);
    const proved = matches(textOf('test/imports'), /(?:FINDS|STOPS)\(\s*"(\w+)/g);
    const documented = matches(read('docs/simulator.md') + read('docs/imports.md'), /^\| `(\w+)` +\|/gm);
    assert.ok(rules.length > 10);
    assert.deepEqual(
      rules.filter((rule) => !proved.includes(rule) || !documented.includes(rule)),
      [],
    );
  });
});
