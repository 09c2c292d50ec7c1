// A delay-locked loop that bridges two clocks: it turns the error in a buffer's delay into the rate adjustment
// that holds the delay constant. It computes in fixed point, because unoptimised JavaScript allocates for
// every fraction and the data thread must not.

/** Errors are kept in units of 2^-8 frames. */
const FRACTION_BITS = 8;
/** A rate of 1 in parts per billion is close enough to 2^30 for a loop gain. */
const UNITY_BITS = 30;

/**
 * In gear g the loop's natural frequency is 2^-g radians per window: about 0.12 Hz at first, to lock quickly,
 * and 0.015 Hz in the end, so that jitter in the measurements is not heard as a wavering pitch.
 */
const FIRST_GEAR = 4;
const LAST_GEAR = 7;
/** Each gear runs for this many of its time constants. */
const SETTLING = 6;

/** Multiplies by 2^bits, rounding to the nearest integer. */
function shift(value: number, bits: number): number {
  return bits >= 0 ? value << bits : (value + (1 << (-bits - 1))) >> -bits;
}

function clamp(value: number, limit: number): number {
  return value > limit ? limit : value + limit < 0 ? -limit : value;
}

export class RateMatcher {
  /** For `Converter.setRateAdjust`, in parts per billion. */
  adjust = 0;

  /** Errors are averaged over windows of 2^bits frames, about a twelfth of a second. */
  readonly #windowBits: number;
  readonly #maxAdjust: number;
  #frames = 0;
  #sum = 0;
  #smoothed = 0;
  /** The estimate of how far the clocks are apart, in parts per billion. */
  #drift = 0;
  #gear = FIRST_GEAR;
  #windowsInGear = 0;

  /**
   * @param rate in Hz, of the frames that `update` counts
   * @param maxAdjust in parts per billion. The default of 0.5 % is a twelfth of a semitone.
   */
  constructor(rate: number, maxAdjust: number = 5_000_000) {
    this.#windowBits = Math.max(8, Math.min(Math.round(Math.log2(rate / 12)), 14)) | 0;
    this.#maxAdjust = Math.max(1, Math.min(maxAdjust, 250_000_000)) | 0;
  }

  /**
   * Call it once in each cycle, with integers. Returns `adjust`.
   * @param error the frames that are buffered, less the frames that should be. A surplus raises `adjust`, which
   *   is right whether the converter fills that buffer or empties it.
   * @param frames the length of the cycle
   */
  update(error: number, frames: number): number {
    const window = 1 << this.#windowBits;
    const bounded = clamp(error, 2 * window);
    for (let left = frames; left > 0;) {
      const count = Math.min(left, window - this.#frames);
      this.#sum += bounded * count;
      this.#frames += count;
      left -= count;
      if (this.#frames === window) this.#endWindow();
    }
    return this.adjust;
  }

  /** Locks again after a gap or a jump in the delay. What it has learnt about the clocks stays. */
  relock(): void {
    this.#frames = this.#sum = this.#smoothed = this.#windowsInGear = 0;
    this.#gear = FIRST_GEAR;
    this.adjust = this.#drift;
  }

  /** Starts afresh, for another pair of clocks. */
  reset(): void {
    this.#drift = 0;
    this.relock();
  }

  /** One step of a critically damped proportional-integral controller, behind a low-pass filter. */
  #endWindow(): void {
    const mean = shift(this.#sum, FRACTION_BITS - this.#windowBits);
    this.#frames = this.#sum = 0;
    this.#smoothed += shift(mean - this.#smoothed, 3 - this.#gear);

    const toRate = UNITY_BITS - FRACTION_BITS - this.#windowBits;
    const wanted = this.#drift + shift(this.#smoothed, toRate + 1 - this.#gear);
    this.adjust = clamp(wanted, this.#maxAdjust);
    // At the limit the error says nothing about the clocks, and learning from it would overshoot.
    if (this.adjust !== wanted) return;
    this.#drift += shift(this.#smoothed, toRate - 2 * this.#gear);

    if (this.#gear < LAST_GEAR && ++this.#windowsInGear >= SETTLING << this.#gear) {
      this.#gear++;
      this.#windowsInGear = 0;
    }
  }
}
