// Judges properties by what their readers have declared.
import { type Dict, type JsonEntry, type JsonObject, jsonText, type KeyScope } from '@pipeloom/spa';
import { nearest, type Report, unknown } from '../config/problem.js';
import { allKeys } from './catalog.js';

interface Verdict {
  /** A bad value is skipped. A key without effect is kept, since a rule or a program may look at it. */
  readonly fault: 'value' | 'key';
  readonly message: string;
}

/** Conditions and programs look at these, and nobody declares them. */
const FREE =
  /^(module|factory|application|config|pulse\.cmd|pipeloom|pipewire|wireplumber|media|client|window)\./;

function namesIn(scopes: readonly KeyScope[]): Set<string> {
  return new Set(allKeys().flatMap(({ scope, name }) => (scopes.includes(scope) ? name : [])));
}

/** The message for a key that nobody has declared, if it deserves one. */
export function misspelling(name: string, scopes: readonly KeyScope[]): string | undefined {
  const known = namesIn(scopes);
  if (known.has(name)) return undefined;
  // People make up properties of objects for their own rules, so only a near miss is worth a word.
  const isHarmless = scopes.includes('object')
    ? nearest(name, known, name.length > 12 ? 2 : 1) === undefined
    : FREE.test(name);
  return isHarmless ? undefined : unknown('key', name, known);
}

/** `text` is null where the property is removed. */
function judge(name: string, text: string | null, scopes: readonly KeyScope[]): Verdict | undefined {
  if (scopes.length === 0) return undefined;
  const declared = allKeys().filter((key) => key.name === name && scopes.includes(key.scope));
  const message = declared.length === 0 ? misspelling(name, scopes) : undefined;
  if (message !== undefined) return { fault: 'key', message };
  if (text === null) return undefined;
  for (const key of declared) {
    if ('reason' in key) {
      if (key.met !== 'always' && !key.met.includes(text))
        return { fault: 'key', message: `${name} has no effect: ${key.reason}` };
    } else if (key.kind.parse(text) === undefined) {
      return { fault: 'value', message: `${name} must be ${key.kind.expected}, not ${text.slice(0, 80)}` };
    }
  }
  return undefined;
}

/** Reports what is wrong with one property in a file. False if it is to be skipped. */
export function checkProperty(
  { key, position, value }: JsonEntry,
  scopes: readonly KeyScope[],
  report: Report,
): boolean {
  const verdict = judge(key, jsonText(value), scopes);
  if (verdict?.fault === 'key') report('warning', position, verdict.message);
  if (verdict?.fault === 'value') report('error', value.position, `${verdict.message}; it is skipped`);
  return verdict?.fault !== 'value';
}

/** Returns the object without the properties that have errors. */
export function checkProperties(object: JsonObject, scopes: readonly KeyScope[], report: Report): JsonObject {
  return { ...object, entries: object.entries.filter((entry) => checkProperty(entry, scopes, report)) };
}

/** The same for properties that come from no file, such as a command line's: a message for each that is wrong. */
export function propertyProblems(props: Dict, scopes: readonly KeyScope[] = ['object']): string[] {
  return [...props].flatMap(([name, text]) => judge(name, text, scopes)?.message ?? []);
}
