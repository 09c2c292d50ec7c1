// A parsed SPA-JSON value that remembers where it was written, and the plain values that it stands for.
import type { Dict } from '../dict.js';

/** Lines and columns count from 1. */
export interface SourcePosition {
  readonly file: string | undefined;
  readonly line: number;
  readonly column: number;
}

interface Located {
  readonly position: SourcePosition;
  /** The value as a property string: a string without its quotes and escapes, anything else as written. */
  readonly text: string;
}

export interface JsonScalar extends Located {
  readonly kind: 'scalar';
  /** A bare word is a number, a boolean or null if it looks like one. */
  readonly value: string | number | boolean | null;
}

export interface JsonArray extends Located {
  readonly kind: 'array';
  readonly items: readonly JsonNode[];
}

export interface JsonEntry {
  readonly key: string;
  /** That of the key. */
  readonly position: SourcePosition;
  readonly value: JsonNode;
}

export interface JsonObject extends Located {
  readonly kind: 'object';
  /** In the order written. A key may be there twice. */
  readonly entries: readonly JsonEntry[];
}

export type JsonNode = JsonScalar | JsonArray | JsonObject;

export type JsonValue =
  string | number | boolean | null | readonly JsonValue[] | { readonly [key: string]: JsonValue };

/** "file:line:column", or "line 1, column 2" for text that is in no file. */
export function formatPosition({ file, line, column }: SourcePosition): string {
  return file === undefined ? `line ${line}, column ${column}` : `${file}:${line}:${column}`;
}

/** The last value of a key, if `node` is an object that has it. */
export function jsonMember(node: JsonNode | undefined, key: string): JsonNode | undefined {
  return node?.kind === 'object' ? node.entries.findLast((entry) => entry.key === key)?.value : undefined;
}

export function jsonValue(node: JsonNode): JsonValue {
  switch (node.kind) {
    case 'scalar':
      return node.value;
    case 'array':
      return node.items.map(jsonValue);
    case 'object':
      return Object.fromEntries(node.entries.map(({ key, value }) => [key, jsonValue(value)]));
  }
}

/** A value as a property string. `null` means that the property is removed. */
export function jsonText(node: JsonNode): string | null {
  return node.kind === 'scalar' && node.value === null ? null : node.text;
}

/** The members of an object as properties, on top of `base`. Anything but an object has no members. */
export function jsonToDict(node: JsonNode | undefined, base?: Dict): Map<string, string> {
  const dict = new Map(base);
  for (const { key, value } of node?.kind === 'object' ? node.entries : []) {
    const text = jsonText(value);
    if (text === null) dict.delete(key);
    else dict.set(key, text);
  }
  return dict;
}
