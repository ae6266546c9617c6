'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { createLinter } = require('actionlint');
const { cli } = require('../cli/run');

const workflow = fs.readFileSync(path.join(__dirname, '..', '..', '.github', 'workflows', 'windows.yml'), 'utf8');

describe('the Windows workflow', () => {
  // The linter is older than GitHub's arm64 runners.
  const lint = async (text) =>
    (await createLinter())(text.replaceAll('windows-11-arm', 'windows-2019'), 'windows.yml').map(
      ({ message }) => message,
    );

  it('passes actionlint, which notices a mistake in it', async () => {
    assert.deepEqual(await lint(workflow), []);
    assert.match(
      (await lint(workflow.replace('matrix.source }}', 'matrix.origin }}'))).join(),
      /"origin" is not defined/,
    );
  });

  it('uses only commands and options that exist', async () => {
    const lines = [...workflow.matchAll(/\bndis-oid (\w+)([^|\n]*)/g)];
    for (const name of ['install', 'selftest', 'dump', 'rss', 'check', 'doctor', 'uninstall']) {
      assert.ok(
        lines.some(([, used]) => used === name),
        name,
      );
    }
    for (const [, name, rest] of lines) {
      const { stdout } = await cli([name, '--help']);
      assert.ok(stdout.includes(`ndis-oid ${name}`), name);
      for (const option of rest.match(/--[\w-]+/g)?.filter((word) => word !== '--json') ?? [])
        assert.ok(stdout.includes(`${option} `), `${name} ${option}`);
    }
  });
});
