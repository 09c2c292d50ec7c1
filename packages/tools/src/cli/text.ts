const CONTROL = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const NAMED: Partial<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/**
 * Spells out control characters. Clients choose their own names, and a name must not be able to move the
 * cursor, retitle the terminal or pose as a further line of output.
 */
export function printable(text: string): string {
  return text.replace(
    CONTROL,
    (character) => NAMED[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Writes lines to standard output. Each stays one line, whatever it holds apart from tabs. */
export function printLines(lines: readonly string[], style: (line: string) => string = String): void {
  if (lines.length === 0) return;
  process.stdout.write(
    lines.map((line) => `${style(line.split('\t').map(printable).join('\t'))}\n`).join(''),
  );
}

/** A number as C's `%f` prints it. */
export function sixPlaces(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  if (Object.is(value, -0)) return '-0.000000';
  return Math.abs(value) < 1e21 ? value.toFixed(6) : `${BigInt(value)}.000000`;
}

/** Text that may be missing, as upstream's tools print it. */
export function orNull(text: string | null | undefined): string {
  return text ?? '(null)';
}
