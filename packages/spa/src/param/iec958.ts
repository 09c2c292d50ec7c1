// Compressed audio that is wrapped for S/PDIF and HDMI (IEC 61937). It travels in frames of 16-bit samples, its
// carrier, and is full-scale noise to whatever takes it for PCM.
import { ParamId } from '../constants/graph.js';
import { FormatKey, PropKey } from '../constants/keys.js';
import { Iec958Codec } from '../constants/media.js';
import { nameOf } from '../constants/names.js';
import * as pod from '../pod/build.js';
import { filterPod } from '../pod/filter.js';
import * as get from '../pod/get.js';
import type { ObjectPod, Pod } from '../pod/types.js';
import { type AudioFormat, type Codec, mediaTypeOf } from './audio-format.js';

export type EncodedFormat = AudioFormat & { readonly codec: Codec };

/** A node's params, by id. */
type Params = ReadonlyMap<number, readonly ObjectPod[]>;

export const CODECS: readonly Codec[] = [
  'PCM',
  'DTS',
  'AC3',
  'MPEG',
  'MPEG2-AAC',
  'EAC3',
  'TrueHD',
  'DTS-HD',
];

/** Below this a gain is not 100 %, however it was rounded on its way. */
const FULL_GAIN = 0.999;

/** The carrier of a codec. For E-AC-3, some players name the rate of the sound, which is a quarter of the carrier's. */
export function encodedFormat(codec: Codec, rate: number): EncodedFormat {
  const isWide = codec === 'TrueHD' || codec === 'DTS-HD';
  return {
    format: 'S16LE',
    rate: codec === 'EAC3' && rate <= 48_000 ? 4 * rate : rate,
    positions: isWide ? ['FL', 'FR', 'RL', 'RR', 'FC', 'LFE', 'SL', 'SR'] : ['FL', 'FR'],
    codec,
  };
}

export function isEncoded(param: Pod | null | undefined): boolean {
  return mediaTypeOf(param) === 'audio/iec958';
}

/** What an audio/iec958 param tells, with the default of each choice. Undefined unless it has a codec and a rate. */
export function encodedFormatFromPod(param: Pod | null | undefined): EncodedFormat | undefined {
  if (!isEncoded(param)) return undefined;
  const [codec] = codecsOfIds([get.id(get.preferred(param, FormatKey.iec958Codec))]);
  const rate = get.int(get.preferred(param, FormatKey.rate)) ?? 0;
  return codec && rate > 0 ? encodedFormat(codec, rate) : undefined;
}

/** The codecs that EnumFormat params allow. */
export function codecsOffered(formats: readonly ObjectPod[]): Codec[] {
  const values = formats.filter(isEncoded).map((format) => get.value(format, FormatKey.iec958Codec));
  const items = values.flatMap((value): readonly (Pod | undefined)[] =>
    value?.type === 'Choice' ? value.items : [value],
  );
  return codecsOfIds(items.map((item) => get.id(item)));
}

/** The `iec958Codecs` of a Props param, without unknown ones. */
export function codecsIn(props: Pod | null | undefined): Codec[] | undefined {
  const ids = get.ids(props, PropKey.iec958Codecs);
  return ids && codecsOfIds(ids);
}

/** A value for `iec958Codecs`. */
export function codecsToPod(codecs: readonly Codec[]): Pod {
  return pod.ids(codecs.map((codec) => Iec958Codec[codec]));
}

/**
 * Whether Props ask for less than full volume. No gain can be applied to compressed audio, so it would then be
 * louder than the user chose.
 */
export function isTurnedDown(props: readonly ObjectPod[] | undefined): boolean {
  const gains = (props ?? []).flatMap((param) => [
    get.float(param, PropKey.volume),
    ...(get.floats(param, PropKey.channelVolumes) ?? []),
    get.number(get.pairs(param, PropKey.params)?.get('channelmix.max-volume')),
  ]);
  return gains.some((gain) => gain !== undefined && gain < FULL_GAIN);
}

/** Why a sink must get none of these audio/iec958 formats, or undefined if it can play one. It follows the sink's name. */
export function whyNoPassthrough(formats: readonly ObjectPod[], sink: Params): string | undefined {
  const taken = (sink.get(ParamId.EnumFormat) ?? []).filter(isEncoded);
  if (taken.length === 0) return 'takes only PCM';
  if (!formats.some((format) => taken.some((offer) => filterPod(offer, format)))) {
    const codecs = codecsOffered(formats);
    const name = codecs.join(' or ') || 'an unknown codec';
    const enabled = [
      ...codecsOffered(taken),
      ...(sink.get(ParamId.Props) ?? []).flatMap((it) => codecsIn(it) ?? []),
    ];
    return codecs.some((codec) => enabled.includes(codec))
      ? `cannot carry ${name} at this rate`
      : `does not have ${name} switched on (pactl set-sink-formats, iec958.codecs)`;
  }
  return isTurnedDown(sink.get(ParamId.Props))
    ? 'has a volume below 100 %, which cannot be applied to compressed audio'
    : undefined;
}

function codecsOfIds(ids: readonly (number | undefined)[]): Codec[] {
  const names = ids.map((id) => nameOf(Iec958Codec, id ?? Iec958Codec.UNKNOWN));
  return CODECS.filter((codec) => names.includes(codec));
}
