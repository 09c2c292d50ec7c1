// The kinds of value in path and profile-set files.
import type { SimpleId } from '@pipeloom/alsa-native';
import { type ChannelPosition, MAX_CHANNELS, type ValueKind } from '@pipeloom/spa';
import { LAYOUTS, MASK_WORDS, POSITION_WORDS } from '../channels.js';
import type { DecibelFix, Mask } from '../rules.js';
import type { Section } from './sections.js';

/** A profile's priority is a hundred times that of its output, and must fit 31 bits. */
const MAX_NUMBER = 20_000_000;

function each<Value>(
  texts: readonly string[],
  parse: (text: string) => Value | undefined,
): Value[] | undefined {
  const values = texts.map((text) => parse(text.trim()));
  return values.every((value) => value !== undefined) ? values : undefined;
}

export const flag: ValueKind<boolean> = {
  expected: 'yes or no',
  parse: (text) =>
    /^(1|y|yes|t|true|on)$/i.test(text) ? true : /^(0|n|no|f|false|off)$/i.test(text) ? false : undefined,
};

export const count: ValueKind<number> = {
  expected: `a whole number from 0 to ${MAX_NUMBER}`,
  parse: (text) =>
    /^(\+?\d+|0x[\da-f]+)$/i.test(text) && Number(text) <= MAX_NUMBER ? Number(text) : undefined,
};

export function word<const Word extends string>(...words: Word[]): ValueKind<Word> {
  return { expected: `one of ${words.join(', ')}`, parse: (text) => words.find((known) => known === text) };
}

export function either<A, B>(first: ValueKind<A>, second: ValueKind<B>): ValueKind<A | B> {
  return {
    expected: `${first.expected}, or ${second.expected}`,
    parse: (text) => first.parse(text) ?? second.parse(text),
  };
}

/** With spaces between them. */
export const names: ValueKind<string[]> = {
  expected: 'a list of names',
  parse: (text) => [...new Set(text.match(/\S+/g))],
};

/** `Name`, `Name,1` or `'Name',1`. */
function parseId(text: string): SimpleId | undefined {
  const [, single, double, bare, index = '0'] =
    /^(?:'([^']+)'|"([^"]+)"|([^,'"][^,]*))(?:,\s*(\d{1,9}))?$/.exec(text) ?? [];
  const name = single ?? double ?? bare?.trim();
  return name ? { name, index: Number(index) } : undefined;
}

/** The element or jack that a heading names. */
export function idOf(section: Section, text: string = section.name): SimpleId {
  return parseId(text) ?? section.fail(`"${text}" must be a name, or a name, a comma and an index`);
}

export const ids: ValueKind<SimpleId[]> = {
  expected: "a list of mixer elements, such as Master 'Line Out',1",
  parse: (text) => each(text.match(/('[^']*'|"[^"]*")\S*|\S+/g) ?? [], parseId),
};

export const channelMap: ValueKind<readonly ChannelPosition[]> = {
  expected: `up to ${MAX_CHANNELS} channels such as front-left,front-right, or one of ${Object.keys(LAYOUTS).join(', ')}`,
  parse(text) {
    const layout = Object.entries(LAYOUTS).find(([name]) => name === text)?.[1];
    const positions = layout ?? each(text.split(','), (name) => POSITION_WORDS.get(name));
    return positions && positions.length <= MAX_CHANNELS ? positions : undefined;
  },
};

/** An empty place in the list is a channel that nothing passes through. */
export function masks(channels: number): ValueKind<Mask[]> {
  return {
    expected: `a list of ${channels} such as all, all-left, front-right or lfe, with commas between them`,
    parse(text) {
      const given = each(text.split(','), (name) => (name ? MASK_WORDS.get(name) : []));
      if (!given || given.length > channels) return undefined;
      return Array.from({ length: channels }, (_, at) => given[at] ?? []);
    },
  };
}

export const scale: ValueKind<DecibelFix['points']> = {
  expected: 'pairs of step and dB that both rise, such as 0:-40.5 3:-33 11:0',
  parse(text) {
    const points = each(text.split(/\s+/), (pair) => {
      const [, step, decibels] = /^(\d{1,9}):([-+]?\d{1,5}(?:\.\d*)?)$/.exec(pair) ?? [];
      return step ? { step: Number(step), decibels: Number(decibels) } : undefined;
    });
    const rises = points?.every(({ step, decibels }, at) => {
      const before = points[at - 1];
      return !before || (step > before.step && decibels >= before.decibels);
    });
    return rises ? points : undefined;
  },
};
