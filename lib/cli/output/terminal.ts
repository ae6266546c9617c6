import type { EventEmitter } from 'node:events';
import { toJson } from '../../support/text/json';
import { printable } from '../../support/text/printable';
import { ExitStatus } from '../exit';
import { fit } from './layout';

type Output = NodeJS.WritableStream & { isTTY?: boolean; columns?: number };

/** The parts of `process` that commands use, so that tests can run them without starting one. */
export interface Host extends Pick<EventEmitter, 'on' | 'once' | 'off'> {
  stdin: NodeJS.ReadableStream & { isTTY?: boolean };
  stdout: Output;
  stderr: Output;
  env: Record<string, string | undefined>;
  exitCode?: number | string;
}

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 };
export type Style = keyof typeof STYLES;

/** Where a command reports to: people or, with `--json`, a script. */
export class Terminal {
  json = false;
  /** A command that ends without an error but found something sets this. */
  status: ExitStatus = ExitStatus.success;
  /** All that the modules of `--require` export. Their OIDs are known to every look-up already. */
  required: readonly unknown[] = [];
  readonly #stop = new AbortController();
  readonly #interrupt = () => this.#stop.abort();
  #readerLeft = false;

  constructor(readonly host: Host) {
    // `ndis-oid ... | head` closes the pipe early, which is no error. Windows says EOF.
    host.stdout.on('error', (error: NodeJS.ErrnoException) => {
      this.#readerLeft = true;
      this.#interrupt();
      if (error.code === 'EPIPE' || error.code === 'EOF') return;
      // This may be after the command has returned its own status.
      host.exitCode = ExitStatus.usage;
      this.complain(`cannot write the output: ${error.message}`);
    });
    host.stderr.on('error', () => {}); // there is nowhere left to say so
  }

  /** Whether `stream` is a terminal that wants colour. */
  hasColour(stream = this.host.stdout): boolean {
    return stream.isTTY === true && !this.host.env.NO_COLOR && this.host.env.TERM !== 'dumb';
  }

  paint(style: Style, text: string, stream = this.host.stdout): string {
    return this.hasColour(stream) ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  }

  /** On a terminal, breaks long lines between words. A file or pipe keeps them whole, for grep. */
  fit(text: string, { isTTY, columns } = this.host.stdout): string {
    return isTTY && columns ? text.replace(/.+/g, (line) => fit(line, columns).join('\n')) : text;
  }

  /** Prints a command's result: `value` with `--json`, else `lines`, whose foreign text must be `printable` already. */
  report(value: unknown, lines: () => readonly string[]): void {
    this.#write(this.json ? [toJson(value, 2)] : lines());
  }

  /** Like `report`, for one of a stream of results: its JSON takes one line. */
  reportEvent(value: unknown, lines: () => readonly string[]): void {
    this.#write(this.json ? [toJson(value)] : lines());
  }

  /** Prints lines for people only, such as the steps of a long job. */
  print(...lines: string[]): void {
    if (!this.json) this.#write(lines);
  }

  /** Prints a remark that is no part of the result, to standard error. */
  note(message: string, style: Style = 'dim'): void {
    const { stderr } = this.host;
    stderr.write(`${this.paint(style, this.fit(message.split('\n').map(printable).join('\n'), stderr), stderr)}\n`);
  }

  /** Says what went wrong, on standard error. */
  complain(message: string): void {
    this.note(`ndis-oid: ${message}`, 'red');
  }

  /** Turns the first Ctrl-C into this signal, for a command that has to wind down. A closed pipe aborts it too. */
  interruption(): AbortSignal {
    this.host.off('SIGINT', this.#interrupt);
    this.host.once('SIGINT', this.#interrupt);
    return this.#stop.signal;
  }

  #write(lines: readonly string[]): void {
    if (lines.length === 0 || this.#readerLeft) return;
    const text = lines.join('\n');
    this.host.stdout.write(`${this.json ? text : this.fit(text)}\n`);
  }
}
