import { createRequire } from 'node:module';
import { formatPosition, type SourcePosition } from '@pipeloom/spa';
import type * as Levenshtein from 'fastest-levenshtein';

/** Something in a config file that does not do what its author meant. */
export interface Problem {
  /** An error is skipped. A warning is kept, and most likely has no effect. */
  readonly severity: 'error' | 'warning';
  /** Line 0 stands for the whole file. */
  readonly position: SourcePosition;
  readonly message: string;
}

export type Report = (severity: Problem['severity'], position: SourcePosition, message: string) => void;

export function wholeFile(file: string): SourcePosition {
  return { file, line: 0, column: 0 };
}

export function formatProblem({ position, message }: Pick<Problem, 'position' | 'message'>): string {
  return `${position.line === 0 ? (position.file ?? '') : formatPosition(position)}: ${message}`;
}

let levenshtein: typeof Levenshtein | undefined;

/** The known name that `name` is most likely a slip for, if any is within `most` edits. */
export function nearest(
  name: string,
  known: Iterable<string>,
  most: number = Math.ceil(name.length / 3),
): string | undefined {
  // Loaded on first use: most processes meet no unknown name.
  const { distance } = (levenshtein ??= createRequire(import.meta.url)(
    'fastest-levenshtein',
  ) as typeof Levenshtein);
  const ranked = [...known].map((other) => ({
    other,
    edits: distance(name.toLowerCase(), other.toLowerCase()),
  }));
  return ranked.sort((a, b) => a.edits - b.edits).find(({ edits }) => edits <= most)?.other;
}

/** "unknown WHAT "NAME"", with the nearest known name where there is one. */
export function unknown(what: string, name: string, known: Iterable<string>): string {
  const guess = nearest(name, known);
  return `unknown ${what} "${name}"${guess === undefined ? '' : ` (did you mean "${guess}"?)`}`;
}
