import { SystemError } from '@pipeloom/sys-native';
import { Command, type FormatInfo, library } from './library.js';

/** How samples lie in memory, in the processor's byte order. libsndfile converts to and from the file's. */
export type SampleType = 's16' | 's32' | 'f32' | 'f64';
export const SAMPLE_TYPES: readonly SampleType[] = ['s16', 's32', 'f32', 'f64'];

/** How samples lie in an uncompressed file. */
export type Encoding = 's8' | 'u8' | 's16' | 's24' | 's32' | 'f32' | 'f64' | 'ulaw' | 'alaw';

const ENCODINGS: Record<Encoding, number> = {
  s16: 0x02,
  s24: 0x03,
  s32: 0x04,
  f32: 0x06,
  f64: 0x07,
  s8: 0x01,
  u8: 0x05,
  alaw: 0x11,
  ulaw: 0x10,
};
const CONTAINER_MASK = 0x0fff0000;
const ENCODING_MASK = 0xffff;
const WAV = 0x010000;
const AIFF = 0x020000;
const AU = 0x030000;
const RAW = 0x040000;
const FLAC = 0x170000;
const OGG = 0x200000;
const MPEG = 0x230000;
const DPCM_16 = 0x51;

/** Extensions that libsndfile lists for no container, for several, or without the codec they imply. */
const EXTENSIONS = new Map([
  ['wav', WAV],
  ['aif', AIFF],
  ['aifc', AIFF],
  ['snd', AU],
  ['nist', 0x070000],
  ['sph', 0x070000],
  ['svx', 0x060000],
  ['mat', 0x0d0000],
  ['gsm', RAW | 0x20],
  ['vox', RAW | 0x21],
  ['ogg', OGG | 0x60],
  ['oga', OGG | 0x60],
  ['opus', OGG | 0x64],
  ['m1a', MPEG | 0x82],
  ['mp3', MPEG | 0x82],
]);

function containers(): FormatInfo[] {
  const found: FormatInfo[] = [];
  for (let info; (info = library().formatInfo(Command.Container, found.length));) found.push(info);
  return found;
}

function lookUp(extension: string): number | undefined {
  return EXTENSIONS.get(extension) ?? containers().find((info) => info.extension === extension)?.format;
}

/** Whether files with this extension (lower case, no dot) can be written. */
export function isKnownExtension(extension: string): boolean {
  return lookUp(extension) !== undefined;
}

/** libsndfile's format word for a new file. Without an encoding, it takes the first that fits. */
export function chooseFormat(extension: string, rate: number, channels: number, encoding?: Encoding): number {
  const container = lookUp(extension);
  if (container === undefined) throw new SystemError('EINVAL', `unknown type of sound file "${extension}"`);
  const encodings = encoding ? [ENCODINGS[encoding]] : [...Object.values(ENCODINGS), DPCM_16];
  const hasCodec = (container & ENCODING_MASK) !== 0;
  const candidates = hasCodec ? [container] : encodings.map((code) => container | code);
  const format = candidates.find((candidate) => library().canWrite(candidate, rate, channels));
  if (format !== undefined) return format;
  const what = `${channels} channels${encoding ? ` of ${encoding}` : ''} at ${rate} Hz`;
  throw new SystemError('EINVAL', `a file of type ${extension} cannot hold ${what}`);
}

/** Undefined for a codec such as Vorbis. */
export function encodingOf(format: number): Encoding | undefined {
  return (Object.keys(ENCODINGS) as Encoding[]).find((name) => ENCODINGS[name] === (format & ENCODING_MASK));
}

/** Such as `WAV (Microsoft)`. */
export function containerName(format: number): string {
  return library().formatInfo(Command.FormatInfo, format & CONTAINER_MASK)?.name ?? 'unknown';
}

/** False for streams of self-contained packets, which can be read without a length in the header. */
export function hasLengthInHeader(format: number): boolean {
  return ![FLAC, OGG, MPEG].includes(format & CONTAINER_MASK);
}

/** PipeWire's channel names, at libsndfile's numbers. It has two sets for left, right and centre. */
export const CHANNEL_NAMES: readonly string[] =
  'UNK MONO FL FR FC FL FR FC RC RL RR LFE FLC FRC SL SR TC TFL TFR TFC TRL TRR TRC'.split(' ');
