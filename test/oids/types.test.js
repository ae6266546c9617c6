'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const ROOT = path.join(__dirname, '..', '..');

/** What `tsc --init` writes, and the types of Node, which its comments tell Node's users to add. */
const SETTINGS = {
  module: 'nodenext',
  target: 'esnext',
  types: ['node'],
  typeRoots: [path.join(ROOT, 'node_modules', '@types')],
  declaration: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  strict: true,
  verbatimModuleSyntax: true,
  isolatedModules: true,
  noUncheckedSideEffectImports: true,
  moduleDetection: 'force',
  skipLibCheck: true,
};

/** The package is copied in, as npm does: through a link, the compiler could name any of its files. */
function createConsumer(folder) {
  const installed = path.join(folder, 'node_modules', 'ndis-oid');
  const filter = (file) => !/\.(js|map)$/.test(file);
  fs.cpSync(path.join(ROOT, 'dist'), path.join(installed, 'dist'), { recursive: true, filter });
  fs.copyFileSync(path.join(ROOT, 'package.json'), path.join(installed, 'package.json'));
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "type": "module" }');
  fs.copyFileSync(path.join(__dirname, 'types.ts'), path.join(folder, 'types.ts'));
  return path.join(folder, 'types.ts');
}

describe('the types of OID values', () => {
  let folder;
  before(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ndis-oid-'))));
  after(() => fs.rmSync(folder, { recursive: true }));

  it("accept what is right, reject what is wrong, and can be exported, in a user's project", function () {
    this.timeout(120_000);
    const ts = require('typescript');
    const file = createConsumer(folder);
    const program = ts.createProgram([file], ts.convertCompilerOptionsFromJson(SETTINGS, folder).options);
    const host = { getCanonicalFileName: String, getCurrentDirectory: () => folder, getNewLine: () => '\n' };
    assert.equal(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program, program.getSourceFile(file)), host), '');
  });
});
