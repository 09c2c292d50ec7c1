// Which format a new stream gets.
import {
  Encoding,
  type FormatInfo,
  MAX_PULSE_CHANNELS,
  MAX_RATE,
  nearestPulseFormat,
  parseChannelMap,
  sampleFormatName,
  sampleFormatOfName,
  type SampleSpec,
} from '@pipeloom/pulse-protocol';
import {
  type AudioFormat,
  type ChannelPosition,
  defaultPositions,
  type Dict,
  jsonMember,
  parseSampleFormat,
  tryParseJson,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { parseLayout } from '../config/settings.js';

export interface FormatWish {
  readonly spec: SampleSpec;
  readonly positions: readonly ChannelPosition[];
  /** Where there are any, they count in place of `spec`. */
  readonly formats: readonly FormatInfo[];
  readonly fix: { readonly format: boolean; readonly rate: boolean; readonly channels: boolean };
}

/** Throws EINVAL unless the three parts fit together. */
export function checkedFormat(
  { format, rate, channels }: SampleSpec,
  positions: readonly ChannelPosition[],
): AudioFormat {
  if (
    !format ||
    rate < 1 ||
    rate > MAX_RATE ||
    channels < 1 ||
    channels > MAX_PULSE_CHANNELS ||
    channels !== positions.length
  ) {
    throw new SystemError(
      'EINVAL',
      `${format ?? 'an unknown format'} with ${channels} channels at ${rate} Hz and a map of ${positions.length} is not valid`,
    );
  }
  return { format, rate, positions };
}

/** `device` is the format of the stream's device, and `props` may hold `pulse.fix.*`. */
export function chooseStreamFormat(
  { spec, positions, formats, fix }: FormatWish,
  device: AudioFormat,
  props: Dict,
): AudioFormat {
  const usual = { ...device, format: nearestPulseFormat(device.format) };
  const asked = formats.length > 0 ? firstPcm(formats, usual) : checkedFormat(spec, positions);
  /** A value that is set and not valid makes its flag count for nothing. */
  const fixed = <Value>(
    key: string,
    parse: (text: string) => Value | undefined,
    ofDevice: Value,
  ): Value | undefined => (props.has(key) ? parse(props.get(key) ?? '') : ofDevice);
  const rateOf = (text: string): number | undefined =>
    /^\d+$/.test(text) && Number(text) <= MAX_RATE ? Number(text) || undefined : undefined;
  return {
    format: nearestPulseFormat(
      (fix.format && fixed('pulse.fix.format', parseSampleFormat, usual.format)) || asked.format,
    ),
    rate: (fix.rate && fixed('pulse.fix.rate', rateOf, usual.rate)) || asked.rate,
    positions:
      (fix.channels &&
        fixed<readonly ChannelPosition[]>('pulse.fix.position', parseLayout, usual.positions)) ||
      asked.positions,
  };
}

function firstPcm(formats: readonly FormatInfo[], usual: AudioFormat): AudioFormat {
  const pcm = formats.find(({ encoding }) => encoding === Encoding.Pcm);
  if (!pcm) throw new SystemError('ENOTSUP', 'it offers no PCM format, and passthrough is not supported');
  /** Each value is JSON: one choice, a list, or a range. */
  const choose = (key: string, preferred: string | number): string => {
    const value = tryParseJson(pcm.props.get(`format.${key}`));
    if (value?.kind === 'array')
      return (value.items.find(({ text }) => text === String(preferred)) ?? value.items[0])?.text ?? '';
    if (value?.kind !== 'object') return value?.text ?? String(preferred);
    const [min = 0, max = 0] = ['min', 'max'].map((end) => Number(jsonMember(value, end)?.text));
    return String(Math.min(Math.max(Number(preferred), min), max));
  };
  const map = parseChannelMap(choose('channel_map', ''));
  const channels = Math.trunc(Number(choose('channels', (map ?? usual.positions).length))) || 0;
  const spec = {
    format: sampleFormatOfName(choose('sample_format', sampleFormatName(usual.format))),
    rate: Math.trunc(Number(choose('rate', usual.rate))) || 0,
    channels,
  };
  return checkedFormat(
    spec,
    map ??
      (channels === usual.positions.length
        ? usual.positions
        : defaultPositions(Math.min(channels, MAX_PULSE_CHANNELS))),
  );
}
