// What the steps of one hardware volume mean. All gains are linear.
import type { PathVolume } from '../../layout/layout.js';

export interface Scale {
  /** Without dB that can be believed, percent is spread over the steps, and no second volume can join in. */
  readonly hasDecibels: boolean;
  /** The gain of the highest step that may be used. */
  readonly top: number;
  gainOf(step: number): number;
  stepFor(gain: number): number;
}

/** No amplifier in a sound card has more. */
const MAX_DECIBELS = 80;
/** A volume can have millions of steps. */
const SAMPLES = 32;

export const gainOf = (decibels: number): number => 10 ** (decibels / 20);

/** Why a volume must be left alone, as turning it down might turn it up. */
export function flawOf({ volume, limit }: PathVolume): string | undefined {
  if (limit <= volume.min) return 'it has only one step';
  const levels = Array.from(
    { length: SAMPLES + 1 },
    (_, at) => volume.decibelsOf(volume.min + Math.round(((limit - volume.min) * at) / SAMPLES)) ?? 0,
  );
  if (levels.some((level, at) => level < (levels[at - 1] ?? level))) return 'its dB scale runs backwards';
  const top = Math.max(...levels);
  return top > MAX_DECIBELS ? `its dB scale claims to reach ${top} dB` : undefined;
}

/** Lands on the steps that PipeWire takes. */
export function scaleOf(path: PathVolume, captures: boolean, ignoresDecibels: boolean): Scale {
  const { volume, limit } = path;
  const [low, high] = [volume.decibelsOf(volume.min), volume.decibelsOf(limit)];
  if (ignoresDecibels || low === undefined || high === undefined || low >= high) return evenScale(path);
  const decibelsOf = (step: number): number => volume.decibelsOf(step) ?? high;
  // A scale that never reaches 0 dB is often made up. It is believed only where it says that a step is too loud.
  if (decibelsOf(volume.max) < 0) return evenScale(path, (step) => gainOf(decibelsOf(step) - high));
  const firstWith = (isEnough: (decibels: number) => boolean): number => {
    let [from, to] = [volume.min, limit + 1];
    while (from < to) {
      const middle = Math.floor((from + to) / 2);
      if (isEnough(decibelsOf(middle))) to = middle;
      else from = middle + 1;
    }
    return from;
  };
  return {
    hasDecibels: true,
    top: gainOf(high),
    gainOf: (step) => gainOf(decibelsOf(step)),
    stepFor(gain) {
      // Scales are in hundredths of a dB.
      const wish = Math.round(2000 * Math.log10(gain)) / 100;
      if (!captures || gain === 0)
        return Math.min(
          firstWith((decibels) => decibels >= wish),
          limit,
        );
      // A converter that clips cannot be undone, so recording takes the step below, unless that one mutes.
      const below = firstWith((decibels) => decibels > wish) - 1;
      return Math.max(below, firstWith(Number.isFinite));
    },
  };
}

function evenScale({ volume: { min }, limit }: PathVolume, claimed?: (step: number) => number): Scale {
  const steps = limit - min;
  return {
    hasDecibels: false,
    top: 1,
    gainOf: (step) => Math.max(((step - min) / steps) ** 3, claimed?.(step) ?? 0),
    stepFor: (gain) =>
      min + (gain > 0 ? Math.min(Math.max(Math.round(Math.cbrt(gain) * steps), 1), steps) : 0),
  };
}
