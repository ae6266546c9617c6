// Command lines that repeat a failure. No text from the adapter goes into one.
import { hexCode, oidInfo } from '../oids';
import type { Probe } from './probe';
import type { Rule } from './rule';
import { isBuiltIn } from './select';
import { isBinary } from './subject';
import type { Exchange } from './types';

/** What the command was given, which the library cannot know. */
export interface Origin {
  /** What a snapshot was opened from. */
  readonly file?: string;
  /** Those of `--require`. */
  readonly modules?: readonly string[];
}

const SIMULATED = /^sim(:rssv[12])?$/;

/** A word as cmd, PowerShell and Unix shells all read it, or a placeholder if no spelling suits all three. */
export function shellWord(word: string, placeholder: string): string {
  if (/^\w[\w./=-]*$|^\.{0,2}\/[\w./-]+$/.test(word)) return word;
  return /^[\w./*][\w ./:=*@\\-]*[\w.]$/.test(word) && !word.includes('\\\\') ? `"${word}"` : placeholder;
}

function adapterWords({ subject: { given: nic } }: Probe, file = ''): string[] {
  if (nic.via === 'snapshot') return [shellWord(file, 'SNAPSHOT-FILE')];
  if (isBinary(nic)) {
    const settings = Object.entries(nic.binary.settings ?? {}).flatMap(([name, value]) => [
      '--setting',
      shellWord(typeof value === 'string' || typeof value === 'number' ? `${name}=${value}` : '', 'NAME=VALUE'),
    ]);
    return [shellWord(nic.binary.file, 'DRIVER-FILE'), ...settings];
  }
  const { name, guid, virtual } = nic.info;
  const isSimulated = SIMULATED.test(name) && (virtual || 'ndisAnswers' in nic);
  // Braces would start a script block in PowerShell.
  return [isSimulated ? name : guid.slice(1, -1), '--via', nic.via];
}

const isPlainQuery = ({ type, input, processor }: Exchange['request']) => type === 'query' && !input && !processor;

/** The words for a query's OID and path, if the command can be told of that OID. */
function queryWords(probe: Probe, { oid, path }: Exchange['request']): string[] | undefined {
  const declared = probe.declared.find(({ name }) => name === oid);
  const known = declared ? undefined : oidInfo(oid);
  if (!declared && !known && !oid.startsWith('0x')) return undefined;
  return [declared ? hexCode(declared.code) : oid, ...(path === (known?.path ?? 'regular') ? [] : ['--path', path])];
}

/** A lone query is repeated as it was, which suits a debugger. Anything more goes through its rule, which cleans up. */
export function repeatCommand(probe: Probe, rule: Rule, evidence: readonly Exchange[], origin: Origin = {}): string {
  const [adapter, ...route] = adapterWords(probe, origin.file);
  const { wrote, provoked } = probe.trail;
  const { virtual } = probe.nic.info;
  const modules = (origin.modules ?? []).flatMap((module) => ['--require', shellWord(module, 'MODULE')]);

  const request = evidence.length === 1 && !wrote ? evidence[0]!.request : undefined;
  const query = request && isPlainQuery(request) && queryWords(probe, request);
  if (query) {
    // On another's driver, a safe handle refuses some short buffers and most of the other paths.
    const unsafe = !virtual && probe.hasDriver && (provoked || request.path !== 'regular') ? ['--unsafe'] : [];
    const words = [...query, '--output-length', request.outputLength, ...unsafe, ...modules];
    return ['ndis-oid request', adapter, ...words, ...route].join(' ');
  }
  const isCard = !virtual && !isBinary(probe.nic);
  const needs = { '--write': wrote, '--provoke': isCard && provoked, '--unsafe': isCard && (wrote || provoked) };
  const flags = Object.entries(needs).flatMap(([flag, needed]) => (needed ? [flag] : []));
  const isOwn = !isBuiltIn(rule) || probe.declared.length > 0;
  const sources = modules.length === 0 && isOwn ? ['--require', 'MODULE'] : modules;
  return ['ndis-oid check', adapter, '--rule', rule.id, ...flags, ...sources, ...route].join(' ');
}
