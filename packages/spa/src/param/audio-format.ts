// Raw audio formats, to and from Format params.
import { ObjectType, ParamId } from '../constants/graph.js';
import { FormatKey } from '../constants/keys.js';
import {
  AudioFlag,
  Iec958Codec,
  MAX_CHANNELS,
  MediaSubtype,
  MediaType,
  SampleFormatId,
} from '../constants/media.js';
import { nameOf, valueOf } from '../constants/names.js';
import * as pod from '../pod/build.js';
import { PodError } from '../pod/error.js';
import * as get from '../pod/get.js';
import type { ObjectPod, Pod } from '../pod/types.js';
import { channelId, channelName, type ChannelPosition } from './channels.js';

export type SampleFormat = Exclude<keyof typeof SampleFormatId, 'UNKNOWN' | 'ENCODED'>;

export type Codec = Exclude<keyof typeof Iec958Codec, 'UNKNOWN'>;

export interface AudioFormat {
  readonly format: SampleFormat;
  /** In Hz. */
  readonly rate: number;
  /** One for each channel. All are UNK where the format has no positions. */
  readonly positions: readonly ChannelPosition[];
  /** The frames are no samples, but carry compressed audio. See `encodedFormat`. */
  readonly codec?: Codec;
}

/** Reads a name such as 'F32P', 'S16LE', 'S16' (native byte order) or 'S16OE' (the other one). */
export function parseSampleFormat(name: string): SampleFormat | undefined {
  return [name, `${name}LE`, name.replace(/_?OE$/, 'BE')].find(
    (candidate): candidate is SampleFormat =>
      (valueOf(SampleFormatId, candidate) ?? 0) > SampleFormatId.ENCODED,
  );
}

/** An audio/raw param, or audio/iec958 for a codec. What `format` leaves out (or a rate of 0) stays open, as in an EnumFormat. */
export function audioFormatToPod(
  { format, rate, positions = [], codec }: Partial<AudioFormat>,
  paramId: number = ParamId.Format,
): ObjectPod {
  if (codec) {
    return pod.object(ObjectType.Format, paramId, {
      [FormatKey.mediaType]: pod.id(MediaType.audio),
      [FormatKey.mediaSubtype]: pod.id(MediaSubtype.iec958),
      [FormatKey.iec958Codec]: pod.id(Iec958Codec[codec]),
      [FormatKey.rate]: rate ? pod.int(rate) : undefined,
    });
  }
  const positioned = positions.some((position) => position !== 'UNK');
  return pod.object(ObjectType.Format, paramId, {
    [FormatKey.mediaType]: pod.id(MediaType.audio),
    [FormatKey.mediaSubtype]: pod.id(MediaSubtype.raw),
    [FormatKey.audioFormat]: format && pod.id(SampleFormatId[format]),
    [FormatKey.rate]: rate ? pod.int(rate) : undefined,
    [FormatKey.channels]: positions.length > 0 ? pod.int(positions.length) : undefined,
    [FormatKey.position]: positioned ? pod.ids(positions.map(channelId)) : undefined,
  });
}

/** The format of a port that carries one channel of floats at the graph's rate. */
export function dspFormatPod(paramId: number = ParamId.Format): ObjectPod {
  return pod.object(ObjectType.Format, paramId, {
    [FormatKey.mediaType]: pod.id(MediaType.audio),
    [FormatKey.mediaSubtype]: pod.id(MediaSubtype.dsp),
    [FormatKey.audioFormat]: pod.id(SampleFormatId.F32P),
  });
}

/** The media type and subtype of a Format param, such as 'audio/raw' or 'application/control'. */
export function mediaTypeOf(
  param: Pod | null | undefined,
): `${keyof typeof MediaType}/${keyof typeof MediaSubtype}` {
  const type = nameOf(MediaType, get.id(param, FormatKey.mediaType) ?? 0);
  const subtype = nameOf(MediaSubtype, get.id(param, FormatKey.mediaSubtype) ?? 0);
  return `${type ?? 'unknown'}/${subtype ?? 'unknown'}`;
}

/** What an audio/raw param tells, with the default of each choice. Undefined for other media. */
export function partialAudioFormatFromPod(param: Pod | null | undefined): Partial<AudioFormat> | undefined {
  if (mediaTypeOf(param) !== 'audio/raw') return undefined;
  const formatId = get.id(get.preferred(param, FormatKey.audioFormat)) ?? 0;
  const format = parseSampleFormat(nameOf(SampleFormatId, formatId) ?? '');
  const rate = get.int(get.preferred(param, FormatKey.rate)) ?? 0;
  const channels = get.int(get.preferred(param, FormatKey.channels)) ?? 0;
  const unpositioned = (get.number(param, FormatKey.audioFlags) ?? 0) & AudioFlag.unpositioned;
  const ids = unpositioned ? undefined : get.ids(param, FormatKey.position);
  return {
    ...(format && { format }),
    ...(rate > 0 && { rate }),
    ...(channels > 0 &&
      channels <= MAX_CHANNELS && {
        positions: Array.from({ length: channels }, (_, index) => channelName(ids?.[index] ?? 0)),
      }),
  };
}

/** Reads a complete audio/raw param. Throws a PodError that says what it lacks. */
export function audioFormatFromPod(param: Pod | null | undefined): AudioFormat {
  const partial = partialAudioFormatFromPod(param);
  if (!partial) throw new PodError(`the format is ${mediaTypeOf(param)}, not audio/raw`);
  const { format, rate, positions } = partial;
  if (!format) throw new PodError('the audio format names no known sample format');
  if (!rate) throw new PodError('the audio format has no positive rate');
  if (!positions) throw new PodError(`the audio format must have 1 to ${MAX_CHANNELS} channels`);
  return { format, rate, positions };
}
