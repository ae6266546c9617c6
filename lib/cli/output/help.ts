import type { Command } from 'commander';

/** Ends the help of `command` with examples: each maps the words after `ndis-oid` to what they do. */
export function addExamples(command: Command, examples: Record<string, string>): Command {
  return command.addHelpText('after', () => {
    const entries = Object.entries(examples);
    const column = Math.max(...entries.map(([words, purpose]) => (purpose ? words.length : 0)));
    const lines = entries.map(([words, purpose]) => (purpose ? `${words.padEnd(column)}  # ${purpose}` : words));
    return ['', 'Examples:', ...lines.map((line) => `  ndis-oid ${line}`)].join('\n');
  });
}
