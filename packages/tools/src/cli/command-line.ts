import { readFileSync } from 'node:fs';
import { type Dict, jsonToDict, parseJsonObject } from '@pipeloom/spa';
import yargs, { type Argv } from 'yargs';

export interface CommandDescription {
  readonly name: string;
  /** The arguments after the name, such as `[options] FILE`. */
  readonly usage: string;
  readonly summary: string;
  /** Arguments, and what they do. */
  readonly examples: readonly (readonly [args: string, effect: string])[];
}

export const version: string = (
  JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
    version: string;
  }
).version;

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

/** The declaration of a flag that takes properties in SPA-JSON. Repeats add up. */
export function properties(flag: string): {
  type: 'string';
  requiresArg: true;
  coerce: (value: string | string[]) => Dict;
} {
  const add = (props: Dict, text: string): Dict =>
    jsonToDict(parseJsonObject(text, { file: `--${flag}` }), props);
  return { ...TEXT, coerce: (value) => [value].flat().reduce(add, new Map()) };
}

/** The declaration of `-r, --remote`. */
export const REMOTE: typeof TEXT & { alias: 'r'; describe: string } = {
  ...TEXT,
  alias: 'r',
  describe: "The name or path of the daemon's socket",
};

/** The declaration of a flag that takes no value. */
export function toggle(
  alias: string,
  describe: string,
): { type: 'boolean'; nargs: 0; alias: string; describe: string } {
  return { type: 'boolean', nargs: 0, alias, describe };
}

/** The operands, of which there may be `most`. */
export function operands(name: string, parsed: { _: (string | number)[] }, most: number): string[] {
  const words = parsed._.map(String);
  if (words.length > most) throw usageError(name, `unexpected argument "${words[most] ?? ''}"`);
  return words;
}
