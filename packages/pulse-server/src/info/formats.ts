// Format lists: what a sink can take and what a stream has, as `FormatInfo`.
import {
  Encoding,
  ENCODING_CODECS,
  formatChannelMap,
  type FormatInfo,
  sampleFormatName,
} from '@pipeloom/pulse-protocol';
import { type AudioFormat, codecsIn, codecsOffered, dictOf, ParamId, PropKey } from '@pipeloom/spa';
import { propsWith } from '../remote/node-state.js';
import type { GraphNode } from '../remote/remote.js';

export const ANY_PCM: FormatInfo = { encoding: Encoding.Pcm, props: new Map() };

export function formatInfoOf({ format, rate, positions, codec }: AudioFormat): FormatInfo {
  if (codec && codec !== 'PCM') {
    // libpulse takes the rate of E-AC-3 for that of the sound, and not of its carrier.
    const named = { 'format.rate': codec === 'EAC3' ? rate >> 2 : rate, 'format.channels': positions.length };
    return { encoding: ENCODING_CODECS.indexOf(codec), props: dictOf(named) };
  }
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
  const enabled =
    codecsIn(propsWith(node, PropKey.iec958Codecs)) ??
    codecsOffered(node.params.get(ParamId.EnumFormat) ?? []);
  const encodings = ENCODING_CODECS.flatMap((codec, encoding) =>
    codec && encoding > Encoding.Pcm && enabled.includes(codec) ? encoding : [],
  );
  return [ANY_PCM, ...encodings.map((encoding) => ({ ...ANY_PCM, encoding }))];
}
