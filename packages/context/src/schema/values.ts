// The kinds of value that known keys take.
import { dictFloat, dictInt, type JsonNode, parseFraction, tryParseJson } from '@pipeloom/spa';
import { parseLevels } from '../log/levels.js';

export interface ValueKind {
  /** Completes "it must be …". */
  readonly expected: string;
  readonly accepts: (value: JsonNode) => boolean;
}

export const ANY: ValueKind = { expected: 'anything', accepts: () => true };
export const BOOLEAN: ValueKind = {
  expected: 'true or false',
  accepts: ({ text }) => /^(true|false|0|1)$/.test(text),
};
export const FRACTION: ValueKind = {
  expected: 'frames over a rate, such as 256/48000',
  accepts: ({ text }) => parseFraction(text) !== undefined,
};
export const LOG_LEVEL: ValueKind = {
  expected: '0 to 5, one of X E W I D T, or a list of TOPIC:LEVEL',
  accepts: ({ text }) => parseLevels(text).ignored.length === 0,
};

function numeric(noun: string, read: typeof dictInt, least: number, most: number): ValueKind {
  return {
    expected: `${noun} from ${least} to ${most}`,
    accepts({ text }) {
      const value = read(new Map([['', text]]), '');
      return value !== undefined && value >= least && value <= most;
    },
  };
}

export function integer(least: number, most: number): ValueKind {
  return numeric('a whole number', dictInt, least, most);
}

export function number(least: number, most: number): ValueKind {
  return numeric('a number', dictFloat, least, most);
}

export function oneOf(...words: string[]): ValueKind {
  return { expected: `one of ${words.join(', ')}`, accepts: ({ text }) => words.includes(text) };
}

/** The list may be in quotes, and may lack its brackets. */
export function listOf(item: ValueKind): ValueKind {
  return {
    expected: `a list, each item ${item.expected}`,
    accepts({ text }) {
      const list = tryParseJson(text.trimStart().startsWith('[') ? text : `[${text}]`);
      return list?.kind === 'array' && list.items.every(item.accepts);
    },
  };
}
