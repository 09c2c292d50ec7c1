import { declareKey, declareUnread, type Key, kind } from '@pipeloom/spa';

export const RESAMPLE_QUALITY: Key<number> = declareKey(
  'object',
  'resample.quality',
  kind.clamped(kind.integer(0, 15)),
);
/** Each output sample is the peak of the input that it stands for, as level meters want it. */
export const RESAMPLE_PEAKS: Key<boolean> = declareKey('object', 'resample.peaks', kind.boolean);

declareUnread('object', "the resampler's first output is always its first input, with no silence before it", {
  'resample.prefill': ['false'],
});
