import { type ChildProcess, fork } from 'node:child_process';
import { type ErrorCode, LibraryError } from './errors';

interface Request {
  name: string;
  args: unknown[];
}

interface Reply {
  value?: unknown;
  error?: { code?: ErrorCode; message: string; win32Error?: number };
}

/**
 * Runs blocking calls, one at a time, in a child process. A call that hangs inside Windows cannot be cancelled, but a
 * process can be ended, which also frees its locks. The next call then starts another.
 */
export class Remote {
  readonly #script: string;
  #child: ChildProcess | undefined;

  /** `script` calls `serve`. */
  constructor(script: string) {
    this.#script = script;
  }

  call(name: string, args: unknown[], timeoutMs: number): Promise<unknown> {
    const child = (this.#child ??= fork(this.#script, {
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      execArgv: [],
      detached: true, // out of reach of Ctrl-C, so that it can still undo
    }));
    return new Promise((resolve, reject) => {
      const onReply = ({ value, error }: Reply) => {
        stopListening();
        if (!error) return resolve(value);
        reject(new LibraryError(error.code ?? 'ERR_SYSTEM', error.message, { win32Error: error.win32Error }));
      };
      const abandon = (code: ErrorCode, message: string) => {
        stopListening();
        this.close();
        reject(new LibraryError(code, message));
      };
      const onEnd = (reason: unknown) => abandon('ERR_SYSTEM', `The process that ran ${name} ended (${reason}).`);
      const timer = setTimeout(
        abandon,
        timeoutMs,
        'ERR_TIMEOUT',
        `Windows did not finish ${name} within ${timeoutMs / 1000} s.`,
      );
      const stopListening = () => {
        clearTimeout(timer);
        child.off('message', onReply).off('exit', onEnd).off('error', onEnd);
      };
      child.on('message', onReply).on('exit', onEnd).on('error', onEnd);
      child.send({ name, args } satisfies Request);
    });
  }

  close(): void {
    const child = this.#child;
    this.#child = undefined;
    if (!child) return;
    // Even one that cannot die must not keep this process alive.
    child.on('error', () => {}).unref();
    child.channel?.unref();
    child.kill('SIGKILL');
  }
}

/** Answers a `Remote`, until it goes away. */
export function serve(perform: (name: string, args: unknown[]) => unknown): void {
  const send = (reply: Reply) => process.send?.(reply);
  process.on('message', ({ name, args }: Request) => {
    try {
      send({ value: perform(name, args) });
    } catch (thrown) {
      const { code, message, win32Error } = thrown as LibraryError;
      send({ error: { code, message, win32Error } });
    }
  });
}
