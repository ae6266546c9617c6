import type { Command } from 'commander';
import { hexCode, listOids, listStatuses, type OidInfo, oidInfo, statusInfo } from '../../oids';
import { type Reading, readingNamed, readingsOf, windowsNames } from '../../oids/statuses/readings';
import { didYouMean } from '../../support/text/suggest';
import { UsageError } from '../exit';
import { parseBareHex, parseCode } from '../input/oid';
import { describeOid, describeReading } from '../output/explain';
import { addExamples } from '../output/help';
import { columns, indent } from '../output/layout';
import type { Terminal } from '../output/terminal';

/** One thing that the word can mean. `asHex`: if it is hex that lacks its 0x. */
type Meaning = (Reading | (OidInfo & { kind: 'OID'; wrapped?: undefined })) & { asHex?: true };

const asOid = (oid: OidInfo | undefined): Meaning[] => (oid ? [{ kind: 'OID', ...oid }] : []);

/** NDIS's own come first. A few numbers are both a status and an OID. */
function meaningsOfCode(code: number): Meaning[] {
  const readings = readingsOf(code);
  const isOwn = ({ kind, wrapped }: Reading) => kind === 'NDIS status' && !wrapped;
  return [...readings.filter(isOwn), ...asOid(oidInfo(code)), ...readings.filter((reading) => !isOwn(reading))];
}

function meaningsOfName(name: string): Meaning[] {
  const [status, other] = [statusInfo(name), readingNamed(name)];
  const own: Meaning[] = status ? [{ kind: 'NDIS status', ...status }] : [];
  return [...own, ...asOid(oidInfo(name)), ...(other ? [other] : [])];
}

function meaningsOf(word: string): Meaning[] {
  const [code, hex] = [parseCode(word), parseBareHex(word)];
  const inHex = hex === undefined ? [] : meaningsOfCode(hex).map((meaning) => ({ ...meaning, asHex: true as const }));
  return [...(code === undefined ? meaningsOfName(word.replaceAll('-', '_')) : meaningsOfCode(code)), ...inHex];
}

function section(meaning: Meaning, terminal: Terminal): string[] {
  const { kind, name, code, wrapped, asHex } = meaning;
  const number = kind === 'Win32 error' && code <= 0xffff ? code : hexCode(code);
  const remarks = [kind !== 'OID' && kind !== 'NDIS status' && kind, wrapped, asHex && 'if the number is hex'].filter(
    Boolean,
  );
  return [
    `${terminal.paint('bold', name)}  ${number}${remarks.length > 0 ? `  (${remarks.join(', ')})` : ''}`,
    ...indent(meaning.kind === 'OID' ? describeOid(meaning) : describeReading(meaning)),
  ];
}

function listTyped(terminal: Terminal): void {
  const typed = listOids().filter((oid) => oid.typed);
  terminal.report(typed, () =>
    columns(typed.map(({ name, types, summary }) => [name, types.join(', '), summary ?? ''])),
  );
}

function unknown(word: string): UsageError {
  const code = parseCode(word) ?? parseBareHex(word);
  if (code === undefined) {
    const own = [...listOids(), ...listStatuses()].map(({ name }) => name);
    const hint = didYouMean(word, own) || didYouMean(word, windowsNames());
    return new UsageError(`'${word}' is neither an OID nor a status.${hint}`);
  }
  const hint =
    code >>> 24 === 0xff
      ? "OIDs that start with 0xFF are a vendor's own; --require adds their names."
      : `On Windows, 'certutil -error ${hexCode(code)}' knows more.`;
  return new UsageError(`${hexCode(code)} is neither a known OID nor a known status or error. ${hint}`);
}

function explain(word: string, terminal: Terminal): void {
  const meanings = meaningsOf(word);
  if (meanings.length === 0) throw unknown(word);
  const first = (wanted: Meaning['kind']) => meanings.find(({ kind }) => kind === wanted)?.name ?? '';
  const readings = meanings.map(({ kind, name, code, wrapped, asHex }) => ({ kind, name, code, wrapped, asHex }));
  terminal.report({ oid: oidInfo(first('OID')), status: statusInfo(first('NDIS status')), readings }, () =>
    meanings.flatMap((meaning) => section(meaning, terminal)),
  );
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument(
      '[oid-or-status]',
      'the name or number of an OID, NDIS status, NTSTATUS, Win32 error or HRESULT; without it, list the OIDs',
    )
    .action((word?: string) => (word === undefined ? listTyped(terminal) : explain(word, terminal)));
  addExamples(command, {
    'explain 0xC0010016': 'a status, and what to try',
    'explain -1073676266': 'the same, as a log may show it',
    'explain 31': 'a Win32 error',
    'explain gen_link_parameters': 'an OID and its fields',
  });
}
