// The sample formats that can be converted.
import type { SampleFormat } from '@pipeloom/spa';
import { DspError } from '../error.js';

/** `id` is the coding's number in native/kernels/bus.h. The best codings come first. */
const CODINGS = {
  F32: { id: 6, size: 4, bits: 0, silence: 0 },
  F64: { id: 7, size: 8, bits: 0, silence: 0 },
  S32: { id: 5, size: 4, bits: 32, silence: 0 },
  S24_32: { id: 4, size: 4, bits: 24, silence: 0 },
  S24: { id: 3, size: 3, bits: 24, silence: 0 },
  S16: { id: 2, size: 2, bits: 16, silence: 0 },
  S8: { id: 1, size: 1, bits: 8, silence: 0 },
  U8: { id: 0, size: 1, bits: 8, silence: 0x80 },
  ULAW: { id: 9, size: 1, bits: 0, silence: 0xff },
  ALAW: { id: 8, size: 1, bits: 0, silence: 0xd5 },
} as const;

export interface Coding {
  readonly id: number;
  /** In bytes. */
  readonly size: number;
  /** Of an integer whose steps are all alike. It is 0 for other codings. */
  readonly bits: number;
  readonly silence: number;
}

const formats = new Map(
  Object.entries(CODINGS).flatMap(([name, coding]) => {
    const suffixes = name.endsWith('LAW') ? [''] : coding.size === 1 ? ['P', ''] : ['P', 'LE', 'BE'];
    return suffixes.map((suffix): [SampleFormat, Coding] => [`${name}${suffix}` as SampleFormat, coding]);
  }),
);

/** In order of preference. */
export const SAMPLE_FORMATS: readonly SampleFormat[] = [...formats.keys()];

export function codingOf(format: SampleFormat): Coding {
  const coding = formats.get(format);
  if (!coding) throw new DspError('ENOTSUP', `the sample format ${format} is not supported`);
  return coding;
}

/** The bytes that one sample of one channel takes. */
export function sampleSize(format: SampleFormat): number {
  return codingOf(format).size;
}

/** Whether each channel has memory of its own. */
export function isPlanar(format: SampleFormat): boolean {
  return format.endsWith('P');
}

/** The byte that silence consists of. */
export function silenceByte(format: SampleFormat): number {
  return codingOf(format).silence;
}
