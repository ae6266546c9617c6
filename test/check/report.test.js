// The command, its reports, and the documents that describe them.
'use strict';

const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const { SaxesParser } = require('saxes');
const { check, decode, listRules, openSimulator, toJUnit } = require('../..');
const { cli, createHost } = require('../cli/run');
const { closeLater, contract } = require('../contract/support');
const { all, edited, injected, intercepted, scratchFolder, withDefect } = require('./support');

const root = path.join(__dirname, '..', '..');
const HOSTILE = '"><x/>&\x1b[2J\n\0以太网 $(calc) `a`';
const lacksVendorId = injected({ oid: 'OID_GEN_VENDOR_ID', status: 'not_supported' });

/** Throws unless the XML is well formed. */
function elementsOf(xml) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => elements.push({ ...attributes, tag: name }));
  parser.write(xml).close();
  return elements;
}

contract('ndis-oid check', () => {
  const folder = scratchFolder();

  it('shows a failure with its evidence, command and page, and exits with 1', async () => {
    const { status, stdout } = await withDefect(lacksVendorId, () => cli('check sim --rule oid.mandatory,set.short'));
    assert.equal(status, 1);
    assert.deepEqual(stdout.split('\n'), [
      'sim, via protocol',
      'FAIL  oid.mandatory           Every mandatory query is answered.',
      '      OID_GEN_VENDOR_ID is mandatory, but gives NDIS_STATUS_NOT_SUPPORTED.',
      '        > query OID_GEN_VENDOR_ID, regular path, 0 bytes in, 4096 out',
      '        < NDIS_STATUS_NOT_SUPPORTED, read 0, written 0, needed 0',
      '        repeat: ndis-oid request sim OID_GEN_VENDOR_ID --output-length 4096 --via protocol',
      '      https://learn.microsoft.com/windows-hardware/drivers/network/mandatory-oids-for-miniport-drivers',
      'skip  set.short               it writes, which was not asked for (--write)',
      '',
      '0 passed, 1 failed, 1 skipped.',
      '',
    ]);
  });

  it('exits with 0 only if something passed', async () => {
    assert.equal((await cli('check sim --rule oid --rule reply')).status, 0);
    const { status, stdout } = await cli('check sim --rule move');
    assert.deepEqual([status, stdout.endsWith('No rule could run.\n')], [1, true]);
  });

  it('writes JUnit beside JSON', async () => {
    const file = path.join(folder.path, 'report.xml');
    const { json } = await withDefect(lacksVendorId, () => cli(['check', 'sim', '--json', '--junit', file]));
    const elements = elementsOf(fs.readFileSync(file, 'utf8'));
    const count = (tag) => elements.filter((element) => element.tag === tag).length;
    const { tests, failures, skipped } = elements[1];
    assert.deepEqual([count('testcase'), count('failure'), count('skipped')], [listRules().length, 1, json.skipped]);
    assert.deepEqual([tests, failures, skipped].map(Number), [listRules().length, json.failed, json.skipped]);
  });

  it('prints nothing but the XML for --junit -', async () => {
    const { status, stdout } = await withDefect(lacksVendorId, () => cli('check sim --rule oid --junit -'));
    assert.deepEqual([status, elementsOf(stdout)[0].failures, fs.existsSync('-')], [1, '1', false]);
    assert.equal((await cli('check sim --junit - --json')).status, 2);
  });

  it('still comes to its verdict, quietly, when the reader of its output leaves', async () => {
    for (const [defect, expected] of [
      [() => {}, 0],
      [lacksVendorId, 1],
    ]) {
      const host = createHost();
      host.stdout.once('text', () => host.stdout.emit('error', Object.assign(new Error('broken'), { code: 'EPIPE' })));
      const { status, stdout, stderr } = await withDefect(defect, () => cli('check sim --rule oid', { host }));
      assert.deepEqual([status, stdout, stderr], [expected, 'sim, via protocol\n', '']);
    }
  });

  it("keeps an adapter's name as text, and out of commands", async () => {
    const named = all(lacksVendorId, intercepted(undefined, { info: { name: HOSTILE } }));
    const report = await withDefect(named, () => check(closeLater(openSimulator()), { rules: ['oid.mandatory'] }));
    assert.match(report.results[0].failures[0].command, /^ndis-oid request [\dA-F-]{36} [\w -]+$/);
    const xml = toJUnit(report);
    assert.match(xml, /^[\n -~]+$/);
    assert.equal(elementsOf(xml)[2].classname, '"><x/>&\\u001b[2J\\n\\u0000以太网 $(calc) `a`');
    const { stdout } = await withDefect(named, () => cli('check sim --rule oid.mandatory'));
    assert.ok(!stdout.includes('\x1b'));
  });

  it('winds down at Ctrl-C, with a report that is not green', async () => {
    const host = createHost();
    const file = path.join(folder.path, 'stopped.xml');
    host.stdout.on('text', () => host.stdout.text.includes('move.effect') && host.emit('SIGINT'));
    const { status, stdout } = await cli(['check', 'sim', '--write', '--rule', 'move', '--junit', file], { host });
    assert.equal(status, 1);
    assert.match(stdout, /skip {2}move\.group +the run was stopped\n\n.*\nThe run was interrupted\.\n$/);
    assert.equal(elementsOf(fs.readFileSync(file, 'utf8'))[1].errors, '1');
  });

  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK']) {
    it(`undoes the write that ${signal} interrupts, however often it comes`, async () => {
      const host = createHost();
      const sets = [];
      const interrupter = edited('OID_GEN_INTERRUPT_MODERATION', (_, { type, input }) => {
        // With no listener, the signal would end a real process.
        if (type === 'set')
          sets.push([decode('OID_GEN_INTERRUPT_MODERATION', input).interruptModeration, host.emit(signal)]);
      });
      const { json } = await withDefect(interrupter, () => cli('check sim --write --rule set --json', { host }));
      const original = (await cli('query sim gen_interrupt_moderation --json')).json.interruptModeration;
      assert.deepEqual([json.stopped.code, json.passed, sets.length], ['ABORT_ERR', 0, 2]);
      assert.deepEqual(sets[1], [original, true]);
    });
  }

  it('refuses wrong usage before it sends anything', async () => {
    const lines = [
      ['check'],
      ['check', 'sim', '--rule', 'nope'],
      ['check', 'sim', '--junit', folder.path],
      ['check', 'sim', '--junit', path.join(folder.path, 'a/b')],
    ];
    for (const line of lines) {
      const { status, stdout } = await cli(line);
      assert.deepEqual([status, stdout], [2, '']);
    }
  });

  it('lists the rules', async () => {
    assert.deepEqual((await cli('check --list --json')).json, listRules());
  });
});

describe('the documents of check', () => {
  it('have a row for each rule, as the code has it', () => {
    const rows = fs
      .readFileSync(path.join(root, 'docs', 'check.md'), 'utf8')
      .split('\n')
      .filter((line) => line.startsWith('| [`'))
      .map((line) => line.replace(/ +/g, ' '));
    const row = ({ id, page, severity, writes, provokes, title }) =>
      `| [\`${id}\`](${page}) | ${severity}${writes ? ', writes' : ''}${provokes ? ', provokes' : ''} | ${title} |`;
    assert.deepEqual(rows, listRules().map(row));
  });

  const project = scratchFolder();
  for (const type of ['commonjs', 'module']) {
    it(`have a mocha example that runs in a project of type ${type}`, async () => {
      const cwd = path.join(project.path, type);
      fs.mkdirSync(path.join(cwd, 'node_modules'), { recursive: true });
      fs.symlinkSync(root, path.join(cwd, 'node_modules', 'ndis-oid'), 'junction');
      fs.symlinkSync(path.join(root, 'node_modules', 'mocha'), path.join(cwd, 'node_modules', 'mocha'), 'junction');
      fs.writeFileSync(path.join(cwd, 'package.json'), JSON.stringify({ type }));
      fs.copyFileSync(path.join(root, 'examples', 'mocha', 'adapter.test.js'), path.join(cwd, 'adapter.test.js'));
      const args = [require.resolve('mocha/bin/mocha.js'), '--no-config', '-R', 'json', 'adapter.test.js'];
      const env = { ...process.env, NIC: undefined };
      const { stats } = JSON.parse((await promisify(execFile)(process.execPath, args, { cwd, env })).stdout);
      assert.deepEqual([stats.tests, stats.failures, stats.passes > 25], [listRules().length + 1, 0, true]);
    });
  }
});
