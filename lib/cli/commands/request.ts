import { type Command, Option } from 'commander';
import { decode, encodeWith, hexCode, layoutOf, type OidDefinition, statusInfo } from '../../oids';
import type { Reply, RequestType, RouteOptions } from '../../routes/types';
import { ExitStatus, UsageError } from '../exit';
import { type AdapterOptions, addAdapter, addRouteOptions, routeOf, withAdapter } from '../input/adapter';
import { addFormatOption, type ByteFormat, extractBytes, readInput } from '../input/bytes';
import { hexDump, parseHex } from '../input/hex';
import { type NamedOid, parseOid } from '../input/oid';
import { parseNumber, parseValue } from '../input/words';
import { formatValue, tryDecoding } from '../output/format';
import { addExamples } from '../output/help';
import { columns, indent, wrap } from '../output/layout';
import type { Terminal } from '../output/terminal';

interface Options extends AdapterOptions, RouteOptions {
  type?: RequestType;
  input?: string[];
  inputFile?: string;
  format: ByteFormat;
  value?: string[];
  outputLength?: number;
  methodId?: number;
}

const layoutType = (type: RequestType) => (type === 'statistics' ? 'query' : type);

async function inputOf(
  oid: NamedOid,
  type: RequestType,
  options: Options,
  terminal: Terminal,
): Promise<Buffer | undefined> {
  const { input, inputFile, format, value } = options;
  if (input) return parseHex(input.join(' '));
  if (inputFile !== undefined) return extractBytes(await readInput(inputFile, terminal.host), format).bytes;
  if (!value) return undefined;
  if (!oid.definition) throw new UsageError(`the layout of ${oid.name} is not known, so give bytes with --input`);
  const layout = layoutOf(oid.definition, 'input', layoutType(type));
  return encodeWith(layout, parseValue(layout, value));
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
  addFormatOption(command)
    .option('--output-length <bytes>', 'the size of the output buffer; default: 1024', parseNumber)
    .option('--method-id <id>', 'the MethodId', parseNumber);
  addRouteOptions(command).action(async (adapter: string, word: string, options: Options) => {
    const oid = parseOid(word);
    const { type = oid.definition?.types.join() === 'method' ? 'method' : 'query', outputLength, methodId } = options;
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
