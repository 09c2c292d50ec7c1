// Which formats a PCM offers.
import type { Pcm } from '@pipeloom/alsa-native';
import {
  type AudioFormat,
  audioFormatFromProps,
  audioFormatToPod,
  auxPositions,
  type ChannelPosition,
  type Dict,
  FormatKey,
  MAX_CHANNELS,
  type ObjectPod,
  ParamId,
  parsePositions,
  pod,
  type SampleFormat,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';

/** alsa-lib's names, best first. */
export const ALSA_FORMATS: ReadonlyMap<SampleFormat, string> = new Map([
  ['F32LE', 'FLOAT_LE'],
  ['S32LE', 'S32_LE'],
  ['S24_32LE', 'S24_LE'],
  ['S24LE', 'S24_3LE'],
  ['S16LE', 'S16_LE'],
  ['S32BE', 'S32_BE'],
  ['S24BE', 'S24_3BE'],
  ['S16BE', 'S16_BE'],
  ['U8', 'U8'],
]);

/** In order of preference, where the graph's own rate is not among them. */
const RATES = [
  48_000, 44_100, 96_000, 88_200, 192_000, 176_400, 384_000, 352_800, 32_000, 24_000, 22_050, 16_000, 11_025,
  8000,
];

/** The order in which alsa-lib's devices have their channels. */
export function alsaPositions(channels: number): ChannelPosition[] {
  const layouts: Partial<Record<number, string>> = {
    1: 'MONO',
    2: 'FL FR',
    4: 'FL FR RL RR',
    6: 'FL FR RL RR FC LFE',
    8: 'FL FR RL RR FC LFE SL SR',
  };
  const layout = layouts[channels];
  return layout ? parsePositions(layout) : auxPositions(channels);
}

/** The format that the properties ask for, with alsa-lib's positions where they name only a number. */
export function askedFormat(props: Dict): Partial<AudioFormat> {
  const asked = audioFormatFromProps(props);
  if (props.has('audio.position') || !asked.positions) return asked;
  return { ...asked, positions: alsaPositions(asked.positions.length) };
}

/** The EnumFormat of a PCM: one layout and sample format, and every rate that goes with them. */
export function probeFormat(pcm: Pcm, asked: Partial<AudioFormat>): ObjectPod {
  const counts = asked.positions
    ? [asked.positions.length]
    : [2, ...Array.from({ length: MAX_CHANNELS }, (_, index) => index + 1)];
  for (const channels of counts.filter((count) => pcm.supports({ channels: count }))) {
    for (const [format, name] of ALSA_FORMATS) {
      if (format !== (asked.format ?? format)) continue;
      const rates = (asked.rate ? [asked.rate] : RATES)
        .filter((rate) => pcm.supports({ format: name, channels, rate }))
        .map(pod.int);
      const fixed = audioFormatToPod(
        { format, positions: asked.positions ?? alsaPositions(channels) },
        ParamId.EnumFormat,
      );
      if (rates[0])
        return pod.withValues(fixed, {
          [FormatKey.rate]: rates.length > 1 ? pod.oneOf(rates[0], rates) : rates[0],
        });
    }
  }
  const wish = [
    asked.format,
    asked.rate && `${asked.rate} Hz`,
    asked.positions && `${asked.positions.length} channels`,
  ]
    .filter(Boolean)
    .join(', ');
  throw new SystemError('EINVAL', `the PCM has no interleaved format${wish && ` with ${wish}`}`);
}
