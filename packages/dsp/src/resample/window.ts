// The low-pass filter behind the resampler: a sinc under a Kaiser window.

/** The modified Bessel function of the first kind and order zero. */
function bessel(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > sum * 1e-17; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}

export interface LowPass {
  /** The length, in input samples. */
  readonly taps: number;
  /** Where the gain is a half, in cycles per input sample. */
  readonly cutoff: number;
  /** Of the stop band, in dB. */
  readonly rejection: number;
}

/** The width between pass band and stop band in cycles per sample, by Kaiser's estimate. */
export function transitionWidth(taps: number, rejection: number): number {
  return (rejection - 7.95) / (14.36 * taps);
}

/** The impulse response, as a function of the distance from its centre in input samples. */
export function impulseResponse({ taps, cutoff, rejection }: LowPass): (distance: number) => number {
  const beta = 0.1102 * (rejection - 8.7);
  const gain = (2 * cutoff) / bessel(beta);
  return (distance) => {
    const angle = 2 * Math.PI * cutoff * distance;
    const window = bessel(beta * Math.sqrt(Math.max(0, 1 - ((2 * distance) / taps) ** 2)));
    return gain * window * (angle === 0 ? 1 : Math.sin(angle) / angle);
  };
}
