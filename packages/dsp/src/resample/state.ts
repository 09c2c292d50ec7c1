// The state of a resampler: 32-bit words, laid out as `Resampler` in native/kernels/resample.h.

export const Method = { exact: 0, interpolated: 1, peaks: 2 } as const;

export const Field = {
  method: 0,
  /** The address of the coefficients. */
  table: 1,
  taps: 2,
  phases: 3,
  /** The address of the bus that holds the input which is still needed. */
  line: 4,
  /** The address of a float for each channel: the peak of input that has left the line. */
  peaks: 5,
  /** Positions are whole input frames plus parts, of which this many make a frame. */
  unit: 6,
  /** The distance between output frames that the two rates give. */
  nominalWhole: 7,
  nominalPart: 8,
  /** That distance after adjustment. */
  stepWhole: 9,
  stepPart: 10,
  /** Where in the line the taps of the next output frame start. */
  index: 11,
  part: 12,
  /** The frames in the line. */
  filled: 13,
} as const;

export const STATE_WORDS = 14;
