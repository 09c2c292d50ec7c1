// What crosses from the control thread to the data thread. All of it survives a structured clone.
import type { Address } from '@pipeloom/sys-native';
import type { ResamplerPlan } from '../resample/setup.js';

/** The channel mix with the volumes worked in. */
export interface Gains {
  /** `unity` passes each channel on as it is, and `zero` passes nothing. Both skip the matrix. */
  readonly kind: 'unity' | 'zero' | 'matrix';
  readonly matrix: Float32Array;
}

export interface ConverterPlan {
  /** The buses whose addresses the caller sets. */
  readonly input: Address;
  readonly output: Address;
  /** Whether those are planes of floats, which need no coding. */
  readonly floatInput: boolean;
  readonly floatOutput: boolean;
  /** The byte of silence where both sides have one sample format, and otherwise -1. */
  readonly sharedSilence: number;
  /** Buses of `block` frames, for the signal before and after the channel mix. */
  readonly decoded: Address;
  readonly mixed: Address;
  readonly block: number;
  readonly matrix: Address;
  /** Those at full volume, with which a converter starts. */
  readonly gains: Gains;
  /** The state of the dither, or 0 for none. */
  readonly dither: Address;
  readonly resampler: ResamplerPlan | undefined;
}

/** For a `Summer`. Its buses treat interleaved samples as one channel. */
export interface SummerPlan {
  readonly channels: number;
  /** In frames. */
  readonly capacity: number;
  readonly coded: Address;
  readonly floats: Address;
  /** A bus of two planes of floats, and the matrix that adds them. */
  readonly pair: Address;
  readonly ones: Address;
  /** Room for `capacity` frames: as floats twice, and in the format. */
  readonly decoded: Address;
  readonly sum: Address;
  readonly result: Address;
}
