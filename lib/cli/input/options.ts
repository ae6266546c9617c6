// Errors speak of an option as it was typed, though the library knows it by another name.
import type { Command } from 'commander';
import { UsageError } from '../exit';

/** The library's names that are not just the option's in camel case. */
const LIBRARY_NAMES: Record<string, string> = {
  timeout: 'timeoutMs',
  timeLimit: 'timeLimitMs',
  groups: 'processorGroups',
  rule: 'rules',
  setting: 'settings',
  oid: 'oids',
};

/** Makes each option's parser say which option it refused. */
export function blameOptions(command: Command): void {
  for (const option of command.options) {
    const { parseArg, long } = option;
    if (!parseArg) continue;
    option.parseArg = (word, previous) => {
      try {
        return parseArg(word, previous);
      } catch (error) {
        const unnamed = error instanceof UsageError && !error.message.includes(long!);
        throw unnamed ? new UsageError(`${long}: ${error.message}`) : error;
      }
    };
  }
}

/** Respells a message of the library. A name that is an ordinary word is only respelt where it is the subject. */
export function inTypedTerms(message: string, command: Command): string {
  return command.options.reduce((text, option) => {
    const [key, typed] = [option.attributeName(), option.long!];
    const name = LIBRARY_NAMES[key] ?? key;
    if (/[A-Z]/.test(name)) return text.replace(new RegExp(String.raw`(?<![\w.'-])${name}\b(\[\d+\])?`, 'g'), typed);
    if (command.getOptionValueSource(key) !== 'cli') return text;
    const subject = new RegExp(String.raw`^${name}(?:\.(\w+)|\[\d+\])?(?= )`);
    return text.replace(subject, (_, part?: string) => (part ? `the ${part} of ${typed}` : typed));
  }, message);
}
