import { readFileSync } from 'node:fs';
import yargs, { type Argv } from 'yargs';

export interface CommandDescription {
  readonly name: string;
  /** The arguments after the name, such as `[options] FILE`. */
  readonly usage: string;
  readonly summary: string;
  /** Arguments, and what they do. */
  readonly examples: readonly (readonly [args: string, effect: string])[];
}

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

/**
 * A parser with `--help` and `--version`, which throws on an unknown flag. Like getopt, it takes names as
 * they are written and leaves values as text. Operands are in `_`, those after `--` included.
 */
export function commandLine(command: CommandDescription, args: readonly string[]): Argv {
  const { name, usage, summary, examples } = command;
  return yargs([...args])
    .scriptName(name)
    .locale('en')
    .parserConfiguration({
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'greedy-arrays': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    })
    .usage(`Usage: $0 ${usage}\n\n${summary}`)
    .example(examples.map(([example, effect]) => [`$0 ${example}`.trim(), effect]))
    .help('help', 'Show this help')
    .alias('help', 'h')
    .version('version', 'Show the version', `${name} (pipeloom) ${version}`)
    .strictOptions()
    .wrap(Math.min(110, process.stdout.columns || 110))
    .fail((message: string | null, error: Error | undefined) => {
      throw message === null && error ? error : usageError(name, message ?? 'bad arguments');
    });
}

/** An error in how a command was called. */
export function usageError(name: string, message: string): Error {
  return new Error(`${message} (see ${name} --help)`);
}

/** A `coerce` for flags with one value: where the flag is repeated, the last one counts. */
export function last(value: string | string[]): string {
  return typeof value === 'string' ? value : (value.at(-1) ?? '');
}

/** A `coerce` for a whole number within limits. */
export function integer(flag: string, least: number, most: number): (value: string | string[]) => number {
  return (value) => {
    const text = last(value);
    if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most) {
      throw new Error(`--${flag} takes a whole number from ${least} to ${most}, not "${text}"`);
    }
    return Number(text);
  };
}

/** The declaration of a flag that takes text. */
export const TEXT: { type: 'string'; requiresArg: true; coerce: typeof last } = {
  type: 'string',
  requiresArg: true,
  coerce: last,
};
