import { type Command, Option } from 'commander';
import { OidError } from '../../calls/oid-error';
import {
  decodeAt,
  hexCode,
  indicationLayout,
  type Layout,
  layoutOf,
  oidInfo,
  type Side,
  statusInfo,
  statusName,
} from '../../oids';
import { oidLabel } from '../../oids/names';
import { hasCode } from '../../support/errors';
import { UsageError } from '../exit';
import { addFormatOptions, type FormatOptions, readBytes } from '../input/bytes';
import { parseCode, parseTypedOid } from '../input/oid';
import { type RndisMessage, unwrapRndis } from '../input/rndis';
import { formatValue } from '../output/format';
import { addExamples } from '../output/help';
import { count } from '../output/layout';
import { noteMisfits } from '../output/misfits';
import type { Terminal } from '../output/terminal';

interface Options extends FormatOptions {
  hex?: string[];
  type?: Side;
  raw?: boolean;
}

/** The OID or status that bytes belong to. */
interface Subject {
  readonly name: string;
  readonly code: number;
  readonly layout: Layout;
}

const ANY_RNDIS = /^rndis$/i;
const NO_LAYOUT = ', so there is nothing to decode it with';

function subjectOf(word: string, type: Side | undefined): Subject {
  const key = parseCode(word) ?? word.replaceAll('-', '_');
  const status = oidInfo(key)?.typed ? undefined : statusInfo(key);
  const layout = status && indicationLayout(status.code);
  if (layout) return { ...status, layout };
  if (status && !oidInfo(key)) throw new UsageError(`the layout of ${status.name} is not known${NO_LAYOUT}`);
  const oid = parseTypedOid(word, NO_LAYOUT);
  return { name: oid.name, code: oid.code, layout: layoutOf(oid, 'output', type) };
}

/** Names the first field that is missing from bytes that end too early. */
function decodeOrBlame({ name, layout }: Subject, bytes: Buffer): unknown {
  try {
    return decodeAt(name, layout, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0, bytes.length);
  } catch (error) {
    if (!hasCode(error, 'ERR_DECODE') || layout.kind !== 'struct' || bytes.length >= layout.minSize) throw error;
    const cut = layout.fields.find((field) => !field.layout.hidden && field.offset + field.layout.size > bytes.length);
    if (cut) error.message += ` The first field that is missing is ${cut.name}, at offset ${cut.offset}.`;
    throw error;
  }
}

function show(subject: Subject, bytes: Buffer, terminal: Terminal): void {
  const { name, layout } = subject;
  const value = decodeOrBlame(subject, bytes);
  terminal.report(value, () => formatValue(terminal.paint('bold', name), layout, value));
  noteMisfits(layout, bytes, terminal);
}

function showRndis(message: RndisMessage, named: Subject | undefined, terminal: Terminal): void {
  const { kind, data } = message;
  const code = 'oid' in message ? message.oid : message.statusCode;
  const name = 'oid' in message ? oidLabel(code) : statusName(code);
  terminal.note(`This is an RNDIS ${kind}, with ${count(data.length, 'byte')} of data.`);
  if (kind.endsWith('reply') && code !== 0) {
    throw new OidError(kind === 'set reply' ? 'set' : 'query', named?.name ?? 'an OID', {
      statusCode: code,
      bytesNeeded: 0,
    });
  }
  if (kind === 'query reply') {
    if (!named) throw new UsageError("a reply does not say which OID it answers; name that in place of 'rndis'");
    return show(named, data, terminal);
  }
  if (kind !== 'set reply' && named && named.code !== code) {
    throw new UsageError(`the message is about ${name}, not ${named.name}`);
  }
  if (kind === 'query' || data.length === 0) {
    return terminal.report('oid' in message ? { oid: name } : { status: name }, () => [terminal.paint('bold', name)]);
  }
  const settable = kind === 'set' && oidInfo(code)?.types.includes('set');
  show(subjectOf(hexCode(code), settable ? 'set' : undefined), data, terminal);
}

async function read(file: string | undefined, options: Options, terminal: Terminal): Promise<Buffer> {
  const { hex } = options;
  if (hex && file !== undefined) throw new UsageError('give either a file or --hex, not both');
  if (!hex && file === undefined && terminal.host.stdin.isTTY) {
    terminal.note(`Paste the bytes, then press ${process.platform === 'win32' ? 'Ctrl-Z and Enter' : 'Ctrl-D'}.`);
  }
  const { bytes, form } = await readBytes(hex ?? file ?? '-', options, terminal);
  if (!hex && !terminal.json) terminal.note(`Read ${count(bytes.length, 'byte')} as ${form}.`);
  return bytes;
}

export function define(command: Command, terminal: Terminal): void {
  addFormatOptions(command)
    .argument('<oid>', "name or number of an OID or a status indication; or 'rndis', for a message that names its own")
    .argument('[file]', 'binary, or what a debugger, dumping tool, log or language printed; default: standard input')
    .option('--hex <bytes...>', 'the bytes themselves, in place of a file')
    .addOption(
      new Option('--type <type>', 'the layout, where an OID has several').choices([
        'query',
        'set',
        'method',
        'input',
        'output',
      ]),
    )
    .option('--raw', 'never take the bytes for an RNDIS message')
    .action(async (word: string, file: string | undefined, options: Options) => {
      const named = ANY_RNDIS.test(word) ? undefined : subjectOf(word, options.type);
      const bytes = await read(file, options, terminal);
      const message = options.raw ? undefined : unwrapRndis(bytes);
      if (message) return showRndis(message, named, terminal);
      if (!named) throw new UsageError('the bytes are no RNDIS query, set, reply or status indication');
      show(named, bytes, terminal);
    });
  addExamples(command, {
    'decode gen_link_state reply.bin': '',
    'decode gen_statistics': 'then paste a dump',
    'decode gen_link_speed --hex 00 e1 f5 05': '10 Gbit/s',
    'decode 0x40010024 --hex 2b 00 00 00': 'a status indication',
  });
}
