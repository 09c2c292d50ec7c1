// What a card's UCM files say. Reading it runs no sequence.
import { type ChannelPosition, isChannelPosition } from '@pipeloom/spa';
import type { CardFiles } from './card-files.js';

/** A use of the card, such as `HiFi` or `Voice Call`. One is set at a time. */
export interface Verb {
  readonly name: string;
  readonly description: string;
  readonly priority: number;
  readonly devices: readonly Part[];
  readonly modifiers: readonly Part[];
}

/** What can be enabled within a verb. */
export interface Part {
  readonly kind: 'device' | 'modifier';
  readonly name: string;
  readonly description: string;
  /** Names of devices. A part has at most one of the two lists. */
  readonly conflicts: readonly string[];
  readonly supports: readonly string[];
  readonly streams: readonly Stream[];
  readonly value: (name: string) => string | undefined;
}

/** A part's playback or capture. */
export interface Stream {
  readonly captures: boolean;
  /** The name of its PCM. */
  readonly path: string;
  readonly channels: number;
  readonly rate: number | undefined;
  readonly priority: number;
  /** Where it is some channels of a larger PCM. */
  readonly split: Split | undefined;
  /** Takes a name without its `Playback` or `Capture`. */
  readonly value: (name: string) => string | undefined;
}

interface Split {
  readonly path: string;
  readonly positions: readonly ChannelPosition[];
}

const MAX_CHANNELS = 64;
const MAX_RATE = 768_000;
const MAX_VERB_PRIORITY = 10_000;
const MAX_PRIORITY = 1_000_000;

// For files that give no priority. The numbers are PipeWire's, so that both choose alike.
const VERB_PRIORITIES = new Map([
  ['hifi', 8000],
  ['hifi low power', 7000],
  ['voice', 6000],
  ['voice low power', 5000],
  ['voice call', 4000],
  ['voice call ip', 4000],
  ['fm analog radio', 3000],
  ['fm digital radio', 3000],
]);
const DEVICE_PRIORITIES = new Map([
  ['bluetooth', 400],
  ['headset', 300],
  ['handset', 200],
]);
const USUAL_PRIORITY = 100;

export interface Reading {
  readonly files: CardFiles;
  readonly complain: (problem: string) => void;
}

/** @param splits the same files, opened to show their splits. They are not needed afterwards */
export function readVerbs(reading: Reading, splits: CardFiles | undefined): Verb[] {
  const { files } = reading;
  return pairsOf(files, '_verbs').map(([name, description]) => {
    const given = numberAt(reading, `=Priority//${name}`, MAX_PRIORITY);
    const usual = VERB_PRIORITIES.get(name.toLowerCase().replaceAll('_', ' ')) ?? 0;
    const partsOf = (kind: Part['kind']): Part[] =>
      pairsOf(files, `_${kind}s/${name}`).map((pair) => readPart(reading, splits, name, kind, pair));
    return {
      name,
      description,
      priority: Math.min(given ?? usual, MAX_VERB_PRIORITY),
      devices: partsOf('device'),
      modifiers: partsOf('modifier'),
    };
  });
}

function readPart(
  reading: Reading,
  splits: CardFiles | undefined,
  verb: string,
  kind: Part['kind'],
  [name, description]: Pair,
): Part {
  const { files } = reading;
  // A device takes what it lacks from its verb. A modifier must not, or it would claim the verb's PCM.
  const identifierOf = (key: string): string => `${kind === 'modifier' ? '=' : ''}${key}/${name}/${verb}`;
  const streams = ['Playback', 'Capture'].flatMap((side): Stream | [] => {
    const at = (key: string): string => identifierOf(side + key);
    const path = files.value(at('PCM'));
    if (path === undefined) return [];
    const usual = DEVICE_PRIORITIES.get(name.toLowerCase()) ?? USUAL_PRIORITY;
    return {
      captures: side === 'Capture',
      path,
      channels: numberAt(reading, at('Channels'), MAX_CHANNELS) ?? 2,
      rate: numberAt(reading, at('Rate'), MAX_RATE),
      priority: kind === 'modifier' ? 0 : (numberAt(reading, at('Priority'), MAX_PRIORITY) ?? usual),
      split: path.startsWith('hw:') ? undefined : readSplit(splits, at),
      value: (key) => files.value(at(key)),
    };
  });
  return {
    kind,
    name,
    description,
    conflicts: files.manager.list(`_conflictingdevs/${name}/${verb}`),
    supports: files.manager.list(`_supporteddevs/${name}/${verb}`),
    streams,
    value: (key) => files.value(identifierOf(key)),
  };
}

function readSplit(files: CardFiles | undefined, at: (key: string) => string): Split | undefined {
  const path = files?.value(at('PCM'));
  if (!files || path === undefined) return undefined;
  const positions: ChannelPosition[] = [];
  for (let name; (name = files.value(at(`ChannelPos${positions.length}`)));)
    positions.push(isChannelPosition(name) ? name : `AUX${positions.length}`);
  return positions.length > 0 ? { path, positions } : undefined;
}

/** Undefined for 0 too, which stands for none. */
function numberAt({ files, complain }: Reading, identifier: string, most: number): number | undefined {
  const text = files.value(identifier);
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text) || undefined;
  complain(`the UCM value ${identifier} is ignored: "${text}" is no whole number up to ${most}`);
  return undefined;
}

type Pair = [name: string, description: string];

function pairsOf(files: CardFiles, identifier: string): Pair[] {
  const items = files.manager.list(identifier);
  return items.flatMap((name, at): Pair[] => (at % 2 === 0 ? [[name, items[at + 1] || name]] : []));
}
