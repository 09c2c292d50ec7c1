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
  readonly resampler: ResamplerPlan | undefined;
}
