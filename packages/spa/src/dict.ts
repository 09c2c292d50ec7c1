import type { Fraction } from './pod/types.js';

/** The properties of an object, such as `node.name`. Keys come from clients, so this is a Map. */
export type Dict = ReadonlyMap<string, string>;

/** Properties as they are easiest to write. */
export type DictInit = Dict | Readonly<Record<string, string | number | bigint | boolean | null | undefined>>;

/** Merges properties into a new map. Later sources win; null removes a key, and undefined is skipped. */
export function dictOf(...sources: (DictInit | undefined)[]): Map<string, string> {
  const dict = new Map<string, string>();
  for (const source of sources) {
    for (const [key, value] of isDict(source) ? source : Object.entries(source ?? {})) {
      if (value === null) dict.delete(key);
      else if (value !== undefined) dict.set(key, String(value));
    }
  }
  return dict;
}

function isDict(source: DictInit | undefined): source is Dict {
  return source !== undefined && Symbol.iterator in source;
}

/** Only "true" and "1" are true. */
export function dictBool(dict: Dict, key: string): boolean | undefined {
  const text = dict.get(key);
  return text === undefined ? undefined : text === 'true' || text === '1';
}

/** Anything but a whole number counts as missing. */
export function dictInt(dict: Dict, key: string): number | undefined {
  return parseInteger(dict.get(key) ?? '');
}

/** Decimal or hexadecimal. */
export function parseInteger(text: string): number | undefined {
  return /^\s*([-+]?\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : undefined;
}

export function parseNumber(text: string): number | undefined {
  return text.trim() && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** A value such as "256/48000". A zero denominator counts as missing. */
export function parseFraction(text: string): Fraction | undefined {
  const match = /^\s*(\d{1,10})\s*\/\s*(\d{1,10})\s*$/.exec(text);
  return match && Number(match[2]) > 0 ? { num: Number(match[1]), denom: Number(match[2]) } : undefined;
}

/** Those of `keys` that the properties have. */
export function dictPick(dict: Dict, keys: readonly string[]): Map<string, string> {
  return new Map([...dict].filter(([key]) => keys.includes(key)));
}

export function dictEquals(a: Dict, b: Dict): boolean {
  return a.size === b.size && [...a].every(([key, value]) => b.get(key) === value);
}
