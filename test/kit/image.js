// Reads a 64-bit PE image, and says what would keep Windows 10 1709 from loading it as a driver.
'use strict';

const fs = require('node:fs');
const path = require('node:path');

const MACHINES = { x64: 0x8664, arm64: 0xaa64 };
const DIRECTORIES = {
  exports: 0,
  imports: 1,
  resources: 2,
  unwind: 3,
  relocations: 5,
  debug: 6,
  loadConfig: 10,
  addresses: 12,
};
const PAGE = 0x1000;
const EXECUTABLE = 0x20000000;
const WRITABLE = 0x80000000;
const DEFAULT_COOKIE = 0x2b992ddfa232n;
const VERSION_SIGNATURE = Buffer.from('bd04effe', 'hex');
const SYSTEM_DLL = /^(kernel32|advapi32|iphlpapi|msvcrt|api-ms-win-crt-[\w-]+)\.dll!/;

class Image {
  constructor(bytes) {
    this.bytes = bytes;
    this.header = bytes.readUInt32LE(0x3c) + 4;
    this.optional = this.header + 20;
    const table = this.optional + bytes.readUInt16LE(this.header + 16);
    this.sections = Array.from({ length: bytes.readUInt16LE(this.header + 2) }, (_, index) => {
      const at = table + 40 * index;
      const [size, address, offset, flags] = [8, 12, 20, 36].map((field) => bytes.readUInt32LE(at + field));
      return { at, size, address, offset, flags };
    });
  }

  sectionOf(address) {
    return this.sections.find((section) => address >= section.address && address < section.address + section.size);
  }

  offsetOf(address) {
    const section = this.sectionOf(address);
    return section && address - section.address + section.offset;
  }

  textAt(offset) {
    return this.bytes.toString('latin1', offset, this.bytes.indexOf(0, offset));
  }

  directory(name) {
    const at = this.optional + 112 + 8 * DIRECTORIES[name];
    const address = this.bytes.readUInt32LE(at);
    const size = this.bytes.readUInt32LE(at + 4);
    return size > 0 ? { at, address, size, offset: this.offsetOf(address) } : undefined;
  }

  /** As `module!function`, the module in lower case. */
  imports() {
    const names = [];
    for (let at = this.directory('imports').offset; this.bytes.readUInt32LE(at); at += 20) {
      const module = this.textAt(this.offsetOf(this.bytes.readUInt32LE(at + 12))).toLowerCase();
      for (let entry = this.offsetOf(this.bytes.readUInt32LE(at)); this.bytes.readUInt32LE(entry); entry += 8) {
        names.push(`${module}!${this.textAt(this.offsetOf(this.bytes.readUInt32LE(entry)) + 2)}`);
      }
    }
    return names;
  }

  exports() {
    const { offset } = this.directory('exports');
    const names = this.offsetOf(this.bytes.readUInt32LE(offset + 32));
    return Array.from({ length: this.bytes.readUInt32LE(offset + 24) }, (_, index) =>
      this.textAt(this.offsetOf(this.bytes.readUInt32LE(names + 4 * index))),
    );
  }

  checksum() {
    let sum = 0;
    for (let at = 0; at < this.bytes.length; at += 2) {
      if (at !== this.optional + 64 && at !== this.optional + 66) sum += this.bytes.readUInt16LE(at);
      sum = (sum & 0xffff) + (sum >>> 16);
    }
    return sum + this.bytes.length;
  }

  /** The address of the stack cookie, as the load configuration gives it. */
  cookie() {
    const config = this.directory('loadConfig');
    if (!config || this.bytes.readUInt32LE(config.offset) < 96) return undefined;
    return Number(this.bytes.readBigUInt64LE(config.offset + 88) - this.bytes.readBigUInt64LE(this.optional + 24));
  }

  version() {
    const resources = this.directory('resources');
    const at = resources ? this.bytes.indexOf(VERSION_SIGNATURE, resources.offset) : -1;
    return at < 0 ? undefined : [10, 8, 14, 12].map((field) => this.bytes.readUInt16LE(at + field)).join('.');
  }

  /** The name and GUID by which a debugger looks for the image's symbols. */
  symbols() {
    const debug = this.directory('debug');
    const at = debug && this.bytes.readUInt32LE(debug.offset + 24);
    return at && { guid: this.bytes.subarray(at + 4, at + 20), file: this.textAt(at + 24) };
  }
}

/** The known exports of Windows 10 1709, as `module!function`. */
function knownExports(arch) {
  const rows = fs.readFileSync(path.join(__dirname, 'exports-1709.tsv'), 'utf8').split('\n');
  return rows
    .map((row) => row.split('\t'))
    .filter(([, , architectures]) => architectures?.split(' ').includes(arch))
    .map(([module, name]) => `${module}!${name}`);
}

/** The names of the rules that an addon breaks. Its imports must be on every Windows 10, and so not Node's. */
function brokenAddonRules(image, arch) {
  const { bytes, header, optional, sections } = image;
  const traits = bytes.readUInt16LE(optional + 70);
  const rules = {
    machine: bytes.readUInt16LE(header) === MACHINES[arch],
    library: bytes.readUInt16LE(header + 18) & 0x2000,
    relocations: image.directory('relocations') && traits & 0x40,
    NX: traits & 0x100,
    'no writable code': sections.every(({ flags }) => !(flags & EXECUTABLE && flags & WRITABLE)),
    'unwind data': image.directory('unwind'),
    'entry point': image.exports().includes('napi_register_module_v1'),
    "Windows' own imports": image.imports().every((name) => SYSTEM_DLL.test(name)),
  };
  return Object.keys(rules).filter((name) => !rules[name]);
}

/** The names of the rules that the image breaks. */
function brokenRules(image, arch) {
  const { bytes, header, optional, sections } = image;
  const traits = bytes.readUInt16LE(optional + 70);
  const cookie = image.cookie();
  const exported = knownExports(arch);
  const rules = {
    machine: bytes.readUInt16LE(header) === MACHINES[arch],
    'native subsystem': bytes.readUInt16LE(optional + 68) === 1,
    checksum: bytes.readUInt32LE(optional + 64) === image.checksum(),
    relocations: image.directory('relocations') && !(bytes.readUInt16LE(header + 18) & 1) && traits & 0x40,
    NX: traits & 0x100,
    'page alignment':
      bytes.readUInt32LE(optional + 32) === PAGE && sections.every(({ address }) => address % PAGE === 0),
    'no writable code': sections.every(({ flags }) => !(flags & EXECUTABLE && flags & WRITABLE)),
    'import table outside code': !(image.sectionOf(image.directory('addresses').address).flags & EXECUTABLE),
    'entry point in code': image.sectionOf(bytes.readUInt32LE(optional + 16))?.flags & EXECUTABLE,
    'stack cookie':
      image.sectionOf(cookie)?.flags & WRITABLE && bytes.readBigUInt64LE(image.offsetOf(cookie)) === DEFAULT_COOKIE,
    'unwind data': image.directory('unwind'),
    'version resource': image.version(),
    '1709 imports': image.imports().every((name) => exported.includes(name)),
  };
  return Object.keys(rules).filter((name) => !rules[name]);
}

module.exports = { EXECUTABLE, WRITABLE, Image, brokenAddonRules, brokenRules, knownExports };
