import { logger, propertyProblems } from '@pipeloom/context';
import { type Dict, type DictInit, dictOf, kind, type ValueKind } from '@pipeloom/spa';
import { enforce, Limits } from '../limits.js';
import { warnRationed } from '../rationed-log.js';

const log = logger('pw.core');
const MAX_JUDGED = 128;
const MAX_JUDGED_LENGTH = 128;

/** What an `info` event carries when the properties have not changed. */
export const NO_PROPS: Dict = new Map();

/** Merges an update that came from outside. Keys in `fixed` keep their value. Throws past a limit. */
export function mergeProps(base: Dict, update: DictInit, fixed: readonly string[] = []): Map<string, string> {
  const merged = dictOf(base, update, Object.fromEntries(fixed.map((key) => [key, base.get(key) ?? null])));
  let size = 0;
  for (const [key, value] of merged) size += key.length + value.length;
  // Room is left for those that the daemon adds, since a receiver refuses more than the limit.
  enforce(merged.size, Limits.properties - 32, 'properties on one object');
  enforce(size, Limits.propertyBytes, 'bytes of properties on one object');
  return merged;
}

/** The items of a JSON array, or else the words of a text. Any text will do. */
export const NAMES: ValueKind<string[]> = {
  expected: kind.text.expected,
  spec: kind.text.spec,
  parse: (text) => kind.listOf(kind.text).parse(text) ?? [text],
};

/** Logs what is wrong with the properties that a client has given for an object that the daemon implements. */
export function logPropertyProblems(label: string, props: Dict): void {
  // Looking for near misses takes time, and the client chooses the names.
  const judged = [...props].filter(([key]) => key.length <= MAX_JUDGED_LENGTH).slice(0, MAX_JUDGED);
  for (const problem of propertyProblems(new Map(judged))) warnRationed(log, `${label}: ${problem}`);
}
