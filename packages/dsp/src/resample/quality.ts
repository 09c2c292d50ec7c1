// What each value of `resample.quality` buys.
import { type LowPass, transitionWidth } from './window.js';

export const DEFAULT_QUALITY = 4;

/**
 * Taps at the lower of the two rates, rejection in dB, and the start of the stop band as a share of that rate.
 * At 44.1 kHz, a stop band from 0.545 keeps every alias and image above 20 kHz.
 */
const QUALITIES: readonly (readonly [taps: number, rejection: number, stop: number])[] = [
  [16, 60, 0.545],
  [24, 80, 0.545],
  [32, 100, 0.545],
  [40, 120, 0.545],
  [48, 140, 0.545],
  [64, 145, 0.53],
  [80, 150, 0.515],
  [96, 150, 0.5],
  [128, 150, 0.5],
  [144, 150, 0.5],
  [160, 150, 0.5],
  [192, 150, 0.5],
  [256, 150, 0.5],
  [512, 150, 0.5],
  [1024, 150, 0.5],
];

/** The kernels read this many taps at a time. */
const TAP_MULTIPLE = 8;
/** Only a rate that falls by a factor of hundreds gets here. Its filter is then less steep. */
const MAX_TAPS = 2 ** 15;

/** @param ratio the output rate over the input rate */
export function lowPassFor(quality: number, ratio: number): LowPass {
  const level = Math.max(0, Math.min(quality, QUALITIES.length - 1));
  const [length, rejection, stop] = QUALITIES[level] ?? [0, 0, 0];
  const scale = Math.max(Math.min(ratio, 1), length / MAX_TAPS);
  const taps = Math.ceil(length / scale / TAP_MULTIPLE) * TAP_MULTIPLE;
  return { taps, rejection, cutoff: stop * scale - transitionWidth(taps, rejection) / 2 };
}
