'use strict';
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { COMMANDS } = require('../../dist/cli/commands');
const { cli, createHost } = require('../cli/run');

const ROOT = path.join(__dirname, '..', '..');
const PAGES = [
  'docs/drivers.md',
  'README.md',
  'docs/rss.md',
  'docs/cli.md',
  'docs/snapshots.md',
  'docs/properties.md',
  'docs/check.md',
  'docs/simulator.md',
];

const node = (...args) => execFileSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8', timeout: 20_000 });

function codeBlocks(page) {
  const text = fs.readFileSync(path.join(ROOT, page), 'utf8');
  return Array.from(text.matchAll(/^```(\w*)\r?\n([^]*?)^```/gm), ({ 1: language, 2: code, index }) => {
    return { language, code, line: text.slice(0, index).split('\n').length };
  });
}

/** The command lines in `text` that need no real adapter. One that should fail says `# exits 1`, and why. */
function commandLines(text) {
  return Array.from(text.matchAll(/^ *(?:[$>] )?(?:npx )?ndis-oid ([^#|>\r\n]+)(.*)/gm))
    .map(([, words, rest]) => ({ words: words.trim(), status: Number(/exits (\d)/.exec(rest)?.[1] ?? 0) }))
    .filter(({ words }) => /(^| )sim(:\w+)?( |$)|^explain|^decode .*--hex/.test(words) && !words.includes('"Ethernet'));
}

async function runCommandLines(lines) {
  const before = process.cwd();
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'ndis-oid-docs-'));
  process.chdir(scratch);
  try {
    for (const { words, status } of lines) {
      const host = createHost();
      if (words.startsWith('watch')) setImmediate(() => host.emit('SIGINT'));
      const result = await cli(words, { host });
      assert.equal(result.status, status, `ndis-oid ${words}\n${result.stderr}`);
    }
  } finally {
    process.chdir(before);
    fs.rmSync(scratch, { recursive: true });
  }
}

describe('the examples', function () {
  this.timeout(60_000);

  for (const file of fs.readdirSync(path.join(ROOT, 'examples')).filter((name) => /^[\w-]+\.m?js$/.test(name))) {
    it(`examples/${file} runs`, () => {
      const output = node(path.join('examples', file));
      assert.notEqual(output, '');
      assert.doesNotMatch(output, /undefined|NaN|\[object /);
    });
  }

  it('in the help of the command run', async () => {
    const helps = await Promise.all(['', ...Object.keys(COMMANDS)].map((name) => cli(`${name} --help`)));
    const lines = commandLines(helps.map(({ stdout }) => stdout).join(''));
    assert.ok(lines.length > 10);
    await runCommandLines(lines);
  });

  for (const page of PAGES) {
    const blocks = codeBlocks(page);

    for (const { code, line } of blocks.filter(({ language }) => language === 'js')) {
      it(`${page}: the code at line ${line} runs`, () => {
        const source = code.includes('require(')
          ? ['-e', `(async () => {${code}})()`]
          : ['--input-type=module', '-e', code];
        node('-r', require.resolve('./preload'), ...source);
      });
    }

    it(`${page}: the command lines run`, async () => {
      const lines = commandLines(blocks.map(({ code }) => code).join(''));
      assert.ok(lines.length > 0);
      await runCommandLines(lines);
    });
  }
});
