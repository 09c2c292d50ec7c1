// Which topics log at which level, in the syntax of PIPEWIRE_DEBUG: `3`, `D` or `W,mod.*:D,conn.*:5`.
import { createRequire } from 'node:module';
import type picomatch from 'picomatch';

export const LEVELS = ['silent', 'error', 'warn', 'info', 'debug', 'trace'] as const;
export type Level = Exclude<(typeof LEVELS)[number], 'silent'>;

const LETTERS = 'XEWIDT';
const DEFAULT_LEVEL = LEVELS.indexOf('warn');

export interface LevelSetting {
  /** An index into LEVELS. */
  levelOf: (topic: string) => number;
  /** The parts of the text that mean nothing. */
  readonly ignored: readonly string[];
}

export function parseLevels(text: string): LevelSetting {
  const patterns: { glob: string; level: number }[] = [];
  const ignored: string[] = [];
  let general = DEFAULT_LEVEL;
  for (const part of text.split(/[\s,]+/).filter(Boolean)) {
    const [, glob, name] = /^(?:([^:]+):)?([0-5XEWIDT])$/.exec(part) ?? [];
    const level = name && LETTERS.includes(name) ? LETTERS.indexOf(name) : Number(name);
    if (name === undefined) ignored.push(part);
    else if (glob === undefined) general = level;
    else patterns.push({ glob, level });
  }
  const levelOf = (topic: string): number => {
    // Protocol messages would drown everything else, so they must be asked for by name.
    const verbose = topic.startsWith('conn.');
    const named = patterns.findLast(
      ({ glob }) => (!verbose || glob.startsWith('conn.')) && matches(topic, glob),
    );
    return named?.level ?? (verbose ? Math.min(general, DEFAULT_LEVEL) : general);
  };
  return { levelOf, ignored };
}

function matches(topic: string, glob: string): boolean {
  // Loaded on first use: most processes never see a glob.
  const { isMatch } = createRequire(import.meta.url)('picomatch') as typeof picomatch;
  return isMatch(topic, glob, { bash: true, dot: true });
}
