// The way through discovery, on a stand-in for Windows whose installed drivers are the simulator's.
'use strict';

const assert = require('node:assert/strict');
const { openSimulator } = require('../..');
const { setBinding } = require('../../dist/ioctl/addon');
const { parseGuid } = require('../../dist/support/guid');
const { cli } = require('../cli/run');
const { settingsOf } = require('../check/support');
const { binding: simulator } = require('../contract/fixture');
const { fakeWindows, row } = require('../discovery/fake-windows');

const ACCESS_DENIED = 5;
const NOT_FOUND = 2;
const INVALID_PARAMETER = 87;

describe('the test bench on an installed adapter', () => {
  let sim;

  function install(errors) {
    const { guid, mac } = sim.info;
    // The lowest index wins over any adapter that another test has left open.
    const rows = [
      row(200, 'Ethernet'),
      row(0, 'Lab', { guid: parseGuid(guid), mac: Buffer.from(mac.replaceAll(':', ''), 'hex') }),
    ];
    const answer = ({ input, output }) => {
      const { ok, data } = sim.requestSync({ oid: input.readUInt32LE(), outputLength: output.length, path: 'regular' });
      return ok ? data : INVALID_PARAMETER;
    };
    return fakeWindows({ rows, simulator, errors, answer });
  }

  const systemAnswers = ({ observations }) =>
    observations.filter(({ id }) => id.startsWith('system.')).map(({ answer }) => answer.replace(/[,(].*/, '').trim());
  const SYSTEM_ANSWERS = ['success', 'success', 'success', 'Win32 error 87', 'Win32 error 87'];

  beforeEach(() => {
    setBinding(simulator);
    sim = openSimulator();
  });

  afterEach(() => {
    sim.close();
    setBinding();
  });

  it('selftest tries both routes, records the system route, and leaves no trace', async () => {
    const machine = install();
    const before = await settingsOf(sim);
    const { status, json } = await cli('selftest --json');
    const { version } = require('../../package.json');
    assert.deepEqual([status, json.subject], [0, 'installed']);
    assert.deepEqual(
      json.routes.map(({ via, driverVersion }) => `${via} ${driverVersion}`),
      [`miniport ${version}`, `protocol ${version}`],
    );
    assert.deepEqual(systemAnswers(json), SYSTEM_ANSWERS);
    assert.deepEqual([await settingsOf(sim), machine.openHandles], [before, 0]);
  });

  it('selftest without elevation exits with 3, and still records the system route', async () => {
    install({ NdisOid: ACCESS_DENIED, NdisOidMiniport: ACCESS_DENIED });
    const { status, json } = await cli('selftest --json');
    assert.deepEqual(
      [status, json.ok, json.routes.map(({ error }) => error.code)],
      [3, false, ['ERR_ACCESS_DENIED', 'ERR_ACCESS_DENIED']],
    );
    assert.deepEqual(systemAnswers(json), SYSTEM_ANSWERS);
  });

  it('selftest does not pass with one route missing', async () => {
    install({ NdisOid: NOT_FOUND });
    const { status, stdout } = await cli('selftest');
    assert.equal(status, 3);
    assert.match(stdout, /miniport +driver .* 0 failed.*\n +protocol +.*install/);
  });

  it('selftest sends nothing to another card when there is no virtual adapter', async () => {
    const machine = fakeWindows({ rows: [row(200, 'Ethernet')] });
    const { status, stderr } = await cli('selftest');
    assert.deepEqual([status, machine.ioctls], [3, []]);
    assert.match(stderr, /ndis-oid install/);
  });

  for (const via of ['protocol', 'system']) {
    it(`a repeat line of check finds the adapter again on the ${via} route`, async () => {
      install();
      sim.inject({ oid: 'OID_GEN_VENDOR_DESCRIPTION', data: Buffer.from('a card'), times: Infinity });
      const { json } = await cli(`check Lab --via ${via} --rule reply.description --json`);
      const { command } = json.results[0].failures[0];
      assert.match(command, /^ndis-oid request [\dA-F-]{36} /);
      const again = await cli(`${command.replace('ndis-oid ', '')} --json`);
      assert.equal(Buffer.from(again.json.data, 'hex').toString(), 'a card');
    });
  }
});
