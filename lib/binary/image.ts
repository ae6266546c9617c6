/** Lays a driver out as it will lie in the host's memory. Nothing of the file is parsed outside JavaScript. */
import { closeSync, constants, fstatSync, openSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { LibraryError } from '../support/errors';
import { printable } from '../support/text/printable';
import { computeChecksum, damaged, type Extent, type Headers, readHeaders, unsupported } from './pe-headers';
import * as wire from './wire';

const { HOST_IMAGE, HOST_IMPORT, HOST_MAX, HOST_PAGE } = wire;

export interface Import {
  readonly module: string;
  readonly name: string;
  /** Where in the image its address goes. */
  readonly slot: number;
}

export interface Image {
  /** Relocated, in whole pages. */
  readonly memory: Buffer;
  /** The `HOST_PAGE_` flags of each. */
  readonly pages: Uint8Array;
  readonly entry: number;
  readonly imports: readonly Import[];
  readonly readsSharedData: boolean;
  readonly checksumIsWrong: boolean;
}

const BASE = BigInt(wire.HOST_REGION + wire.HOST_IMAGE_OFFSET);
const RELOCATION = { padding: 0, address: 10 };
const DESCRIPTOR = { size: 20, Names: 0, Module: 12, Slots: 16 };
const MAX_NAME = HOST_IMPORT.size - HOST_IMPORT.Name - 1;
const SECURITY_COOKIE_AT = 0x58;
/** Any value will do but the linker's, on which Microsoft's entry point fails fast. Its top 16 bits must be zero. */
const SECURITY_COOKIE = 0x5c1d_93e7_a64bn;
/** The top six bytes of each address in KUSER_SHARED_DATA, which starts at 0xFFFFF78000000000. */
const SHARED_DATA = Buffer.from([0x00, 0x00, 0x80, 0xf7, 0xff, 0xff]);

/** What an image is that does not register an NDIS 6 miniport, by what it imports instead. */
const OTHER_KINDS: [name: string, kind: string][] = [
  ['NdisMRegisterMiniport', 'an NDIS 5 miniport'],
  ['NdisFRegisterFilterDriver', 'a filter driver'],
  ['NdisRegisterProtocolDriver', 'a protocol driver'],
  ['WdfVersionBind', 'a KMDF driver, perhaps of NetAdapterCx'],
];

export function readImage(path: string): Image {
  return mapImage(readFile(path), basename(path));
}

function readFile(path: string): Buffer {
  let file: number | undefined;
  try {
    // Opening a pipe would wait for its writer.
    file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(file);
    if (stats.isFile() && stats.size <= HOST_MAX.IMAGE) return readFileSync(file);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new LibraryError('ERR_DRIVER_INVALID', printable(`${path} cannot be read (${code}).`), { cause });
  } finally {
    if (file !== undefined) closeSync(file);
  }
  throw damaged(path, `it is not a file of at most ${HOST_MAX.IMAGE >> 20} MB`);
}

/** A part of the image, or the error that names it. */
type Reader = (start: number, size: number, what: string) => Buffer;

export function mapImage(file: Buffer, name: string): Image {
  const headers = readHeaders(file, name);
  const pages = new Uint8Array(Math.ceil(headers.size / HOST_PAGE));
  const memory = Buffer.alloc(pages.length * HOST_PAGE);
  memory.set(headers.bytes);
  for (const { start, size, bytes, writable, executable } of headers.sections) {
    memory.set(bytes, start);
    const flags = (writable ? wire.HOST_PAGE_WRITE : 0) | (executable ? wire.HOST_PAGE_EXECUTE : 0);
    for (let page = Math.floor(start / HOST_PAGE); page * HOST_PAGE < start + size; page++) pages[page]! |= flags;
  }
  const read: Reader = (start, size, what) => {
    if (!(start >= 0 && start + size <= memory.length)) throw damaged(name, `${what} lies outside the image`);
    return memory.subarray(start, start + size);
  };

  const imports = readImports(headers.imports, read, name);
  checkIsMiniport(imports, name);
  relocate(memory, headers, read, name);
  setSecurityCookie(headers.loadConfiguration, read);
  const checksum = file.readUInt32LE(headers.checksumAt);
  return {
    memory,
    pages,
    entry: headers.entry,
    imports,
    readsSharedData: redirectSharedData(memory),
    checksumIsWrong: checksum !== 0 && checksum !== computeChecksum(file, headers.checksumAt),
  };
}

function readImports(directory: Extent, read: Reader, name: string): Import[] {
  const readName = (start: number) => {
    let text = '';
    for (let byte; text.length < MAX_NAME && (byte = read(start + text.length, 1, "an import's name")[0]);) {
      text += String.fromCharCode(byte);
    }
    return text;
  };
  const imports: Import[] = [];
  for (let index = 0; directory.start !== 0; index++) {
    const descriptor = read(directory.start + index * DESCRIPTOR.size, DESCRIPTOR.size, 'its table of imports');
    const slots = descriptor.readUInt32LE(DESCRIPTOR.Slots);
    if (slots === 0) break;
    if (index === HOST_MAX.IMPORTS) throw damaged(name, `it imports from more than ${HOST_MAX.IMPORTS} modules`);
    const module = readName(descriptor.readUInt32LE(DESCRIPTOR.Module));
    const names = descriptor.readUInt32LE(DESCRIPTOR.Names) || slots;
    for (let at = 0, entry; (entry = read(names + at, 8, 'its table of imports').readBigInt64LE()) !== 0n; at += 8) {
      if (imports.length === HOST_MAX.IMPORTS) throw damaged(name, `it has more than ${HOST_MAX.IMPORTS} imports`);
      read(slots + at, 8, "an import's address");
      const imported = entry < 0n ? `ordinal ${entry & 0xffffn} of ${module}` : readName(Number(entry) + 2);
      imports.push({ module, name: imported, slot: slots + at });
    }
  }
  return imports;
}

function checkIsMiniport(imports: readonly Import[], name: string): void {
  const has = (wanted: string) => imports.some((imported) => imported.name === wanted);
  if (has('NdisMRegisterMiniportDriver')) return;
  const kind = OTHER_KINDS.find(([telling]) => has(telling))?.[1];
  const reason = kind ? `, but ${kind}` : ': it does not import NdisMRegisterMiniportDriver';
  throw unsupported(name, `it is not an NDIS 6 miniport${reason}`);
}

function relocate(memory: Buffer, { base, relocations }: Headers, read: Reader, name: string): void {
  // A copy, since a relocation can point into the table.
  const table = Buffer.from(read(relocations.size && relocations.start, relocations.size, 'its table of relocations'));
  const view = new DataView(memory.buffer, memory.byteOffset, memory.length);
  const distance = BASE - base;
  for (let block = 0, end; block + 8 <= table.length; block = end) {
    const page = table.readUInt32LE(block);
    end = block + table.readUInt32LE(block + 4);
    if (end < block + 8 || end > table.length) throw damaged(name, 'a block of its relocations has a wrong size');
    for (let at = block + 8; at + 2 <= end; at += 2) {
      const entry = table.readUInt16LE(at);
      const [type, target] = [entry >> 12, page + (entry & 0xfff)];
      if (type === RELOCATION.padding) continue;
      if (type !== RELOCATION.address) throw damaged(name, `it has a relocation of type ${type}`);
      if (target + 8 > memory.length) throw damaged(name, 'a relocation lies outside the image');
      view.setBigUint64(target, view.getBigUint64(target, true) + distance, true);
    }
  }
}

/** The pointers of Control Flow Guard are left alone: as linked, they lead to the image's own stubs, which pass all. */
function setSecurityCookie({ start, size }: Extent, read: Reader): void {
  if (size === 0 || read(start, 4, 'its load configuration').readUInt32LE() < SECURITY_COOKIE_AT + 8) return;
  const address = read(start + SECURITY_COOKIE_AT, 8, 'its load configuration').readBigUInt64LE();
  if (address !== 0n) read(Number(address - BASE), 8, 'its stack cookie').writeBigUInt64LE(SECURITY_COOKIE);
}

/** No process can have the address of KUSER_SHARED_DATA, which is compiled into the code. Says whether any was. */
function redirectSharedData(memory: Buffer): boolean {
  const replacement = Buffer.alloc(8);
  replacement.writeBigUInt64LE(BigInt(wire.HOST_REGION + wire.HOST_SHARED_DATA_OFFSET));
  let found = false;
  for (let at = memory.indexOf(SHARED_DATA, 2); at >= 0; at = memory.indexOf(SHARED_DATA, at + 1)) {
    if (memory.readUInt16LE(at - 2) >= HOST_PAGE) continue;
    replacement.copy(memory, at, 2);
    found = true;
  }
  return found;
}

/** A `HOST_IMAGE` and what follows it. */
export function encodeImage(image: Image, service: string, failAllocation: number): Buffer {
  const header = Buffer.alloc(HOST_IMAGE.size);
  header.writeUInt32LE(image.memory.length, HOST_IMAGE.Size);
  header.writeUInt32LE(image.entry, HOST_IMAGE.Entry);
  header.writeUInt32LE(image.imports.length, HOST_IMAGE.ImportCount);
  header.writeUInt32LE(Number(image.readsSharedData), HOST_IMAGE.ReadsSharedData);
  header.writeUInt32LE(failAllocation, HOST_IMAGE.FailAllocation);
  header.write(service, HOST_IMAGE.Service, HOST_IMAGE.size - HOST_IMAGE.Service - 1, 'latin1');
  const imports = Buffer.alloc(image.imports.length * HOST_IMPORT.size);
  image.imports.forEach(({ name, slot }, index) => {
    imports.writeUInt32LE(slot, index * HOST_IMPORT.size + HOST_IMPORT.Slot);
    imports.write(name, index * HOST_IMPORT.size + HOST_IMPORT.Name, MAX_NAME, 'latin1');
  });
  return Buffer.concat([header, image.memory, image.pages, imports]);
}
