// Second-order filters: the analogue prototypes of the Audio EQ Cookbook, through the bilinear transform.

/** The filter (b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²). */
export type Biquad = readonly [b0: number, b1: number, b2: number, a1: number, a2: number];

/** The terms in 1, s and s², where s is 1 at the filter's frequency. */
type Quadratic = readonly [number, number, number];
type Prototype = (damping: number, a: number) => readonly [above: Quadratic, below: Quadratic];

export type BiquadType =
  'lowpass' | 'highpass' | 'bandpass' | 'lowshelf' | 'highshelf' | 'peaking' | 'notch' | 'allpass';

/** `d` is 1/Q, and `a` is the square root of the gain. */
// prettier-ignore
const PROTOTYPES: Record<BiquadType, Prototype> = {
  lowpass: (d) => [[1, 0, 0], [1, d, 1]],
  highpass: (d) => [[0, 0, 1], [1, d, 1]],
  bandpass: (d) => [[0, d, 0], [1, d, 1]],
  lowshelf: (d, a) => [[a * a, a * Math.sqrt(a) * d, a], [1, Math.sqrt(a) * d, a]],
  highshelf: (d, a) => [[a, a * Math.sqrt(a) * d, a * a], [a, Math.sqrt(a) * d, 1]],
  peaking: (d, a) => [[1, d * a, 1], [1, d / a, 1]],
  notch: (d) => [[1, 0, 1], [1, d, 1]],
  allpass: (d) => [[1, -d, 1], [1, d, 1]],
};

export const BIQUAD_TYPES: readonly BiquadType[] = Object.keys(PROTOTYPES) as BiquadType[];

export interface BiquadShape {
  readonly type: BiquadType;
  /** In Hz. */
  readonly frequency: number;
  /** Zero gives a flat pass band to a pass or shelf filter, and infinite width to the others. */
  readonly q: number;
  /** In dB, for the shelves and the peaking filter. */
  readonly gain: number;
}

export function designBiquad({ type, frequency, q, gain }: BiquadShape, rate: number): Biquad {
  const [above, below] = PROTOTYPES[type](q > 0 ? 1 / q : Math.SQRT2, 10 ** (gain / 40));
  // At the ends of its range one term outweighs the others everywhere, and the filter is a plain gain.
  const flat = (term: 0 | 1 | 2): Biquad => [above[term] / below[term], 0, 0, 0, 0];
  if (frequency <= 0) return flat(2);
  if (frequency >= rate / 2) return flat(0);
  if (q <= 0 && !/^(low|high)/.test(type)) return flat(1);

  const k = 1 / Math.tan((Math.PI * frequency) / rate);
  const digital = ([c0, c1, c2]: Quadratic): Quadratic => [
    c0 + c1 * k + c2 * k * k,
    2 * (c0 - c2 * k * k),
    c0 - c1 * k + c2 * k * k,
  ];
  return normalizeBiquad(digital(above), digital(below));
}

/** From six coefficients. An `a0` of zero gives silence. */
export function normalizeBiquad([b0, b1, b2]: Quadratic, [a0, a1, a2]: Quadratic): Biquad {
  const scale = a0 === 0 ? 0 : 1 / a0;
  return [b0 * scale, b1 * scale, b2 * scale, a1 * scale, a2 * scale];
}
