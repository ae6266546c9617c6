'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..', '..');
const read = (file) => fs.readFileSync(path.join(root, file), 'utf8');

describe('the rules that come with check', () => {
  it("use only those members of the probe and the verdict that a user's rule can", () => {
    const rules = fs.readdirSync(path.join(root, 'lib/check/rules')).map((name) => `lib/check/rules/${name}`);
    const source = [...rules, 'lib/check/steering.ts'].map(read).join('');
    for (const [object, declarations] of Object.entries({ probe: 'probe.d.ts', verdict: 'rule.d.ts' })) {
      const declared = read(`dist/check/${declarations}`);
      const used = new Set([...source.matchAll(new RegExp(`\\b${object}\\.(\\w+)`, 'g'))].map(([, name]) => name));
      const hidden = [...used].filter((name) => !new RegExp(`^ {4}(readonly |get )?${name}\\b`, 'm').test(declared));
      assert.ok(used.size > 3);
      assert.deepEqual(hidden, []);
    }
  });
});
