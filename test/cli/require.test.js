'use strict';
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const library = require('../..');
const { cli } = require('./run');

const { openSimulator } = library;
const ENTRY = require.resolve('../..');
const PRELUDE = `const { defineOid, layout: { struct, u32, i32 } } = require(${JSON.stringify(ENTRY)});`;
const FAN = "defineOid({ name: 'OID_ACME_FAN', code: 0xff0a0001, query: fan, set: fan })";

describe('--require', () => {
  let folder;
  let acme;
  const write = (name, source) => (fs.writeFileSync(path.join(folder, name), source), path.join(folder, name));
  const withModule = (file, line) => cli([...line.split(' '), '--require', file]);

  before(() => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ndis-oid-'));
    acme = write('acme.cjs', `${PRELUDE} const fan = struct({ rpm: u32 }); module.exports = { oids: [${FAN}] };`);
  });
  after(() => fs.rmSync(folder, { recursive: true }));
  afterEach(() => (library.openSimulator = openSimulator));

  function answering(oid, hex) {
    library.openSimulator = (options) => {
      const nic = openSimulator(options);
      nic.inject({ oid, data: Buffer.from(hex, 'hex'), times: 100 });
      return nic;
    };
  }

  it('makes a vendor OID work by name and number in each command, for that run alone', async () => {
    answering(0xff0a0001, 'b80b0000');
    assert.deepEqual((await withModule(acme, 'query sim acme_fan --json')).json, { rpm: 3000 });
    assert.deepEqual((await withModule(acme, 'request sim 0xff0a0001 --json')).json.value, { rpm: 3000 });
    assert.deepEqual((await withModule(acme, 'decode acme-fan --hex 01 00 00 00 --json')).json, { rpm: 1 });
    assert.match((await withModule(acme, 'set sim acme_fan rpm=1')).stdout, /^OID_ACME_FAN +NDIS_STATUS_SUCCESS/);
    assert.match((await withModule(acme, 'watch sim acme_fan --duration 1')).stdout, /OID_ACME_FAN\n +rpm +3000/);
    assert.match((await withModule(acme, 'explain 0xFF0A0001')).stdout, /^OID_ACME_FAN[^]*rpm +32-bit/);
    assert.match((await withModule(acme, 'query sim acme_fun')).stderr, /Did you mean OID_ACME_FAN/);
    const { oids } = (await withModule(acme, 'dump sim')).json;
    assert.deepEqual(oids.find(({ name }) => name === 'OID_ACME_FAN').value, { rpm: 3000 });
    assert.equal((await cli('query sim acme_fan')).status, 2);
  });

  it('names it in a supported list', async () => {
    const { json } = await withModule(acme, 'decode gen_supported_list --hex 01 00 0a ff --json');
    assert.deepEqual(json, ['OID_ACME_FAN']);
  });

  it('takes ES modules, several modules, and a layout for an OID that has only a name', async () => {
    const esm = write(
      'more.mjs',
      `import { defineOid, layout } from '${pathToFileURL(ENTRY)}';
       export default defineOid({ name: 'OID_GEN_MAC_ADDRESS', code: 0x10205, query: layout.mac });`,
    );
    const { json } = await cli(['--require', esm, 'explain', '--require', acme, '--require', acme, '--json']);
    assert.equal(json.filter(({ name }) => /^OID_(ACME_FAN|GEN_MAC_ADDRESS)$/.test(name)).length, 2);
  });

  const declare = (name, code) => `defineOid({ name: '${name}', code: ${code}, query: u32 })`;
  for (const [index, [source, cause]] of [
    ['module.exports = {};', /exports no result of defineOid/],
    ['\n\nthrow new Error("boom");', /failed at line 3: Error: boom/],
    ['require("ndis-oid");', /Install ndis-oid in the module's project/],
    [`exports.a = ${declare('OID_GEN_LINK_STATE', 1)};`, /has a layout already/],
    [`exports.a = ${declare('OID_MINE', 0x10207)};`, /has the number of OID_GEN_LINK_STATE/],
    [`exports.a = ${declare('OID_GEN_MAC_ADDRESS', 1)};`, /is 0x00010205, not 0x00000001/],
    [`exports.a = [${declare('OID_A', 1)}, ${declare('OID_B', 1)}];`, /OID_B has the name or number of OID_A/],
    [`exports.a = Object.freeze({ ...${declare('OID_A', 1)} });`, /another copy of ndis-oid/],
  ].entries()) {
    it(`refuses a module with ${cause}`, async () => {
      const { status, stderr } = await withModule(write(`bad${index}.cjs`, PRELUDE + source), 'explain 0');
      assert.match(stderr, cause);
      assert.equal(status, 2);
    });
  }

  it('says when there is no such module', async () => {
    assert.match((await withModule('nowhere.js', 'explain 0')).stderr, /--require nowhere.js: there is no such file/);
  });
});
