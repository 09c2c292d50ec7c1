// A JSON tree that keeps what plain values lose: 1.0 against 1, 64-bit integers, and what goes on one line.
import type { JsonBuilder, JsonNode, JsonValue } from '@pipeloom/spa';
import { paint } from '../cli/color.js';
import { printable, sixPlaces } from '../cli/text.js';

export type Json =
  | { readonly kind: 'literal'; readonly value: string | boolean | null }
  | { readonly kind: 'number'; readonly text: string }
  | { readonly kind: 'array'; readonly items: readonly Json[]; readonly inline: boolean }
  | { readonly kind: 'object'; readonly entries: readonly Entry[]; readonly inline: boolean };
export type Entry = readonly [key: string, value: Json];

const LARGEST_FLOAT = 2 ** 128 - 2 ** 104;
const STYLES = { key: '94', string: '92', number: '96', literal: '95' };

export const json: JsonBuilder<Json> = {
  literal: (value) => ({ kind: 'literal', value }),
  integer: (value) => ({ kind: 'number', text: String(value) }),
  real(value) {
    // JSON has no word for infinity or NaN.
    const finite = Math.max(-LARGEST_FLOAT, Math.min(LARGEST_FLOAT, Number.isNaN(value) ? 0 : value));
    return { kind: 'number', text: sixPlaces(Math.fround(finite)) };
  },
  array: (items, inline) => ({ kind: 'array', items, inline }),
  object: (entries, inline) => ({ kind: 'object', entries, inline }),
};

/** Properties are all text. Those that look like a boolean or a number are shown as one. */
export function guessType(text: string | null): Json {
  if (text === 'true' || text === 'false') return json.literal(text === 'true');
  if (text === null || text.length > 95) return json.literal(text);
  if (/^[-+]?\d+$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text))
    return json.integer(BigInt(text));
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? json.real(Number(text)) : json.literal(text);
}

/** Strict JSON for a value in SPA-JSON. */
export function fromSpaJson(node: JsonNode): Json {
  switch (node.kind) {
    case 'scalar':
      // Like PipeWire's pw-dump, this shows a bare null as text.
      return typeof node.value === 'string' ? json.literal(node.value) : guessType(node.text);
    case 'array':
      return json.array(node.items.map(fromSpaJson), true);
    case 'object':
      return json.object(
        node.entries.map(({ key, value }) => [key, fromSpaJson(value)]),
        true,
      );
  }
}

export function plainValue(node: Json): JsonValue {
  switch (node.kind) {
    case 'literal':
      return node.value;
    case 'number':
      return Number(node.text);
    case 'array':
      return node.items.map(plainValue);
    case 'object':
      return Object.fromEntries(node.entries.map(([key, value]) => [key, plainValue(value)]));
  }
}

export function formatJson(root: Json, color: boolean): string {
  const styled = (style: keyof typeof STYLES, text: string): string =>
    color ? paint(STYLES[style], text) : text;
  const quoted = (text: string): string => printable(JSON.stringify(text));

  /** `gap` is the white space before a closing bracket: a new line with its indent, or a space. */
  const format = (node: Json, outerGap: string): string => {
    if (node.kind === 'number') return styled('number', node.text);
    if (node.kind === 'literal') {
      return typeof node.value === 'string'
        ? styled('string', quoted(node.value))
        : styled('literal', String(node.value));
    }
    const gap = node.inline ? ' ' : outerGap;
    const inner = gap === ' ' ? gap : `${gap}  `;
    if (node.kind === 'array')
      return `[${node.items.map((item) => inner + format(item, inner)).join(',')}${gap}]`;
    const members = node.entries.map(
      ([key, value]) => `${inner}${styled('key', quoted(key))}: ${format(value, inner)}`,
    );
    return `{${members.join(',')}${gap}}`;
  };
  return `${format(root, '\n')}\n`;
}
