'use strict';
const { createHash, generateKeyPairSync } = require('node:crypto');
const fs = require('node:fs');
const { basename, dirname, join } = require('node:path');
const { LibraryError } = require('../../dist/support/errors');

const [STOPPED, STOPPING, RUNNING] = [1, 3, 4];
const SIGNATURE_MARK = Buffer.from('\0signature\0');
const SERVICES = { protocol: 'ndisoid', miniport: 'ndisoidmp' };
const publicKey = generateKeyPairSync('ed25519').publicKey.export({ type: 'spki', format: 'der' });

const refusal = (win32Error) => new LibraryError('ERR_SYSTEM', 'The call failed', { win32Error });

/** A certificate that parses. Nothing checks its signature. */
function certificateFor(commonName) {
  const der = (tag, ...parts) => {
    const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return Buffer.concat([
      Buffer.from(body.length < 128 ? [tag, body.length] : [tag, 0x82, body.length >> 8, body.length]),
      body,
    ]);
  };
  const name = der(0x30, der(0x31, der(0x30, der(6, [0x55, 4, 3]), der(12, commonName))));
  const algorithm = der(0x30, der(6, [0x2b, 0x65, 0x70]));
  const validity = der(0x30, der(23, '200101000000Z'), der(23, '400101000000Z'));
  return der(0x30, der(0x30, der(2, [1]), algorithm, name, validity, name, publicKey), algorithm, der(3, [0]));
}

/** In this model, a signature is a mark and the signer's certificate at the end of the file. */
function readSigned(path) {
  const bytes = fs.readFileSync(path);
  const mark = bytes.indexOf(SIGNATURE_MARK);
  if (mark < 0) return { content: bytes };
  return { content: bytes.subarray(0, mark), signer: bytes.subarray(mark + SIGNATURE_MARK.length).toString('hex') };
}

const hashOf = (path) => createHash('sha1').update(readSigned(path).content).digest();
const sign = (path, certificate) => fs.appendFileSync(path, Buffer.concat([SIGNATURE_MARK, certificate]));
const sibling = (inf, extension) => inf.replace(/inf$/, extension);

/** Writes both drivers to `folder`. With a certificate, they are signed and have catalogs. */
function writeDrivers(folder, { version, machine = 0x8664, certificate, compatible = true }) {
  fs.mkdirSync(folder, { recursive: true });
  const header = Buffer.alloc(70);
  header.writeUInt32LE(64, 60);
  header.write('PE', 64);
  header.writeUInt16LE(machine, 68);
  for (const name of Object.values(SERVICES)) {
    const [inf, sys, cat] = ['inf', 'sys', 'cat'].map((extension) => join(folder, `${name}.${extension}`));
    fs.writeFileSync(inf, `\ufeff[Version]\r\nCatalogFile = ${name}.cat\r\n`, 'utf16le');
    fs.writeFileSync(sys, Buffer.concat([header, Buffer.from(JSON.stringify({ version, compatible }))]));
    if (!certificate) continue;
    fs.writeFileSync(cat, [inf, sys].map((file) => hashOf(file).toString('hex')).join());
    for (const file of [sys, cat]) sign(file, certificate);
  }
  return folder;
}

/** The system calls of lib/setup/system.ts on a model of Windows, which refuses what Windows is documented to refuse. */
class FakeWindows {
  elevated = true;
  machine = 0x8664;
  codeIntegrity = 0x3;
  secureBoot = false;
  testSigningSet = true;
  /** Services that a program holds open, so that they cannot unload. */
  held = new Set();
  unbound = [];
  /** Is given each call's name and a function that performs it. */
  intercept = (_name, perform) => perform();

  keys = new Map();
  stores = { Root: new Set(), TrustedPublisher: new Set() };
  /** From oemN.inf to the INF in the driver store. */
  packages = new Map();
  services = new Map();
  devices = [];
  hasComponent = false;

  constructor(root) {
    this.root = root;
    this.infFolder = join(root, 'Windows', 'INF');
    this.imageFolder = join(root, 'Windows', 'System32', 'drivers');
    for (const folder of [this.infFolder, this.imageFolder]) fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(join(this.infFolder, 'oem0.inf'), '; M\xfcller\nCatalogFile=ndisoid2.cat\n', 'latin1');
    this.system = {
      windowsBuild: 19045,
      nodeArch: 'x64',
      windowsFolder: join(root, 'Windows'),
      workFolder: join(root, 'work'),
      patienceMs: 2,
      lock: () => true,
      close() {},
    };
    for (const [name, call] of Object.entries({ ...this.#machineCalls, ...this.#signingCalls, ...this.#driverCalls })) {
      this.system[name] = async (...args) => this.intercept(name, () => call(...args));
    }
  }

  /** All that install and uninstall may change. */
  snapshot() {
    const contents = (path) => fs.readFileSync(path, 'latin1');
    return {
      keys: [...this.keys.keys()],
      stores: Object.values(this.stores).map((store) => [...store].sort()),
      packages: [...this.packages.values()].map((inf) => contents(sibling(inf, 'cat'))).sort(),
      infCount: fs.readdirSync(this.infFolder).filter((name) => name.endsWith('.inf')).length,
      images: fs.readdirSync(this.imageFolder).map((name) => contents(join(this.imageFolder, name))),
      services: Object.fromEntries([...this.services].map(([name, service]) => [name, { ...service }])),
      devices: structuredClone(this.devices),
      hasComponent: this.hasComponent,
    };
  }

  /** What an install leaves until it succeeds, or until an uninstall. */
  get hasWorkFolder() {
    return fs.existsSync(this.system.workFolder);
  }

  reboot() {
    this.held.clear();
    for (const name of this.services.keys()) this.#unload(name);
    if (this.devices.length > 0) this.devices[0].problem = this.#load('ndisoidmp') ? 0 : 52;
  }

  #load(name) {
    const image = join(this.imageFolder, `${name}.sys`);
    const { content, signer } = readSigned(image);
    if (!signer || !(this.codeIntegrity & 0x2)) return false;
    this.services.set(name, { state: RUNNING, ...JSON.parse(content.subarray(70)) });
    return true;
  }

  #unload(name) {
    const service = this.services.get(name);
    if (!service || service.state === STOPPED) return;
    if (this.held.has(name)) service.state = STOPPING;
    else if (service.isDeleted) this.services.delete(name);
    else this.services.set(name, { state: STOPPED });
  }

  #deleteService(name) {
    if (this.services.get(name)?.state > STOPPED) this.services.get(name).isDeleted = true;
    else this.services.delete(name);
  }

  #installFrom(inf) {
    const name = basename(inf, '.inf');
    if (this.services.get(name)?.isDeleted) throw refusal(1072);
    fs.copyFileSync(sibling(inf, 'sys'), join(this.imageFolder, `${name}.sys`));
    if (!this.services.has(name)) this.services.set(name, { state: STOPPED });
  }

  #stage(inf) {
    const { content, signer } = readSigned(sibling(inf, 'cat'));
    if (!this.stores.Root.has(signer)) throw refusal(0x800b0109);
    if (!this.stores.TrustedPublisher.has(signer)) throw refusal(0xe0000242);
    if (![inf, sibling(inf, 'sys')].every((file) => content.includes(hashOf(file).toString('hex'))))
      throw refusal(0xe000024b);
    const catalog = fs.readFileSync(sibling(inf, 'cat'));
    const stored = join(this.root, 'store', createHash('sha1').update(catalog).digest('hex'), basename(inf));
    let number = 1;
    for (const [name, other] of this.packages) if (other === stored) return join(this.infFolder, name);
    while (this.packages.has(`oem${number}.inf`)) number++;
    fs.mkdirSync(dirname(stored), { recursive: true });
    for (const type of ['inf', 'sys', 'cat']) fs.copyFileSync(sibling(inf, type), sibling(stored, type));
    fs.copyFileSync(inf, join(this.infFolder, `oem${number}.inf`));
    this.packages.set(`oem${number}.inf`, stored);
    return join(this.infFolder, `oem${number}.inf`);
  }

  #machineCalls = {
    isElevated: () => this.elevated,
    nativeMachine: () => this.machine,
    codeIntegrityOptions: () => this.codeIntegrity,
    bootEntry: () => '{boot}',
    readRegistry: (key) => {
      if (key.endsWith('SecureBoot\\State')) return Buffer.from([this.secureBoot, 0, 0, 0]);
      if (!this.elevated) throw refusal(5);
      return key === 'BCD00000000\\Objects\\{boot}\\Elements\\16000049'
        ? Buffer.from([this.testSigningSet])
        : undefined;
    },
    // Windows has no message for a number with the customer bit.
    errorText: (code) => (code & 0x20000000 ? undefined : 'Ein Fehler. '),
    activeAdapters: () => [{ name: 'Ethernet', guid: '{1}' }, ...this.unbound],
  };

  #signingCalls = {
    createCertificate: (key, subject) => {
      if (this.keys.has(key)) throw refusal(0x8009000f);
      return this.keys.set(key, certificateFor(subject.slice('CN='.length))).get(key);
    },
    destroyKey: (key) => void this.keys.delete(key),
    findCertificates: (store, text) =>
      [...this.stores[store]].map((hex) => Buffer.from(hex, 'hex')).filter((der) => der.includes(text)),
    addCertificate: (store, certificate) => void this.stores[store].add(certificate.toString('hex')),
    removeCertificate: (store, certificate) => void this.stores[store].delete(certificate.toString('hex')),
    hashFile: hashOf,
    createCatalog: (path, _attributes, members) =>
      fs.writeFileSync(path, members.map(({ hash }) => hash.toString('hex')).join()),
    signFile: (path, certificate, key) => {
      if (!this.keys.get(key)?.equals(certificate)) throw refusal(0x80090016);
      sign(path, certificate);
    },
    trustStatus: (path) => (this.stores.Root.has(readSigned(path).signer) ? 0 : 0x800b0109),
  };

  #driverCalls = {
    stagePackage: (inf) => this.#stage(inf),
    locatePackage: (name) => this.packages.get(name),
    unstagePackage: (name) => {
      if (this.packages.has(name)) fs.rmSync(dirname(this.packages.get(name)), { recursive: true });
      fs.rmSync(join(this.infFolder, name), { force: true });
      this.packages.delete(name);
    },
    findDevices: () => this.devices,
    createDevice: () => void this.devices.push({ problem: 28 }),
    updateDevices: (_id, inf) => {
      if (this.devices.length === 0) throw refusal(0xe000020b);
      this.#stage(inf);
      this.#installFrom(inf);
      if (this.held.has('ndisoidmp')) return true;
      this.#unload('ndisoidmp');
      this.devices[0].problem = this.#load('ndisoidmp') ? 0 : 52;
      return false;
    },
    removeDevices: () => {
      this.devices = [];
      this.#unload('ndisoidmp');
      return false;
    },
    hasProtocol: () => this.hasComponent,
    addProtocol: (id) => {
      // Among packages of one version, INetCfg need not take the newest.
      const inf = [...this.packages.values()].find((path) => basename(path) === `${id}.inf`);
      if (!inf) throw refusal(0x80070002);
      this.#installFrom(inf);
      this.hasComponent = true;
      return false;
    },
    removeProtocol: (id) => {
      if (this.hasComponent) this.#deleteService(id);
      this.hasComponent = false;
      return false;
    },
    serviceState: (name) => this.services.get(name)?.state,
    startService: (name) => {
      if (!this.services.has(name)) throw refusal(1060);
      if (this.services.get(name).state === STOPPED && !this.#load(name)) throw refusal(577);
    },
    stopService: (name) => {
      if (this.services.get(name)?.state === STOPPING) throw refusal(1061);
      this.#unload(name);
    },
    deleteService: (name) => this.#deleteService(name),
    askDriver: (kind) => {
      const { state, version, compatible } = this.services.get(SERVICES[kind]) ?? {};
      if (!this.elevated) throw refusal(5);
      if (state !== RUNNING) throw refusal(2);
      return { version, compatible, adapters: ['{1}'] };
    },
  };
}

module.exports = { FakeWindows, certificateFor, refusal, writeDrivers };
