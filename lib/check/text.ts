// Results as lines of text, for the terminal and for JUnit.
import { processorName } from '../rss/processors';
import { printable } from '../support/text/printable';
import { ANSWERER_WORDS } from './exchange';
import type { AnsweredBy, Exchange, RuleFailure, RuleResult } from './types';

const SHOWN_BYTES = 48;

export function formatDuration(ns: number): string {
  return ns < 1e6 ? `${(ns / 1e3).toFixed(1)} us` : `${(ns / 1e6).toFixed(1)} ms`;
}

function bytesLines(bytes: Buffer | undefined): string[] {
  if (!bytes?.length) return [];
  const rest = bytes.length > SHOWN_BYTES ? ` and ${bytes.length - SHOWN_BYTES} more bytes` : '';
  return [`  ${bytes.toString('hex', 0, SHOWN_BYTES).replace(/.{8}(?!$)/g, '$& ')}${rest}`];
}

function exchangeLines({ request, reply, error, answeredBy = 'driver' }: Exchange, said: string): string[] {
  const { type, oid, path, input, outputLength, processor } = request;
  const from = processor ? `, from CPU ${processorName(processor)}` : '';
  const sent = [`> ${type} ${oid}, ${path} path${from}, ${input?.length ?? 0} bytes in, ${outputLength} out`];
  if (!reply)
    return [...sent, ...bytesLines(input), `< ${printable(error!.message === said ? error!.code : error!.message)}`];
  const { status, bytesRead, bytesWritten, bytesNeeded, overrun, data } = reply;
  const counts = `read ${bytesRead}, written ${bytesWritten}, needed ${bytesNeeded}${overrun ? ', OVERRUN' : ''}`;
  const whose = answeredBy === 'driver' ? '' : `, from ${ANSWERER_WORDS[answeredBy]}`;
  return [...sent, ...bytesLines(input), `< ${status}, ${counts}${whose}`, ...bytesLines(data)];
}

export function failureLines({ message, evidence, command, known }: RuleFailure): string[] {
  const details = [...evidence.flatMap((sent) => exchangeLines(sent, message)), `repeat: ${command}`].map(
    (line) => `  ${line}`,
  );
  return [`${known ? 'Known: ' : ''}${printable(message)}`, ...details];
}

/** A result's note, and whose answers it judged where those were not only the handler's. */
export function remarkOn({ note, judged }: RuleResult): string {
  const sources = Object.entries(ANSWERER_WORDS).filter(
    ([who]) => who !== 'unknown' && judged.includes(who as AnsweredBy),
  );
  const words = sources.map(([, phrase]) => phrase).join(' and ');
  const whose = sources.some(([who]) => who !== 'driver') && words.replace(" and the driver's", ' and');
  return [note, whose && `(${whose})`].filter(Boolean).join(' ');
}

/** How a result bears on the run: what the baseline has too does not fail it. */
export function standingOf({
  outcome,
  failures,
  doubts,
}: RuleResult): RuleResult['outcome'] | 'known' | 'inconclusive' {
  if (failures.some(({ known }) => !known)) return 'failed';
  if (doubts.some(({ known }) => !known)) return 'inconclusive';
  return failures.length + doubts.length > 0 ? 'known' : outcome;
}

/** Its failures and doubts, the new ones first. */
export function remarksOf({ failures, doubts }: RuleResult): RuleFailure[] {
  return [...failures, ...doubts].sort((a, b) => Number(a.known ?? false) - Number(b.known ?? false));
}
