// Format lists: what a sink can take and what a stream has, as `FormatInfo`.
import { Encoding, formatChannelMap, type FormatInfo, sampleFormatName } from '@pipeloom/pulse-protocol';
import { type AudioFormat, dictOf, FormatKey, get, Iec958Codec, ParamId, PropKey } from '@pipeloom/spa';
import { propsWith } from '../remote/node-state.js';
import type { GraphNode } from '../remote/remote.js';

export const ANY_PCM: FormatInfo = { encoding: Encoding.Pcm, props: new Map() };

/** The S/PDIF codec of each of Pulse's encodings, by number. */
export const CODECS: readonly number[] = (
  ['UNKNOWN', 'PCM', 'AC3', 'EAC3', 'MPEG', 'DTS', 'MPEG2-AAC', 'TrueHD', 'DTS-HD'] as const
).map((name) => Iec958Codec[name]);

export function formatInfoOf({ format, rate, positions }: AudioFormat): FormatInfo {
  const props = dictOf({
    'format.sample_format': `"${sampleFormatName(format)}"`,
    'format.rate': rate,
    'format.channels': positions.length,
    'format.channel_map': `"${formatChannelMap(positions)}"`,
  });
  return { encoding: Encoding.Pcm, props };
}

/** PCM, and the compressed formats that have been switched on for a digital output. */
export function sinkFormats(node: GraphNode): FormatInfo[] {
  const offered = (node.params.get(ParamId.EnumFormat) ?? []).flatMap((param) => {
    const codec = get.value(param, FormatKey.iec958Codec);
    return (codec?.type === 'Choice' ? codec.items : [codec]).map((item) => get.id(item));
  });
  const enabled = get.ids(propsWith(node, PropKey.iec958Codecs), PropKey.iec958Codecs) ?? offered;
  const encodings = CODECS.flatMap((codec, encoding) =>
    encoding > Encoding.Pcm && enabled.includes(codec) ? encoding : [],
  );
  return [ANY_PCM, ...encodings.map((encoding) => ({ ...ANY_PCM, encoding }))];
}
