import { type Command, Option } from 'commander';
import { decode, encodeWith, hexCode, layoutOf, type OidDefinition, statusInfo } from '../../oids';
import type { Reply, RequestType, RouteOptions } from '../../routes/types';
import { ExitStatus, UsageError } from '../exit';
import { type AdapterOptions, addAdapter, addRouteOptions, routeOf, withAdapter } from '../input/adapter';
import { addFormatOptions, type FormatOptions, readBytes } from '../input/bytes';
import { type NamedOid, parseOid } from '../input/oid';
import { checkComplete, parseNumber, parseValue } from '../input/words';
import { formatValue, tryDecoding } from '../output/format';
import { addExamples } from '../output/help';
import { hexDump } from '../output/hex-dump';
import { columns, indent, wrap } from '../output/layout';
import { noteMisfits } from '../output/misfits';
import type { Terminal } from '../output/terminal';

interface Options extends AdapterOptions, RouteOptions, FormatOptions {
  type?: RequestType;
  input?: string[];
  inputFile?: string;
  value?: string[];
  outputLength?: number;
  methodId?: number;
}

const layoutType = (type: RequestType) => (type === 'statistics' ? 'query' : type);

/** Most queries ignore their input, so one that is sent by default would look like a set that worked. */
function typeOf({ name, definition }: NamedOid, options: Options, terminal: Terminal): RequestType {
  if (options.type) return options.type;
  if (definition?.types.join() === 'method') return 'method';
  if (options.value) {
    const choices = (definition?.types ?? ['set']).map((type) => `--type ${type}`);
    throw new UsageError(`--value does not say what to do with ${name}; add ${choices.join(' or ')}`);
  }
  if (options.input ?? options.inputFile) {
    terminal.note('This is a query, with the input in its buffer. For a set, add --type set.', 'yellow');
  }
  return 'query';
}

async function inputOf(
  oid: NamedOid,
  type: RequestType,
  options: Options,
  terminal: Terminal,
): Promise<Buffer | undefined> {
  const { value } = options;
  const source = options.input ?? options.inputFile;
  if (source !== undefined) return (await readBytes(source, options, terminal)).bytes;
  if (!value) return undefined;
  if (!oid.definition) throw new UsageError(`the layout of ${oid.name} is not known, so give bytes with --input`);
  const layout = layoutOf(oid.definition, 'input', layoutType(type));
  return encodeWith(layout, checkComplete(layout, parseValue(layout, value)));
}

function replyLines(reply: Reply, terminal: Terminal): string[] {
  const { ok, status, statusCode, data, bytesRead, bytesWritten, bytesNeeded, overrun, elapsedNs } = reply;
  const known = statusInfo(statusCode);
  const rows = [
    ['bytes read', String(bytesRead)],
    ['bytes written', `${bytesWritten}${bytesWritten > data.length ? ' (more than the buffer holds)' : ''}`],
    ['bytes needed', String(bytesNeeded)],
    ...(elapsedNs === undefined ? [] : [['time', `${(elapsedNs / 1000).toFixed(1)} us`]]),
  ];
  return [
    `${terminal.paint(ok ? 'green' : 'red', status)}${known ? `  ${hexCode(statusCode)}` : ''}`,
    ...indent(ok || !known?.meaning ? [] : wrap(known.meaning)),
    ...indent(columns(rows)),
    ...(overrun ? [terminal.paint('red', 'The adapter wrote past the end of its buffer.')] : []),
    ...indent(hexDump(data)),
  ];
}

function report(reply: Reply, oid: OidDefinition | undefined, type: RequestType, terminal: Terminal): void {
  const asked = layoutType(type);
  const layout = reply.ok && asked !== 'set' && oid?.types.includes(asked) ? layoutOf(oid, 'output', asked) : undefined;
  const decoded = layout && layout.kind !== 'bytes' ? tryDecoding(() => decode(oid!, reply.data, asked)) : {};
  terminal.report({ ...reply, ...decoded }, () => [
    ...replyLines(reply, terminal),
    ...('value' in decoded ? formatValue(terminal.paint('bold', oid!.name), layout!, decoded.value) : []),
  ]);
  if ('value' in decoded) noteMisfits(layout!, reply.data, terminal);
  if (decoded.decodeError) terminal.note(decoded.decodeError, 'yellow');
  if (!reply.ok) terminal.status = ExitStatus.refused;
}

export function define(command: Command, terminal: Terminal): void {
  addAdapter(command)
    .argument('<oid>', 'name or number, known or not')
    .addOption(
      new Option('--type <type>', 'default: query, or method for an OID that takes only that').choices([
        'query',
        'set',
        'method',
        'statistics',
      ]),
    )
    .addOption(new Option('--input <hex...>', 'the input bytes').conflicts(['inputFile', 'value']))
    .addOption(new Option('--value <words...>', "the input as a value, spelt as for 'set'").conflicts('inputFile'))
    .option('--input-file <file>', "the input from a file, or '-', in any form that 'decode' reads");
  addFormatOptions(command)
    .option('--output-length <bytes>', 'the size of the output buffer; default: 1024', parseNumber)
    .option('--method-id <id>', 'the MethodId', parseNumber);
  addRouteOptions(command).action(async (adapter: string, word: string, options: Options) => {
    const oid = parseOid(word);
    const { outputLength, methodId } = options;
    const type = typeOf(oid, options, terminal);
    const input = await inputOf(oid, type, options, terminal);
    await withAdapter(adapter, options, async (nic) => {
      const timed = nic.via === 'protocol' || nic.via === 'miniport';
      const reply = await nic.request({
        type,
        oid: oid.code,
        input,
        outputLength,
        methodId,
        timed,
        ...routeOf(options),
      });
      report(reply, oid.definition, type, terminal);
    });
  });
  addExamples(command, {
    'request sim lab_register --output-length 4': 'exits 1: the buffer is too short',
    'request sim lab_echo --input 01 02 03 --path synchronous': '',
    'request "Ethernet 2" 0xFF010001 --type set --input-file in.bin --unsafe': '',
  });
}
