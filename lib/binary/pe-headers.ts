/** The headers of a PE file, checked against the file and each other. */
import { LibraryError } from '../support/errors';
import { printable } from '../support/text/printable';
import { HOST_MAX } from './wire';

export interface Extent {
  readonly start: number;
  readonly size: number;
}

/** `start` and `size` are in memory. */
export interface Section extends Extent {
  readonly name: string;
  readonly bytes: Buffer;
  readonly writable: boolean;
  readonly executable: boolean;
}

export interface Headers {
  readonly base: bigint;
  readonly size: number;
  readonly entry: number;
  readonly bytes: Buffer;
  readonly sections: readonly Section[];
  readonly imports: Extent;
  readonly relocations: Extent;
  readonly loadConfiguration: Extent;
  /** Where in the file the checksum is. */
  readonly checksumAt: number;
}

const MACHINE_X64 = 0x8664;
const OTHER_MACHINES: Partial<Record<number, string>> = {
  0x14c: 'x86',
  0x1c4: 'arm',
  0x200: 'Itanium',
  0xaa64: 'arm64',
};
const PE32_PLUS = 0x20b;
const SUBSYSTEM_NATIVE = 1;
const RELOCATIONS_STRIPPED = 0x1;
const SECTION_EXECUTE = 0x2000_0000;
const SECTION_WRITE = 0x8000_0000;
const MAX_SECTIONS = 96;

const FILE_HEADER = { size: 24, Machine: 4, Sections: 6, OptionalSize: 20, Characteristics: 22 };
const OPTIONAL = {
  Entry: 16,
  Base: 24,
  Size: 56,
  HeadersSize: 60,
  Checksum: 64,
  Subsystem: 68,
  Count: 108,
  Table: 112,
};
const SECTION = { size: 40, Size: 8, Start: 12, FileSize: 16, FileStart: 20, Characteristics: 36 };
const DIRECTORY = { imports: 1, certificates: 4, relocations: 5, loadConfiguration: 10 };

export const damaged = (name: string, reason: string): LibraryError =>
  new LibraryError('ERR_DRIVER_INVALID', printable(`${name} is not a valid driver image: ${reason}.`));

export const unsupported = (name: string, reason: string): LibraryError =>
  new LibraryError('ERR_DRIVER_UNSUPPORTED', printable(`${name} cannot be run: ${reason}.`));

export function readHeaders(file: Buffer, name: string): Headers {
  const part = (start: number, size: number, what: string) => {
    if (start + size > file.length) throw damaged(name, `the file ends before ${what} does`);
    return file.subarray(start, start + size);
  };
  if (file.toString('latin1', 0, 2) !== 'MZ') throw damaged(name, 'it does not start as a Windows program does');
  const headerAt = part(0, 64, 'its header').readUInt32LE(60);
  const header = part(headerAt, FILE_HEADER.size, 'its header');
  if (header.toString('latin1', 0, 4) !== 'PE\0\0') throw damaged(name, 'it has no PE signature');
  checkMachine(header.readUInt16LE(FILE_HEADER.Machine), name);

  const optionalAt = headerAt + FILE_HEADER.size;
  const optional = part(optionalAt, header.readUInt16LE(FILE_HEADER.OptionalSize), 'its header');
  if (optional.length < OPTIONAL.Table || optional.readUInt16LE(0) !== PE32_PLUS) {
    throw damaged(name, 'its header is not that of a 64-bit image');
  }
  if (optional.readUInt16LE(OPTIONAL.Subsystem) !== SUBSYSTEM_NATIVE) throw unsupported(name, 'it is no kernel driver');
  if (header.readUInt16LE(FILE_HEADER.Characteristics) & RELOCATIONS_STRIPPED) {
    throw damaged(name, 'its relocations have been stripped');
  }
  const size = optional.readUInt32LE(OPTIONAL.Size);
  if (size > HOST_MAX.IMAGE) throw damaged(name, `it takes more than ${HOST_MAX.IMAGE >> 20} MB of memory`);

  const count = header.readUInt16LE(FILE_HEADER.Sections);
  if (count === 0 || count > MAX_SECTIONS) throw damaged(name, `it has ${count} sections, not 1 to ${MAX_SECTIONS}`);
  const table = part(optionalAt + optional.length, count * SECTION.size, 'its table of sections');
  const bytes = part(0, optional.readUInt32LE(OPTIONAL.HeadersSize), 'its header');
  let end = bytes.length;
  const sections = Array.from({ length: count }, (_, index) => {
    const section = readSection(table.subarray(index * SECTION.size), part);
    if (section.start < end) throw damaged(name, `its section ${section.name} overlaps what comes before it`);
    end = section.start + section.size;
    if (end > size) throw damaged(name, `its section ${section.name} ends outside the image`);
    return section;
  });
  const entry = optional.readUInt32LE(OPTIONAL.Entry);
  if (
    !sections.some((section) => section.executable && entry >= section.start && entry - section.start < section.size)
  ) {
    throw damaged(name, 'its entry point is not in its code');
  }

  const certificates = readDirectory(optional, DIRECTORY.certificates);
  if (certificates.size > 0) part(certificates.start, certificates.size, 'its signature');
  return {
    base: optional.readBigUInt64LE(OPTIONAL.Base),
    size,
    entry,
    bytes,
    sections,
    imports: readDirectory(optional, DIRECTORY.imports),
    relocations: readDirectory(optional, DIRECTORY.relocations),
    loadConfiguration: readDirectory(optional, DIRECTORY.loadConfiguration),
    checksumAt: optionalAt + OPTIONAL.Checksum,
  };
}

function checkMachine(machine: number, name: string): void {
  if (machine === MACHINE_X64) return;
  const other = OTHER_MACHINES[machine] ?? `machine type 0x${machine.toString(16)}`;
  throw unsupported(name, `it is built for ${other}, and only x64 drivers run here`);
}

function readSection(row: Buffer, part: (start: number, size: number, what: string) => Buffer): Section {
  const name = row.toString('latin1', 0, 8).split('\0')[0]!;
  const fileSize = row.readUInt32LE(SECTION.FileSize);
  const size = row.readUInt32LE(SECTION.Size) || fileSize;
  const characteristics = row.readUInt32LE(SECTION.Characteristics);
  return {
    name,
    start: row.readUInt32LE(SECTION.Start),
    size,
    bytes: part(fileSize && row.readUInt32LE(SECTION.FileStart), fileSize, `its section ${name}`).subarray(0, size),
    writable: (characteristics & SECTION_WRITE) !== 0,
    executable: (characteristics & SECTION_EXECUTE) !== 0,
  };
}

function readDirectory(optional: Buffer, index: number): Extent {
  const at = OPTIONAL.Table + index * 8;
  if (index >= optional.readUInt32LE(OPTIONAL.Count) || at + 8 > optional.length) return { start: 0, size: 0 };
  return { start: optional.readUInt32LE(at), size: optional.readUInt32LE(at + 4) };
}

/** The sum of the file's 16-bit words, the stored sum left out, with its carries folded in, plus its length. */
export function computeChecksum(file: Buffer, checksumAt: number): number {
  let sum = 0;
  for (let at = 0; at < file.length; at++) {
    if (at < checksumAt || at >= checksumAt + 4) sum += at & 1 ? file[at]! << 8 : file[at]!;
  }
  return (sum % 0xffff || 0xffff) + file.length;
}
