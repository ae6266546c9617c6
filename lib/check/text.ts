// Results as lines of text, for the terminal and for JUnit.
import { processorName } from '../rss/processors';
import { printable } from '../support/text/printable';
import type { Exchange, RuleFailure } from './types';

const SHOWN_BYTES = 48;

export function formatDuration(ns: number): string {
  return ns < 1e6 ? `${(ns / 1e3).toFixed(1)} us` : `${(ns / 1e6).toFixed(1)} ms`;
}

function bytesLines(bytes: Buffer | undefined): string[] {
  if (!bytes?.length) return [];
  const rest = bytes.length > SHOWN_BYTES ? ` and ${bytes.length - SHOWN_BYTES} more bytes` : '';
  return [`  ${bytes.toString('hex', 0, SHOWN_BYTES).replace(/.{8}(?!$)/g, '$& ')}${rest}`];
}

function exchangeLines({ request, reply, error }: Exchange): string[] {
  const { type, oid, path, input, outputLength, processor } = request;
  const from = processor ? `, from CPU ${processorName(processor)}` : '';
  const sent = [`> ${type} ${oid}, ${path} path${from}, ${input?.length ?? 0} bytes in, ${outputLength} out`];
  if (!reply) return [...sent, ...bytesLines(input), `< ${printable(error!.message)}`];
  const { status, bytesRead, bytesWritten, bytesNeeded, overrun, data } = reply;
  const counts = `read ${bytesRead}, written ${bytesWritten}, needed ${bytesNeeded}${overrun ? ', OVERRUN' : ''}`;
  return [...sent, ...bytesLines(input), `< ${status}, ${counts}`, ...bytesLines(data)];
}

export function failureLines({ message, evidence, command }: RuleFailure): string[] {
  return [printable(message), ...[...evidence.flatMap(exchangeLines), `repeat: ${command}`].map((line) => `  ${line}`)];
}
