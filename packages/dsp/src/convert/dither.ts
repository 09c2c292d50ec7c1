// What `dither.method` and `dither.noise` mean. native/kernels/dither.h runs the state that is written here.
import { type AudioFormat, declareKey, type Dict, type Key, kind } from '@pipeloom/spa';
import { type Address, arena } from '@pipeloom/sys-native';
import type { Memory } from '../memory.js';
import { codingOf } from './sample-formats.js';

export const DITHER_METHODS = [
  'none',
  'rectangular',
  'triangular',
  'triangular-hf',
  'wannamaker3',
  'shaped5',
] as const;
type MethodName = (typeof DITHER_METHODS)[number];

export const DITHER_METHOD: Key<MethodName> = declareKey(
  'object',
  'dither.method',
  kind.oneOf(...DITHER_METHODS),
);
/** In bits. Noise during silence keeps some amplifiers from switching off. */
export const DITHER_NOISE: Key<number> = declareKey('object', 'dither.noise', kind.integer(0, 16));

interface Method {
  /** The noise is a weighted sum of two random numbers of ±½ step, and of the first of them one frame ago. */
  readonly weights: readonly [first: number, second: number, previous: number];
  /** The errors of the last frames are subtracted with these weights, which filters them by 1 − H(z). */
  readonly feedback?: readonly number[];
}

const METHODS: Record<MethodName, Method> = {
  none: { weights: [0, 0, 0] },
  rectangular: { weights: [1, 0, 0] },
  triangular: { weights: [1, 1, 0] },
  'triangular-hf': { weights: [1, 0, -1] },
  // Wannamaker's F-weighted filter of three taps.
  wannamaker3: { weights: [1, 0, -1], feedback: [1.623, -0.982, 0.109] },
  // Lipshitz, Vanderkooy and Wannamaker's improved E-weighted filter of five taps.
  shaped5: { weights: [1, 1, 0], feedback: [2.033, -2.165, 1.959, -1.59, 0.6149] },
};

/** The filters are made for 44.1 kHz. Far below that, they would push the noise to where hearing is best. */
const MIN_SHAPED_RATE = 33_075;
/** All that a float holds at full scale. Rounding to as many bits needs no dither. */
const FLOAT_BITS = 24;
const PATTERN_FRAMES = 1024;

// The layout of DitherState and DitherChannel.
const STATE_WORDS = 12;
const CHANNEL_WORDS = 12;
const FEEDBACK_SCALE = 2 ** 16;
/** The channels start this many frames apart in one sequence of 2^32 random numbers. */
const CHANNEL_DISTANCE = 2 ** 26;

function chooseMethod(asked: MethodName, noiseBits: number, bits: number, rate: number): MethodName {
  if (bits >= FLOAT_BITS) return 'none';
  if (asked === 'rectangular' && noiseBits > 0) return 'triangular';
  return METHODS[asked].feedback && rate < MIN_SHAPED_RATE ? 'triangular-hf' : asked;
}

/** Returns the state for the `dither` kernel, or 0 where the samples are to stay as they are. */
export function setUpDither(memory: Memory, { format, rate, positions }: AudioFormat, props: Dict): Address {
  const bits = Math.min(codingOf(format).bits, FLOAT_BITS);
  const noiseBits = DITHER_NOISE.read(props) ?? 0;
  const name = chooseMethod(DITHER_METHOD.read(props) ?? 'none', noiseBits, bits, rate);
  if (bits === 0 || (name === 'none' && noiseBits === 0)) return 0;

  const { weights, feedback = [] } = METHODS[name];
  const gain = 2 ** Math.max(0, noiseBits - 1);
  const state = memory.take(4 * (STATE_WORDS + CHANNEL_WORDS * positions.length));
  const words = arena.i32.subarray(state >> 2);
  words.set([
    bits,
    ...weights.map((weight) => weight * gain),
    name === 'none' ? -gain : 0,
    PATTERN_FRAMES,
    0,
    ...feedback.map((weight) => Math.round(weight * FEEDBACK_SCALE)),
  ]);
  for (const channel of positions.keys())
    words[STATE_WORDS + CHANNEL_WORDS * channel] = channel * CHANNEL_DISTANCE;
  return state;
}
