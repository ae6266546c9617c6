/** The syntax of an INF file: sections, lines, fields and `%strings%`. It knows no directive. */
import { LibraryError } from '../support/errors';
import { decodeText } from '../support/text/decode';
import { printable } from '../support/text/printable';

/** SetupAPI's own limit, before and after substitution. */
const MAX_FIELD = 4096;
const MAX_FIELDS = 250_000;
/** Reading stops here, so that sections and strings that name each other cannot multiply a small file. */
const MAX_EXPANSION = 16 << 20;

export interface Line {
  /** Where it starts in the file, from 1. */
  readonly number: number;
  /** What stands before `=`, or empty. */
  readonly key: string;
  readonly fields: readonly string[];
}

/** The directories that an INF names by number. */
const DIRECTORIES = new Map([
  ['10', 'C:\\Windows'],
  ['11', 'C:\\Windows\\System32'],
  ['12', 'C:\\Windows\\System32\\drivers'],
  ['13', 'C:\\Windows\\System32\\DriverStore\\FileRepository'],
]);

/** An American English Windows takes the first of these that has a string. */
const STRING_SECTIONS = ['strings.0409', 'strings.0009', 'strings'];

/** Quoted text, which the end of the line also ends; a comment; a continuation; a `%token%`; a separator; plain text. */
const TOKEN =
  /"([^"\n]*(?:""[^"\n]*)*)"?|;[^\n]*|\\[^\S\n]*(?:;[^\n]*)?(?:\n|$)|%[^%\s",=]*%|[,=\n]|[^\S\n]+|[^\s",=;\\%]+|[\\%]/y;

/** Returns `undefined` for bytes that are no text. */
export function decodeInf(file: Uint8Array): string | undefined {
  const unicode = decodeText(file);
  if (unicode !== undefined || file.includes(0)) return unicode;
  return decodeText(Buffer.from(new TextDecoder('windows-1252').decode(file)));
}

export class Inf {
  readonly #sections = new Map<string, Line[]>();
  readonly #strings = new Map<string, string>();
  #fieldCount = 0;
  #expanded = 0;

  /** `name` is for messages. */
  constructor(
    text: string,
    readonly name: string,
  ) {
    this.#parse(text);
    const translated = [...this.#sections.keys()].filter((section) => section.startsWith('strings.'));
    for (const section of new Set([...STRING_SECTIONS, ...translated])) {
      for (const { key, fields } of this.#sections.get(section) ?? []) {
        if (!this.#strings.has(key.toLowerCase())) this.#strings.set(key.toLowerCase(), fields[0]!);
      }
    }
  }

  has(section: string): boolean {
    return this.#sections.has(section.toLowerCase());
  }

  /** The lines of every section of that name, with strings substituted. */
  lines(section: string): Line[] {
    return (this.#sections.get(section.toLowerCase()) ?? []).map(({ number, key, fields }) => ({
      number,
      key: this.#substitute(key, number),
      fields: fields.map((field) => this.#substitute(field, number)),
    }));
  }

  /** The lines of a section that have this key. */
  directives(section: string, key: string): Line[] {
    return this.lines(section).filter((line) => line.key.toLowerCase() === key.toLowerCase());
  }

  /** The first field of the first such line. */
  value(section: string, key: string): string | undefined {
    return this.directives(section, key)[0]?.fields[0];
  }

  invalid(problem: string, line?: number): LibraryError {
    const place = line === undefined ? this.name : `${this.name}, line ${line}`;
    return new LibraryError('ERR_DRIVER_INVALID', printable(`${place}: ${problem}.`));
  }

  #substitute(text: string, line: number): string {
    let length = text.length;
    const result = text.replace(/%([^%]*)%/g, (token, name: string) => {
      const value = name === '' ? '%' : (this.#strings.get(name.toLowerCase()) ?? DIRECTORIES.get(name) ?? token);
      length += value.length - token.length;
      if (length > MAX_FIELD) throw this.invalid(`a field has more than ${MAX_FIELD} characters`, line);
      return name === '' ? value : value.replaceAll('%%', '%');
    });
    this.#expanded += text.length + length + 16;
    if (this.#expanded > MAX_EXPANSION) throw this.invalid(`it expands to more than ${MAX_EXPANSION >> 20} MB`, line);
    return result;
  }

  #parse(text: string): void {
    // Whatever comes before the first section is ignored, as Windows ignores it.
    let lines: Line[] = [];
    let inStrings = false;
    const cursor = { at: 0, number: 1 };
    const header = /[^\S\n]*\[([^\]\n]*)(\]?)[^\n]*\n?/y;
    while (cursor.at < text.length) {
      header.lastIndex = cursor.at;
      const match = header.exec(text);
      if (!match) {
        const line = this.#readLine(text, cursor, inStrings);
        if (line) lines.push(line);
        continue;
      }
      if (!match[2]) throw this.invalid("a section's name has no closing bracket", cursor.number);
      const section = match[1]!.trim().toLowerCase();
      lines = this.#sections.get(section) ?? [];
      this.#sections.set(section, lines);
      inStrings = /^strings(\.|$)/.test(section);
      cursor.at = header.lastIndex;
      cursor.number++;
    }
  }

  /** Reads to the end of a line and its continuations. In a section of strings, commas are text. */
  #readLine(text: string, cursor: { at: number; number: number }, inStrings: boolean): Line | undefined {
    const { number } = cursor;
    const fields: string[] = [];
    let key: string | undefined;
    let field: string | undefined;
    // Space counts only between two pieces of one field.
    let space = '';
    while (cursor.at < text.length) {
      TOKEN.lastIndex = cursor.at;
      const [token, quoted] = TOKEN.exec(text)!;
      cursor.at += token.length;
      if (token.endsWith('\n')) cursor.number++;
      if (token === '\n') break;
      if (token[0] === ';' || (token[0] === '\\' && (token.length > 1 || cursor.at === text.length))) continue;
      if (token.trim() === '') {
        if (field !== undefined) space += token;
      } else if (token === '=' && key === undefined && fields.length === 0) {
        [key, field, space] = [field ?? '', undefined, ''];
      } else if (token === ',' && !inStrings) {
        this.#addField(fields, field, number);
        [field, space] = [undefined, ''];
      } else {
        [field, space] = [(field ?? '') + space + (quoted?.replaceAll('""', '"') ?? token), ''];
        if (field.length > MAX_FIELD) throw this.invalid(`a field has more than ${MAX_FIELD} characters`, number);
      }
    }
    if (key === undefined && field === undefined && fields.length === 0) return undefined;
    this.#addField(fields, field, number);
    return { number, key: key ?? '', fields };
  }

  #addField(fields: string[], field: string | undefined, line: number): void {
    if (++this.#fieldCount > MAX_FIELDS) throw this.invalid(`it has more than ${MAX_FIELDS} fields`, line);
    fields.push(field ?? '');
  }
}

/** Decimal, or hexadecimal after `0x`; an empty field is zero. Returns `undefined` for anything else. */
export function parseNumber(field = ''): number | undefined {
  if (!/^(0x[\da-f]{1,8}|[-+]?\d{1,10})?$/i.test(field)) return undefined;
  const value = Number(field);
  return value >= -(2 ** 31) && value < 2 ** 32 ? value >>> 0 : undefined;
}
