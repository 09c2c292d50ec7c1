// Measurements on one channel of float samples.

type Signal = Float32Array | Float64Array;

export function decibels(ratio: number): number {
  return 20 * Math.log10(ratio);
}

export function rms(signal: Signal): number {
  let sum = 0;
  for (const sample of signal) sum += sample * sample;
  return Math.sqrt(sum / signal.length);
}

export function peak(signal: Signal): number {
  let most = 0;
  for (const sample of signal) most = Math.max(most, Math.abs(sample));
  return most;
}

export interface SineFit {
  readonly amplitude: number;
  /** The amplitude in dB of full scale. */
  readonly level: number;
  /** The sine over everything else, in dB. */
  readonly sinad: number;
}

/** Fits a sine of a known frequency by least squares. Pass a steady part of the signal, without its ends. */
export function fitSine(signal: Signal, frequency: number, rate: number = 48000): SineFit {
  const step = (2 * Math.PI * frequency) / rate;
  let [ss, cc, sc, xs, xc] = [0, 0, 0, 0, 0];
  signal.forEach((sample, at) => {
    const [sin, cos] = [Math.sin(step * at), Math.cos(step * at)];
    ss += sin * sin;
    cc += cos * cos;
    sc += sin * cos;
    xs += sample * sin;
    xc += sample * cos;
  });
  const determinant = ss * cc - sc * sc;
  const [a, b] = [(xs * cc - xc * sc) / determinant, (xc * ss - xs * sc) / determinant];
  const rest = Float64Array.from(
    signal,
    (sample, at) => sample - a * Math.sin(step * at) - b * Math.cos(step * at),
  );
  const amplitude = Math.hypot(a, b);
  return { amplitude, level: decibels(amplitude), sinad: decibels(amplitude / Math.SQRT2 / rms(rest)) };
}

/** The frequency of a clean tone in Hz, from its rising zero crossings. NaN without two of them. */
export function pitch(signal: Signal, rate: number = 48000): number {
  const crossings: number[] = [];
  signal.forEach((sample, at) => {
    const before = signal[at - 1] ?? 0;
    if (before < 0 && sample >= 0) crossings.push(at - sample / (sample - before));
  });
  return ((crossings.length - 1) * rate) / ((crossings.at(-1) ?? NaN) - (crossings[0] ?? NaN));
}

/**
 * The samples at which a tone jumps. Two samples of a sine predict the next, whatever its amplitude and phase,
 * so a click, a gap or a repeat shows as a miss of more than `tolerance`.
 */
export function discontinuities(
  signal: Signal,
  frequency: number,
  rate: number = 48000,
  tolerance: number = 0.002,
): number[] {
  const factor = 2 * Math.cos((2 * Math.PI * frequency) / rate);
  const found: number[] = [];
  for (let at = 2; at < signal.length; at++) {
    const miss = (signal[at] ?? 0) - factor * (signal[at - 1] ?? 0) + (signal[at - 2] ?? 0);
    if (!(Math.abs(miss) <= tolerance) && found.at(-1) !== at - 1) found.push(at);
  }
  return found;
}
