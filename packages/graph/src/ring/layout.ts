// The header of a ring, which the two threads share. Each word has one writer. Counters wrap at 32 bits.

export const Ring = {
  // The data thread advances one of these two, and the control thread sets the other. Both count frames.
  read: 0,
  write: 4,
  /** The address of the samples, with the base-2 logarithm of their capacity in its low bits. */
  area: 8,

  // Set by the control thread.
  prebuffer: 12,
  wakeLevel: 16,
  held: 20,
  rateAdjust: 24,

  // Set by the data thread.
  /** Counts the times that it has asked for the control thread. */
  wakes: 64,
  starts: 68,
  xruns: 72,
  xrunIndex: 76,
  playing: 80,
  /** The frames since `playing` last changed, up to 2^31 - 1. */
  framesInState: 84,
  /** Odd while the words from here on are being written. */
  timingSeq: 88,
  timingIndex: 92,
  nsec: 96,
  quantum: 108,
  rate: 112,
  pending: 116,
  cycleFrames: 120,
  SIZE: 128,
} as const;

export const LOG_CAPACITY_MASK = 31;
