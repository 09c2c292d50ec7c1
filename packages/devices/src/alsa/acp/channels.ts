// PulseAudio's words for channels and for groups of them.
import { auxPositions, type ChannelPosition } from '@pipeloom/spa';
import type { Mask } from './rules.js';

const SPEAKERS: readonly (readonly [word: string, position: ChannelPosition])[] = [
  ['mono', 'MONO'],
  ['lfe', 'LFE'],
  ['front-left', 'FL'],
  ['front-right', 'FR'],
  ['front-center', 'FC'],
  ['front-left-of-center', 'FLC'],
  ['front-right-of-center', 'FRC'],
  ['rear-left', 'RL'],
  ['rear-right', 'RR'],
  ['rear-center', 'RC'],
  ['side-left', 'SL'],
  ['side-right', 'SR'],
  ['top-center', 'TC'],
  ['top-front-left', 'TFL'],
  ['top-front-right', 'TFR'],
  ['top-front-center', 'TFC'],
  ['top-rear-left', 'TRL'],
  ['top-rear-right', 'TRR'],
  ['top-rear-center', 'TRC'],
];

export const POSITION_WORDS: ReadonlyMap<string, ChannelPosition> = new Map([
  ...SPEAKERS,
  ...auxPositions(32).map((position) => [position.toLowerCase(), position] as const),
  ['left', 'FL'],
  ['right', 'FR'],
  ['center', 'FC'],
  ['subwoofer', 'LFE'],
]);

const where = (pattern: RegExp): Mask => SPEAKERS.flatMap(([word, at]) => (pattern.test(word) ? [at] : []));

export const GROUPS: Readonly<Record<'all' | 'left' | 'right' | 'center' | 'front' | 'rear' | 'side', Mask>> =
  {
    all: [...new Set(POSITION_WORDS.values())],
    left: where(/left/),
    right: where(/right/),
    center: where(/(front|rear|top)-center/),
    front: where(/front/),
    rear: where(/rear/),
    side: where(/side|top-center/),
  };

export const MASK_WORDS: ReadonlyMap<string, Mask> = new Map([
  ...[...POSITION_WORDS].map(([word, position]): [string, Mask] => [word, [position]]),
  ...Object.entries(GROUPS).map(([name, mask]): [string, Mask] => [
    name === 'all' ? name : `all-${name}`,
    mask,
  ]),
  ['all-top', where(/top/)],
  ['all-no-lfe', GROUPS.all.filter((position) => position !== 'LFE')],
]);

type Layout = 'stereo' | `surround-${21 | 40 | 41 | 50 | 51 | 71}`;

/** In the order of alsa-lib's PCMs of these names. */
export const LAYOUTS: Readonly<Record<Layout, readonly ChannelPosition[]>> = {
  stereo: ['FL', 'FR'],
  'surround-21': ['FL', 'FR', 'LFE'],
  'surround-40': ['FL', 'FR', 'RL', 'RR'],
  'surround-41': ['FL', 'FR', 'RL', 'RR', 'LFE'],
  'surround-50': ['FL', 'FR', 'RL', 'RR', 'FC'],
  'surround-51': ['FL', 'FR', 'RL', 'RR', 'FC', 'LFE'],
  'surround-71': ['FL', 'FR', 'RL', 'RR', 'FC', 'LFE', 'SL', 'SR'],
};
