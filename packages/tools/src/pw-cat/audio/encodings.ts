import type { Encoding } from '@pipeloom/sndfile-native';
import type { AudioFormat, SampleFormat } from '@pipeloom/spa';

interface Layout {
  readonly format: SampleFormat;
  readonly bytes: number;
  /** The size of the sample at a byte offset, where 1 is full scale. */
  readonly level: (view: DataView, at: number) => number;
}

/** G.711 keeps an exponent in bits 4 to 6, which is exact enough for a meter. */
const companded = (byte: number): number => ((byte & 0x70) === 0 ? 0 : 2 ** (((byte & 0x7f) - 127) / 16));

/** What each value of `--format` means. */
export const ENCODINGS: Record<Encoding, Layout> = {
  ulaw: { format: 'ULAW', bytes: 1, level: (view, at) => companded(~view.getUint8(at)) },
  alaw: { format: 'ALAW', bytes: 1, level: (view, at) => companded(view.getUint8(at) ^ 0x55) },
  u8: { format: 'U8', bytes: 1, level: (view, at) => Math.abs(view.getUint8(at) - 128) / 128 },
  s8: { format: 'S8', bytes: 1, level: (view, at) => Math.abs(view.getInt8(at)) / 128 },
  s16: { format: 'S16LE', bytes: 2, level: (view, at) => Math.abs(view.getInt16(at, true)) / 2 ** 15 },
  s24: { format: 'S24LE', bytes: 3, level: (view, at) => Math.abs(view.getInt16(at + 1, true)) / 2 ** 15 },
  s32: { format: 'S32LE', bytes: 4, level: (view, at) => Math.abs(view.getInt32(at, true)) / 2 ** 31 },
  f32: { format: 'F32LE', bytes: 4, level: (view, at) => Math.abs(view.getFloat32(at, true)) },
  f64: { format: 'F64LE', bytes: 8, level: (view, at) => Math.abs(view.getFloat64(at, true)) },
};

/** Interleaved audio as it passes between a file and a stream. */
export interface Pcm {
  readonly encoding: Encoding;
  readonly rate: number;
  readonly positions: AudioFormat['positions'];
}

export function frameBytes({ encoding, positions }: Pcm): number {
  return ENCODINGS[encoding].bytes * positions.length;
}

export function audioFormatOf({ encoding, rate, positions }: Pcm): AudioFormat {
  return { format: ENCODINGS[encoding].format, rate, positions };
}

/** The narrowest type that libsndfile can exchange an encoding in without loss. Codecs use floats. */
export function exchangeType(encoding: Encoding | undefined): 's16' | 's32' | 'f32' | 'f64' {
  if (encoding === undefined || encoding === 'f32' || encoding === 'f64') return encoding ?? 'f32';
  return ENCODINGS[encoding].bytes <= 2 ? 's16' : 's32';
}
