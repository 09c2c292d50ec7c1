// The `matches` of a rule and the `condition` of an entry: a list of objects. One object must fit, with all its keys.
import { type Dict, type JsonEntry, type JsonNode, type SourcePosition, tryParseJson } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import type { Report } from '../config/problem.js';
import { compileRegex } from './regex.js';

/** One `key = value` of a match. */
export interface Comparison {
  readonly key: string;
  /** As written, without quotes. */
  readonly expected: string;
  readonly position: SourcePosition;
  /** Takes the property, or undefined where it is missing. */
  readonly accepts: (value: string | undefined) => boolean;
}

export type Match = readonly (readonly Comparison[])[];

/** An object without keys fits nothing. */
export function isMatch(match: Match, props: Dict): boolean {
  return match.some((all) => all.length > 0 && all.every(({ key, accepts }) => accepts(props.get(key))));
}

/** Reports what is wrong and returns undefined, since half a match would pick the wrong objects. */
export function parseMatch(node: JsonNode, report: Report): Match | undefined {
  const objects = node.kind === 'array' ? node.items.filter((item) => item.kind === 'object') : [];
  if (node.kind !== 'array' || objects.length < node.items.length) {
    report('error', node.position, 'expected a list of objects, such as [ { node.name = "…" } ]');
    return undefined;
  }
  const match = objects.map(({ entries }) =>
    entries.flatMap((entry) => parseComparison(entry, report) ?? []),
  );
  return match.every((all, index) => all.length === objects[index]?.entries.length) ? match : undefined;
}

function parseComparison({ key, position, value }: JsonEntry, report: Report): Comparison | undefined {
  const expected = value.text;
  const [prefix = ''] = /^!?~?/.exec(expected) ?? [];
  const operand = expected.slice(prefix.length);
  // A quoted "null" is the word, unless it follows a sign: then the quotes must be inside, as in "!\"null\"".
  const missing = prefix === '' ? value.kind === 'scalar' && value.value === null : operand === 'null';
  const text = prefix !== '' && operand.startsWith('"') ? (tryParseJson(operand)?.text ?? operand) : operand;
  let test = (actual: string): boolean => actual === text;
  try {
    if (prefix.endsWith('~') && !missing) test = compileRegex(text);
  } catch (error) {
    report('error', value.position, `"${text}" is not a valid regular expression: ${messageOf(error)}`);
    return undefined;
  }
  if (!prefix.endsWith('~') && /\.\*|\*$/.test(text)) {
    report(
      'warning',
      value.position,
      `"${text}" is compared letter by letter; a regular expression starts with "~"`,
    );
  }
  const negated = prefix.startsWith('!');
  const accepts = (actual: string | undefined): boolean =>
    negated !== (actual === undefined ? missing : !missing && test(actual));
  return { key, expected, position, accepts };
}
