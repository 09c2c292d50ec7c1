// Pulse's numbers and names for sample formats, channels and volumes, in terms of the graph's.
import { auxPositions, type ChannelPosition, type Codec, type Dict, type SampleFormat } from '@pipeloom/spa';

export const MAX_RATE = 768_000;
/** libpulse has room for this many channels, and drops a reply with more. */
export const MAX_PULSE_CHANNELS = 32;

/** As it comes off the wire, so not yet checked. */
export interface SampleSpec {
  readonly format: SampleFormat | undefined;
  readonly channels: number;
  readonly rate: number;
}

/** An entry of a format list. The values of its properties are JSON. */
export interface FormatInfo {
  readonly encoding: number;
  readonly props: Dict;
}

/** The others are compressed formats that are wrapped for S/PDIF. */
export const Encoding = { Any: 0, Pcm: 1 } as const;

/** The codec of each encoding, by number. */
// prettier-ignore
export const ENCODING_CODECS: readonly (Codec | undefined)[] = [
  undefined, 'PCM', 'AC3', 'EAC3', 'MPEG', 'DTS', 'MPEG2-AAC', 'TrueHD', 'DTS-HD',
];

/** In the order of their numbers, each with Pulse's name and then its other names. */
const SAMPLE_FORMATS: readonly (readonly [SampleFormat, string, ...string[]])[] = [
  ['U8', 'u8', '8'],
  ['ALAW', 'aLaw'],
  ['ULAW', 'uLaw', 'mulaw'],
  ['S16LE', 's16le', 's16ne', 's16', '16'],
  ['S16BE', 's16be', 's16re'],
  ['F32LE', 'float32le', 'float32ne', 'float32', 'float'],
  ['F32BE', 'float32be', 'float32re'],
  ['S32LE', 's32le', 's32ne', 's32', '32'],
  ['S32BE', 's32be', 's32re'],
  ['S24LE', 's24le', 's24ne', 's24', '24'],
  ['S24BE', 's24be', 's24re'],
  ['S24_32LE', 's24-32le', 's24-32ne', 's24-32'],
  ['S24_32BE', 's24-32be', 's24-32re'],
];

/** The format itself where Pulse has it, and otherwise the nearest: interleaved, or else float. */
export function nearestPulseFormat(format: SampleFormat): SampleFormat {
  const names = [format, format.replace(/P$/, ''), format.replace(/P$/, 'LE')];
  return SAMPLE_FORMATS.find(([known]) => names.includes(known))?.[0] ?? 'F32LE';
}

export function sampleFormatNumber(format: SampleFormat): number {
  const nearest = nearestPulseFormat(format);
  return SAMPLE_FORMATS.findIndex(([known]) => known === nearest);
}

export function sampleFormatOfNumber(number: number): SampleFormat | undefined {
  return SAMPLE_FORMATS[number]?.[0];
}

export function sampleFormatName(format: SampleFormat): string {
  return SAMPLE_FORMATS[sampleFormatNumber(format)]?.[1] ?? 'invalid';
}

export function sampleFormatOfName(name: string): SampleFormat | undefined {
  const wanted = name.toLowerCase();
  return SAMPLE_FORMATS.find(([, ...names]) => names.some((known) => known.toLowerCase() === wanted))?.[0];
}

type Channel = readonly [ChannelPosition, string, ...string[]];

/** In the order of their numbers. */
// prettier-ignore
const CHANNELS: readonly Channel[] = [
  ['MONO', 'mono'], ['FL', 'front-left', 'left'], ['FR', 'front-right', 'right'],
  ['FC', 'front-center', 'center'], ['RC', 'rear-center'], ['RL', 'rear-left'], ['RR', 'rear-right'],
  ['LFE', 'lfe', 'subwoofer'], ['FLC', 'front-left-of-center'], ['FRC', 'front-right-of-center'],
  ['SL', 'side-left'], ['SR', 'side-right'],
  ...auxPositions(MAX_PULSE_CHANNELS).map((position): Channel => [position, position.toLowerCase()]),
  ['TC', 'top-center'], ['TFL', 'top-front-left'], ['TFR', 'top-front-right'], ['TFC', 'top-front-center'],
  ['TRL', 'top-rear-left'], ['TRR', 'top-rear-right'], ['TRC', 'top-rear-center'],
];
const CHANNEL_NUMBERS = new Map(CHANNELS.map(([position], number) => [position, number]));
const FIRST_AUX = 12;

const LAYOUTS = new Map<string, readonly ChannelPosition[]>([
  ['stereo', ['FL', 'FR']],
  ['surround-21', ['FL', 'FR', 'LFE']],
  ['surround-40', ['FL', 'FR', 'RL', 'RR']],
  ['surround-41', ['FL', 'FR', 'RL', 'RR', 'LFE']],
  ['surround-50', ['FL', 'FR', 'RL', 'RR', 'FC']],
  ['surround-51', ['FL', 'FR', 'RL', 'RR', 'FC', 'LFE']],
  ['surround-71', ['FL', 'FR', 'RL', 'RR', 'FC', 'LFE', 'SL', 'SR']],
]);

/** Positions that Pulse lacks become aux0, aux1 and so on. */
export function channelNumbers(positions: readonly ChannelPosition[]): number[] {
  let unnamed = 0;
  return positions.map(
    (position) => CHANNEL_NUMBERS.get(position) ?? FIRST_AUX + (unnamed++ % MAX_PULSE_CHANNELS),
  );
}

export function channelOfNumber(number: number): ChannelPosition {
  return CHANNELS[number]?.[0] ?? 'UNK';
}

export function formatChannelMap(positions: readonly ChannelPosition[]): string {
  return channelNumbers(positions)
    .map((number) => CHANNELS[number]?.[1])
    .join(',');
}

/** Reads "stereo" or "front-left,front-right". Undefined if a name is unknown. */
export function parseChannelMap(text: string): readonly ChannelPosition[] | undefined {
  const found = text.split(',').map((name) => CHANNELS.find(([, ...names]) => names.includes(name))?.[0]);
  return LAYOUTS.get(text) ?? (found.every((position) => position !== undefined) ? found : undefined);
}

/** 100 %. A Pulse volume is the cube root of the gain. */
export const VOLUME_NORM = 0x10000;
const VOLUME_MAX = 0x7fffffff;

export function gainOfVolume(volume: number): number {
  return Math.fround((Math.min(volume, VOLUME_MAX) / VOLUME_NORM) ** 3);
}

export function volumeOfGain(gain: number): number {
  return gain > 0 ? Math.min(Math.round(Math.cbrt(gain) * VOLUME_NORM), VOLUME_MAX) : 0;
}
