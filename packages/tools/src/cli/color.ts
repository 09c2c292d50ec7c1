// The flags and the rule by which pw-dump and pw-mon decide on colour.
import type { Argv } from 'yargs';

export interface ColorFlags {
  readonly 'no-colors'?: boolean | undefined;
  readonly color?: string | undefined;
}

export function withColorFlags<Flags>(parser: Argv<Flags>): Argv<Flags & ColorFlags> {
  return parser
    .option('no-colors', { type: 'boolean', alias: 'N', describe: 'Use no colour' })
    .option('color', { type: 'string', alias: 'C', describe: '=WHEN: never, always or auto' });
}

/** The value of `--color` is optional, so the next word must not be taken for it. */
export function withColorValue(args: readonly string[]): string[] {
  return args.map((arg) => (arg === '-C' || arg === '--color' ? '--color=auto' : arg));
}

export function wantsColor({ 'no-colors': none, color = 'auto' }: ColorFlags): boolean {
  if (!['never', 'always', 'auto'].includes(color)) {
    throw new Error(`--color takes never, always or auto, not "${color}"`);
  }
  if (color !== 'auto') return color === 'always';
  return !none && process.env.NO_COLOR === undefined && process.stdout.isTTY;
}

/** `style` is the parameter of an SGR escape sequence. */
export function paint(style: string, text: string): string {
  return `\x1b[${style}m${text}\x1b[0m`;
}
