/** Windows keeps the first three fields of a GUID little-endian. This converts in either direction. */
function swapFields(bytes: Buffer): Buffer {
  bytes.subarray(0, 4).swap32();
  bytes.subarray(4, 8).swap16();
  return bytes;
}

/** From the 16 bytes at the offset to capitals and braces, as Windows spells it. */
export function formatGuid(bytes: Uint8Array, offset = 0): string {
  const hex = swapFields(Buffer.from(bytes.subarray(offset, offset + 16))).toString('hex');
  return hex.toUpperCase().replace(/^(.{8})(.{4})(.{4})(.{4})(.{12})$/, '{$1-$2-$3-$4-$5}');
}

/** Takes either case, with or without braces. */
export function parseGuid(text: string): Buffer | undefined {
  const bare = text.replace(/^\{(.*)\}$/, '$1');
  if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(bare)) return undefined;
  return swapFields(Buffer.from(bare.replaceAll('-', ''), 'hex'));
}
