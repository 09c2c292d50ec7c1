// Test signals. Samples of several channels are interleaved.

/** Numbers from 0 to below 1 that depend on the seed alone (mulberry32). */
export function seededRandom(seed: number): () => number {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

export interface NoiseOptions {
  readonly frames: number;
  /** 2 unless given. */
  readonly channels?: number;
  readonly seed?: number;
  /** Of full scale. 0.25 unless given, so that a few clips add up without clipping. */
  readonly amplitude?: number;
}

/** White noise in which no sample is zero, so that its ends and any gap show in a recording. */
export function noise({ frames, channels = 2, seed = 1, amplitude = 0.25 }: NoiseOptions): Int16Array {
  const random = seededRandom(seed);
  return Int16Array.from({ length: frames * channels }, () => {
    const size = 1 + Math.floor(random() * amplitude * 32767);
    return random() < 0.5 ? -size : size;
  });
}

export interface SineOptions {
  readonly frequency: number;
  readonly frames: number;
  /** 48000 unless given. */
  readonly rate?: number;
  /** 1 unless given. All carry the same. */
  readonly channels?: number;
  /** 0.5 unless given. */
  readonly amplitude?: number;
}

export function sine({
  frequency,
  frames,
  rate = 48000,
  channels = 1,
  amplitude = 0.5,
}: SineOptions): Float32Array {
  const step = (2 * Math.PI * frequency) / rate;
  return Float32Array.from(
    { length: frames * channels },
    (_, at) => amplitude * Math.sin(step * Math.floor(at / channels)),
  );
}
