// The ports of a card, and the mixer elements behind each.
import type { Element } from '@pipeloom/alsa-native';
import type { Mapping } from './profiles.js';

export interface CardRoute {
  readonly name: string;
  readonly description: string;
  /** A `port.type`, such as `headphones`. */
  readonly type: string;
  readonly priority: number;
  readonly mappings: readonly Mapping[];
  readonly volume: Element | undefined;
  readonly mute: Element | undefined;
  /** Tells whether something is plugged in. */
  readonly jack: Element | undefined;
  /** The other volumes and switches on the way, which must let sound through. */
  readonly passes: readonly Element[];
  /** The switches of the ports that it replaces. */
  readonly blocks: readonly Element[];
}

const OUTPUTS = [
  { word: 'Speaker', name: 'speaker', description: 'Speakers', type: 'speaker', priority: 10_000 },
  { word: 'Headphone', name: 'headphones', description: 'Headphones', type: 'headphones', priority: 9900 },
];

export function findRoutes(mappings: readonly Mapping[], elements: readonly Element[]): CardRoute[] {
  const named = (...names: string[]): Element[] =>
    names.flatMap((name) => elements.find((element) => element.name === name) ?? []);
  const chain = (
    direction: string,
    words: readonly string[],
  ): Pick<CardRoute, 'volume' | 'mute' | 'passes'> => {
    const [[volume, ...volumes], [mute, ...switches]] = [
      named(...words.map((word) => `${word} ${direction} Volume`.trim())),
      named(...words.map((word) => `${word} ${direction} Switch`.trim())),
    ];
    return { volume, mute, passes: direction === 'Playback' ? [...volumes, ...switches] : [] };
  };
  const ported = mappings.filter(({ name }) => !name.startsWith('pro-'));
  const analog = ported.filter(({ captures, hdmi }) => !captures && hdmi === undefined);
  const plain = { jack: undefined, blocks: [] };

  const known = OUTPUTS.filter(({ word }) => named(`${word} Playback Switch`).length > 0);
  const outputs: CardRoute[] =
    known.length === OUTPUTS.length
      ? known.map(({ word, name, ...rest }) => ({
          ...{ ...rest, name: `analog-output-${name}`, mappings: analog },
          ...chain('Playback', ['Master', word, 'PCM']),
          jack: elements.find((element) => new RegExp(`^(Front )?${word}( Mic)? Jack$`).test(element.name)),
          blocks: named(
            ...known.filter((other) => other.word !== word).map((other) => `${other.word} Playback Switch`),
          ),
        }))
      : [
          {
            ...plain,
            name: 'analog-output',
            description: 'Analog Output',
            type: 'analog',
            priority: 9900,
            mappings: analog,
            ...chain('Playback', [
              'Master',
              'PCM',
              'Front',
              'Surround',
              'Center',
              'LFE',
              'Speaker',
              'Headphone',
            ]),
          },
        ];
  const digital = ported
    .filter(({ hdmi }) => hdmi !== undefined)
    .map((mapping, index): CardRoute => ({
      ...{
        ...plain,
        ...chain('Playback', []),
        name: `hdmi-output-${index}`,
        description: 'HDMI / DisplayPort',
        type: 'hdmi',
        priority: 5900 - index,
      },
      mappings: [mapping],
      jack: named(`HDMI/DP,pcm=${mapping.hdmi ?? 0} Jack`)[0],
    }));
  const input: CardRoute = {
    ...plain,
    name: 'analog-input',
    description: 'Analog Input',
    type: 'analog',
    priority: 10_000,
    mappings: ported.filter(({ captures }) => captures),
    ...chain('Capture', ['', 'Mic']),
  };
  return [...outputs, ...digital, input].filter((route) => route.mappings.length > 0);
}
