// The kinds of value that a key can take. Import them as `kind`.
import { parseFraction, parseInteger, parseNumber } from '../dict.js';
import { tryParseJson } from '../json/parse.js';
import { parseSampleFormat, type SampleFormat } from '../param/audio-format.js';
import { type ChannelPosition, isChannelPosition, parsePositions } from '../param/channels.js';
import type { Fraction } from '../pod/types.js';

/** A kind as plain data, for a process that judges a value without loading the code that reads it. */
export type KindSpec =
  | { readonly type: 'text' | 'boolean' | 'fraction' | 'positions' | 'sample-format' }
  | { readonly type: 'integer' | 'number'; readonly least: number; readonly most: number }
  | { readonly type: 'word'; readonly words: readonly string[] }
  | { readonly type: 'list'; readonly item: KindSpec };

export interface ValueKind<Value> {
  /** Completes "it must be …". */
  readonly expected: string;
  /** Undefined for a text that is no such value. */
  readonly parse: (text: string) => Value | undefined;
  /** What a reader makes of a text that `parse` refuses, where PipeWire's clients count on an answer. */
  readonly salvage?: (text: string) => Value | undefined;
  /** Without one, only a process that has loaded the declaration can judge a value. */
  readonly spec?: KindSpec;
}

export const text: ValueKind<string> = {
  expected: 'anything',
  parse: (text) => text,
  spec: { type: 'text' },
};

export const boolean: ValueKind<boolean> = {
  expected: 'true or false',
  parse: (text) => (/^(true|false|0|1)$/.test(text) ? text === 'true' || text === '1' : undefined),
  salvage: () => false,
  spec: { type: 'boolean' },
};

export const fraction: ValueKind<Fraction> = {
  expected: 'frames over a rate, such as 256/48000',
  parse: parseFraction,
  spec: { type: 'fraction' },
};

export const sampleFormat: ValueKind<SampleFormat> = {
  expected: 'a sample format such as S16LE or F32',
  parse: parseSampleFormat,
  spec: { type: 'sample-format' },
};

export const positions: ValueKind<ChannelPosition[]> = {
  expected: 'a list of channels such as [ FL FR ]',
  parse: (text) =>
    text.match(/[^\s,"[\]]+/g)?.every(isChannelPosition) === false ? undefined : parsePositions(text),
  salvage: parsePositions,
  spec: { type: 'positions' },
};

const READERS = { integer: parseInteger, number: parseNumber };

function numeric(type: 'integer' | 'number', least: number, most: number): ValueKind<number> {
  return {
    expected: `${type === 'integer' ? 'a whole number' : 'a number'} from ${least} to ${most}`,
    parse(text) {
      const value = READERS[type](text);
      return value !== undefined && value >= least && value <= most ? value : undefined;
    },
    spec: { type, least, most },
  };
}

export function integer(least: number = -(2 ** 31), most: number = 2 ** 31 - 1): ValueKind<number> {
  return numeric('integer', least, most);
}

export function number(least: number, most: number): ValueKind<number> {
  return numeric('number', least, most);
}

/** A number out of range is still a mistake in a file, but its reader gets the nearest bound. */
export function clamped(range: ValueKind<number>): ValueKind<number> {
  const { spec } = range;
  if (spec?.type !== 'integer' && spec?.type !== 'number') throw new TypeError('only a range can be clamped');
  const salvage = (text: string): number | undefined => {
    const value = READERS[spec.type](text);
    return value === undefined ? undefined : Math.min(Math.max(value, spec.least), spec.most);
  };
  return { ...range, salvage };
}

export function oneOf<const Word extends string>(...words: readonly Word[]): ValueKind<Word> {
  return {
    expected: `one of ${words.join(', ')}`,
    parse: (text) => words.find((word) => word === text),
    spec: { type: 'word', words },
  };
}

/** The list may lack its brackets. */
export function listOf<Item>(item: ValueKind<Item>): ValueKind<Item[]> {
  return {
    expected: item === text ? 'a list' : `a list, each item ${item.expected}`,
    parse(written) {
      const list = tryParseJson(written.trimStart().startsWith('[') ? written : `[${written}]`);
      const items = list?.kind === 'array' ? list.items.map((node) => item.parse(node.text)) : undefined;
      return items?.every((value) => value !== undefined) ? items : undefined;
    },
    spec: item.spec && { type: 'list', item: item.spec },
  };
}

export function fromSpec(spec: KindSpec): ValueKind<unknown> {
  switch (spec.type) {
    case 'integer':
    case 'number':
      return numeric(spec.type, spec.least, spec.most);
    case 'word':
      return oneOf(...spec.words);
    case 'list':
      return listOf(fromSpec(spec.item));
    default:
      return { text, boolean, fraction, positions, 'sample-format': sampleFormat }[spec.type];
  }
}
