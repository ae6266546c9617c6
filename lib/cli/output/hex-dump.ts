const BYTES_IN_A_ROW = 16;

/** Rows of offset, bytes and characters, which `decode` reads back. */
export function hexDump(bytes: Uint8Array): string[] {
  const rows: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += BYTES_IN_A_ROW) {
    const row = Buffer.from(bytes.subarray(offset, offset + BYTES_IN_A_ROW));
    const digits = row.toString('hex').replace(/../g, '$& ');
    const characters = row.toString('latin1').replace(/[^ -~]/g, '.');
    rows.push(`${offset.toString(16).padStart(8, '0')}  ${digits.padEnd(BYTES_IN_A_ROW * 3)} ${characters}`);
  }
  return rows;
}
