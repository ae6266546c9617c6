'use strict';
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const cross = require('../../scripts/cross');
const { missingTools, startWine, windowsPath } = require('../../scripts/wine');
const { buildAddon } = require('../../scripts/wine/addon');

const NTE_EXISTS = 0x8009000f;

describe('set-up under Wine', () => {
  let folder, report;
  const run = (line) => {
    const [program, ...args] = line.split(' ');
    return execFileSync(program, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  };

  /** A driver signed by tools that are not this project's, and a copy of it with one bit changed. */
  function signDriver() {
    run(
      'openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=Signer -addext extendedKeyUsage=codeSigning -keyout key.pem -out signer.pem',
    );
    run('openssl x509 -in signer.pem -outform der -out signer.der');
    run('osslsigncode sign -h sha256 -certs signer.pem -key key.pem -in ndisoidmp.sys -out signed.sys');
    const image = fs.readFileSync(join(folder, 'signed.sys'));
    image[0x1000] ^= 1;
    fs.writeFileSync(join(folder, 'altered.sys'), image);
  }

  before(function () {
    const missing = [
      ...cross.missingTools(),
      ...missingTools(),
      ...['openssl', 'osslsigncode'].filter((tool) => !cross.findTool(tool)),
    ];
    if (missing.length > 0) this.skip();
    this.timeout(600_000);
    buildAddon();
    folder = fs.mkdtempSync(join(tmpdir(), 'ndis-oid-setup-'));
    fs.cpSync(cross.buildDrivers({ arch: 'x64' }), folder, { recursive: true });
    fs.writeFileSync(join(folder, 'ndisoidmp.cat'), 'Wine only looks for this file');
    signDriver();

    const wine = startWine();
    try {
      assert.equal(wine.run('sc', ['create', 'ndisoidmp', 'type=', 'kernel', 'binPath=', 'C:\\none.sys']).status, 0);
      const { status, stdout, stderr } = wine.node([require.resolve('./on-wine'), folder].map(windowsPath));
      assert.equal(status, 0, stderr);
      report = JSON.parse(stdout);
    } finally {
      wine.stop();
    }
  });
  after(() => folder && fs.rmSync(folder, { recursive: true }));

  it('doctor reads the machine', () => {
    assert.deepEqual(Object.fromEntries(report.doctor.checks.slice(1).map(({ name, detail }) => [name, detail])), {
      architecture: 'x64',
      elevation: 'administrator',
      'secure boot': 'off',
      'test signing': 'off',
      'memory integrity': 'off',
      protocol: 'not installed',
      miniport: 'partly installed',
    });
  });

  it('makes a certificate that OpenSSL verifies, for code signing alone', () => {
    const text = run('openssl x509 -inform der -in made.der -text');
    assert.match(text, /sha256WithRSAEncryption[^]*3072 bit[^]*Extended Key Usage: critical\s+Code Signing\n/);
    fs.writeFileSync(join(folder, 'made.pem'), text);
    assert.equal(run('openssl verify -check_ss_sig -trusted made.pem made.pem'), 'made.pem: OK\n');
  });

  // Wine does not ask whether the root is trusted.
  it('tells a signed driver from an altered and an unsigned one', () => {
    const [TRUST_E_BAD_DIGEST, TRUST_E_NOSIGNATURE] = [0x80096010, 0x800b0100];
    assert.deepEqual(report.signature, [0, TRUST_E_BAD_DIGEST, TRUST_E_NOSIGNATURE]);
  });

  it('adds and removes a package', () => assert.deepEqual(report.driverPackage, { staged: true, remains: false }));

  it('install rolls back, key included, at the first call that Wine lacks', () => {
    const { failure, ...rest } = report.install;
    assert.match(failure, /^SignerSignEx failed \(error 0x80004001/);
    assert.deepEqual(rest, { result: 'rolled back', hasWorkFolder: true });
  });

  it('uninstall removes the device, service, certificate and key, and nothing else', () => {
    const { keyError, first, second, left, keyErrorAfter } = report.uninstall;
    assert.deepEqual([first.result, first.rebootNeeded, second.result], ['done', false, 'unchanged']);
    assert.match(first.plan.join(), /virtual adapter.*service ndisoidmp.*Root.*TrustedPublisher.*private key/);
    assert.deepEqual([left.certificates.length, left.otherDevices.length], [0, 1]);
    assert.deepEqual([keyError, keyErrorAfter], [NTE_EXISTS, undefined]);
  });

  it("passes on Windows' error", () => assert.equal(report.missingService, 1060));

  it('lets one change run at a time', () => assert.match(report.locked, /Another install or uninstall is running/));
});
