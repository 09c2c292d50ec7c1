// Samples as bytes, and exact comparisons.

export type Samples = Int16Array | Int32Array | Float32Array | Float64Array;

export function bytesOf(samples: Samples): Buffer {
  return Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
}

/** An aligned copy of the whole samples in `bytes`. */
function aligned(bytes: Uint8Array, sampleSize: number): ArrayBuffer {
  return new Uint8Array(bytes.subarray(0, bytes.length - (bytes.length % sampleSize))).buffer;
}

export function asS16(bytes: Uint8Array): Int16Array {
  return new Int16Array(aligned(bytes, 2));
}

export function asS32(bytes: Uint8Array): Int32Array {
  return new Int32Array(aligned(bytes, 4));
}

export function asF32(bytes: Uint8Array): Float32Array {
  return new Float32Array(aligned(bytes, 4));
}

export function s16ToFloat(samples: Int16Array): Float32Array {
  return Float32Array.from(samples, (sample) => sample / 32768);
}

export function floatToS16(samples: Float32Array): Int16Array {
  return Int16Array.from(samples, (sample) => Math.max(-32768, Math.min(32767, Math.round(sample * 32768))));
}

/** One channel of interleaved samples. */
export function channelOf<T extends Samples>(samples: T, channel: number, channels: number): T {
  return (samples as Float32Array).filter((_, at) => at % channels === channel) as T;
}

/** Without the frames of exact silence at both ends. */
export function trimSilence<T extends Samples>(samples: T, channels: number = 1): T {
  const first = samples.findIndex((sample) => sample !== 0);
  const last = samples.findLastIndex((sample) => sample !== 0);
  if (first < 0) return samples.subarray(0, 0) as T;
  return samples.subarray(first - (first % channels), last - (last % channels) + channels) as T;
}

/** The index of the sample at which a recording holds all of a clip bit for bit, or -1. */
export function findClip<T extends Samples>(recording: T, clip: T, from: number = 0): number {
  const size = clip.BYTES_PER_ELEMENT;
  let at = bytesOf(recording).indexOf(bytesOf(clip), from * size);
  while (at > 0 && at % size !== 0) at = bytesOf(recording).indexOf(bytesOf(clip), at + 1);
  return at < 0 ? -1 : at / size;
}

/** Like `findClip`, but throws an error that tells how much of the clip came, and what came instead. */
export function requireClip<T extends Samples>(recording: T, clip: T): number {
  const whole = findClip(recording, clip);
  if (whole >= 0) return whole;
  const sound = `${trimSilence(recording).length} of the recording's ${recording.length} samples have sound`;
  const start = findClip(recording, clip.subarray(0, 8) as T);
  if (start < 0) {
    const skipped = findClip(clip, trimSilence(recording).subarray(0, 8) as T);
    const begins = skipped > 0 ? `; the recording begins at its sample ${skipped}` : '';
    throw new Error(`the start of the clip of ${clip.length} samples is missing${begins}; ${sound}`);
  }
  const good = clip.findIndex((sample, at) => sample !== recording[start + at]);
  const [got, wanted] = [recording.subarray(start + good), clip.subarray(good)].map((rest) =>
    rest.subarray(0, 6).join(' '),
  );
  throw new Error(
    `only the first ${good} of the clip's ${clip.length} samples are there: then come [${String(got)}], not [${String(wanted)}]; ${sound}`,
  );
}

/** A stereo clip with silence after it, for a player that loses its end. */
export function withSilence(clip: Int16Array, frames: number): Int16Array {
  const padded = new Int16Array(clip.length + 2 * frames);
  padded.set(clip);
  return padded;
}
