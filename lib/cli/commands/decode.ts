import { type Command, Option } from 'commander';
import { decode, layoutOf, type OidRequestType } from '../../oids';
import { UsageError } from '../exit';
import { addFormatOption, type ByteFormat, extractBytes, readInput } from '../input/bytes';
import { parseHex } from '../input/hex';
import { parseTypedOid } from '../input/oid';
import { formatValue } from '../output/format';
import { addExamples } from '../output/help';
import { count } from '../output/layout';
import type { Terminal } from '../output/terminal';

interface Options {
  hex?: string[];
  format: ByteFormat;
  type?: OidRequestType;
}

async function readBytes(file: string | undefined, { hex, format }: Options, terminal: Terminal): Promise<Buffer> {
  if (hex && file !== undefined) throw new UsageError('give either a file or --hex, not both');
  if (hex) return parseHex(hex.join(' '));
  if (file === undefined && terminal.host.stdin.isTTY) {
    terminal.note(`Paste the bytes, then press ${process.platform === 'win32' ? 'Ctrl-Z and Enter' : 'Ctrl-D'}.`);
  }
  const found = extractBytes(await readInput(file ?? '-', terminal.host), format);
  if (!terminal.json) terminal.note(`Read ${count(found.bytes.length, 'byte')} as ${found.format}.`);
  return found.bytes;
}

export function define(command: Command, terminal: Terminal): void {
  addFormatOption(command)
    .argument('<oid>', 'name or number')
    .argument('[file]', 'binary, hex, a C list, or WinDbg db or Format-Hex output; default: standard input')
    .option('--hex <bytes...>', 'the bytes themselves, in place of a file')
    .addOption(new Option('--type <type>', 'the layout, where an OID has several').choices(['query', 'set', 'method']))
    .action(async (word: string, file: string | undefined, options: Options) => {
      const oid = parseTypedOid(word, ', so there is nothing to decode it with');
      const layout = layoutOf(oid, 'output', options.type);
      const value = decode(oid, await readBytes(file, options, terminal), options.type);
      terminal.report(value, () => formatValue(terminal.paint('bold', oid.name), layout, value));
    });
  addExamples(command, {
    'decode gen_link_state reply.bin': '',
    'decode gen_statistics': 'then paste the output of db',
    'decode gen_link_speed --hex 00 e1 f5 05': '10 Gbit/s',
  });
}
