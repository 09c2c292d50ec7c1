import { type Dict, type DictInit, dictOf, tryParseJson } from '@pipeloom/spa';
import { enforce, Limits } from '../limits.js';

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

/** The items of a value that is a JSON array, or else its words. */
export function parseList(text: string | undefined): string[] {
  if (!text) return [];
  const list = tryParseJson(text.trimStart().startsWith('[') ? text : `[${text}]`);
  return list?.kind === 'array' ? list.items.map((item) => item.text) : [text];
}
