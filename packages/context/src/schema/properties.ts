// Judges properties by what their readers have declared.
import {
  type Dict,
  type JsonEntry,
  type JsonObject,
  jsonText,
  type KeyScope,
  parseNumber,
} from '@pipeloom/spa';
import { nearest, type Report, unknown } from '../config/problem.js';
import { declarationsOf, keysByName } from './catalog.js';

interface Verdict {
  /** A key without effect is kept, since a rule or a program may look at it. */
  readonly fault: 'value' | 'key';
  readonly message: string;
}

const HOMES: Readonly<Partial<Record<KeyScope, string>>> = {
  object: 'the properties of a node or a stream, such as stream.rules of client.conf or pipewire-pulse.conf',
  policy: 'stream.rules of wireplumber.conf',
  context: 'context.properties',
  daemon: 'context.properties of pipewire.conf',
  session: 'context.properties of wireplumber.conf',
  client: 'context.properties of client.conf',
  pulse: 'pulse.properties of pipewire-pulse.conf',
};

/** These describe a process, or switch entries through their conditions. */
const FREE_IN_CONTEXT = /^(module|factory|application|config|pulse\.cmd|pipewire|media|client|window)\./;
/** No one makes up a key that starts like this, so one that is not declared is a mistake. */
const SETTINGS =
  /^(api\.(alsa|acp)|channelmix|dither|resample|default\.(clock|video)|mem|loop|server|settings|pulse\.(min|default|fix))\./;
const VARIABLE = /^\$(\w+|\{\w+\}?)(\/|$)/;

function namesIn(scopes: readonly KeyScope[]): string[] {
  return [...keysByName()].flatMap(([name, all]) =>
    all.some(({ scope }) => scopes.includes(scope)) ? name : [],
  );
}

/** People make up properties for their own rules and conditions, so only a near miss of a declared key gets a message. */
export function misspelling(name: string, scopes: readonly KeyScope[]): string | undefined {
  if (declarationsOf(name)) return undefined;
  const most = name.length > 12 ? 2 : 1;
  const known = namesIn(scopes).filter((other) => Math.abs(other.length - name.length) <= most);
  return nearest(name, known, most) === undefined ? undefined : unknown('key', name, known);
}

function undeclared(name: string, scopes: readonly KeyScope[]): string | undefined {
  if (scopes.includes('context') && FREE_IN_CONTEXT.test(name)) return undefined;
  const elsewhere = declarationsOf(name);
  if (!elsewhere) {
    // Rules and conditions can look at the properties in these scopes, and at no others.
    const isOpen = scopes.some((scope) => ['object', 'policy', 'context', 'pulse'].includes(scope));
    const isOwn = name.startsWith('pipeloom.');
    if (isOpen && !SETTINGS.test(name) && !isOwn) return misspelling(name, scopes);
    return unknown('key', name, namesIn(scopes));
  }
  const [home] = elsewhere.filter((key) => 'kind' in key).map(({ scope }) => HOMES[scope] ?? scope);
  if (home !== undefined) return `${name} has no effect here: it belongs in ${home}`;
  const unread = elsewhere.find((key) => 'reason' in key && key.met !== 'always');
  return unread && 'reason' in unread ? `${name} has no effect: ${unread.reason}` : undefined;
}

/** `text` is null where the property is removed. */
function judge(name: string, text: string | null, scopes: readonly KeyScope[]): Verdict | undefined {
  if (scopes.length === 0) return undefined;
  const declared = (declarationsOf(name) ?? []).filter(({ scope }) => scopes.includes(scope));
  const message = declared.length === 0 ? undeclared(name, scopes) : undefined;
  if (message !== undefined) return { fault: 'key', message };
  if (text === null) return undefined;
  for (const key of declared) {
    if ('kind' in key && key.kind.parse(text) === undefined)
      return { fault: 'value', message: `${name} must be ${key.kind.expected}, not ${text.slice(0, 80)}` };
  }
  for (const key of declared) {
    if ('reason' in key && key.met !== 'always' && !key.met.some((met) => isSameValue(met, text)))
      return { fault: 'key', message: `${name} has no effect: ${key.reason}` };
  }
  if (!VARIABLE.test(text)) return undefined;
  return {
    fault: 'key',
    message: `${name} is set to the letters ${text.slice(0, 80)}: variables are not expanded`,
  };
}

/** Whether two texts say the same, as `0.0` and `false` say what `0` does, and `[ a, b ]` what `[a b]` does. */
function isSameValue(one: string, other: string): boolean {
  const plain = (text: string): string => {
    const words = text.match(/[^\s,"[\]]+/g) ?? [];
    return words
      .map((word) => (word === 'false' ? 0 : word === 'true' ? 1 : (parseNumber(word) ?? word)))
      .join(' ');
  };
  return plain(one) === plain(other);
}

/**
 * Reports what is wrong with one property in a file. False if its value is bad.
 * @param consequence ends the message for a bad value
 */
export function checkProperty(
  { key, position, value }: JsonEntry,
  scopes: readonly KeyScope[],
  report: Report,
  consequence: string = '',
): boolean {
  const verdict = judge(key, jsonText(value), scopes);
  if (verdict?.fault === 'key') report('warning', position, verdict.message);
  if (verdict?.fault === 'value') report('error', value.position, verdict.message + consequence);
  return verdict?.fault !== 'value';
}

/** Returns the object without the properties that have bad values. */
export function checkProperties(object: JsonObject, scopes: readonly KeyScope[], report: Report): JsonObject {
  const entries = object.entries.filter((entry) => checkProperty(entry, scopes, report, '; it is skipped'));
  return { ...object, entries };
}

/** The same for properties that come from no file, such as a command line's: a message for each that is wrong. */
export function propertyProblems(props: Dict, scopes: readonly KeyScope[] = ['object']): string[] {
  return [...props].flatMap(([name, text]) => judge(name, text, scopes)?.message ?? []);
}
