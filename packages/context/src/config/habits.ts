// Habits from other languages, which SPA-JSON takes for parts of a word and so reads without complaint.
import type { JsonEntry, JsonNode, SourcePosition } from '@pipeloom/spa';
import type { Report } from './problem.js';

const QUOTE = /^[!~]*['`‘’‚“”„«»]/;
const COMMENT = /^(\/\/|\/\*|;)/;

/** Completes the message of a syntax error, where the line shows a likely cause. */
export function habitHint(text: string, { line }: SourcePosition): string {
  const words = (linesOf(text)[line - 1] ?? '').replace(/"(\\.|[^"\\])*"|#.*/g, '').split(/[\s=,[{]+/);
  const hint = words.map(habitOf).find((found) => found !== undefined);
  return hint === undefined ? '' : ` (${hint})`;
}

export function reportHabits(text: string, entries: readonly JsonEntry[], report: Report): void {
  const lines = linesOf(text);
  const check = (word: string, position: SourcePosition): void => {
    const hint = habitOf(word);
    if (hint !== undefined && lines[position.line - 1]?.[position.column - 1] !== '"')
      report('warning', position, `${word.slice(0, 80)} is taken as it stands: ${hint}`);
  };
  const visit = (node: JsonNode): void => {
    if (node.kind === 'scalar') check(node.text, node.position);
    else if (node.kind === 'array') node.items.forEach(visit);
    else node.entries.forEach(visitEntry);
  };
  const visitEntry = ({ key, position, value }: JsonEntry): void => {
    check(key, position);
    visit(value);
  };
  entries.forEach(visitEntry);
}

function habitOf(word: string): string | undefined {
  if (QUOTE.test(word)) return 'only straight double quotes, as in "…", make a string';
  if (COMMENT.test(word)) return 'only "#" starts a comment';
  return word.endsWith(';') ? 'a ";" does not end a value' : undefined;
}

function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/);
}
