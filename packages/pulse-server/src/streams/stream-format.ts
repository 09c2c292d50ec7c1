// Which format a new stream gets.
import {
  Encoding,
  ENCODING_CODECS,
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
  CODECS,
  defaultPositions,
  type Dict,
  type EncodedFormat,
  encodedFormat,
  jsonMember,
  kind,
  tryParseJson,
  type ValueKind,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { declareClientKey, LAYOUT } from '../config/keys.js';

/** An empty value makes a FIX flag count for nothing, so the stream gets what it has asked for. */
function orAsked<Value>(fixed: ValueKind<Value>): ValueKind<Value | 'asked'> {
  return {
    expected: `${fixed.expected}, or "" to ignore the flag`,
    parse: (text) => (/^[\s[\]]*$|^(0|null|UNKNOWN)$/.test(text) ? 'asked' : fixed.parse(text)),
    salvage: () => 'asked',
  };
}

const FIX_FORMAT = declareClientKey('pulse.fix.format', orAsked(kind.sampleFormat));
const FIX_RATE = declareClientKey('pulse.fix.rate', orAsked(kind.integer(1, MAX_RATE)));
const FIX_POSITIONS = declareClientKey('pulse.fix.position', orAsked(LAYOUT));

export interface FormatWish {
  readonly spec: SampleSpec;
  readonly positions: readonly ChannelPosition[];
  /** Where there are any, they count in place of `spec`. */
  readonly formats: readonly FormatInfo[];
  readonly fix: { readonly format: boolean; readonly rate: boolean; readonly channels: boolean };
  /** The frames of `spec` hold compressed audio, whose codec the client does not name. */
  readonly passthrough?: boolean | undefined;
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

/**
 * `device` is the format of the stream's device, and `props` may hold `pulse.fix.*`. The first of the client's
 * formats that can be played counts. If there is none it throws ENOTSUP, upon which players decode by themselves.
 */
export function chooseStreamFormat(
  { spec, positions, formats, fix, passthrough }: FormatWish,
  device: AudioFormat,
  props: Dict,
  whyNotPassed: (format: EncodedFormat) => string | undefined,
): AudioFormat {
  const usual = { ...device, format: nearestPulseFormat(device.format) };
  const pcm = formats.find(({ encoding }) => encoding === Encoding.Pcm);
  const before = pcm ? formats.slice(0, formats.indexOf(pcm)) : formats;
  const asPcm = (): AudioFormat => (pcm ? pcmOf(pcm, usual) : checkedFormat(spec, positions));
  const named = before.flatMap(encodedOf);
  const isOnlyEncoded = formats.length > 0 && !pcm;
  const isUnnamed = passthrough === true && before.length === 0;
  const candidates = isUnnamed ? carriedBy(asPcm()) : named;
  const refusals = candidates.map(whyNotPassed);
  const passed = candidates[refusals.indexOf(undefined)];
  if (passed) return passed;
  if (isUnnamed || isOnlyEncoded)
    throw new SystemError(
      'ENOTSUP',
      refusals[0] ?? 'it offers neither PCM nor a known kind of compressed audio',
    );

  const asked = asPcm();
  const format = fix.format ? (FIX_FORMAT.read(props) ?? usual.format) : 'asked';
  const rate = fix.rate ? (FIX_RATE.read(props) ?? usual.rate) : 'asked';
  const layout = fix.channels ? (FIX_POSITIONS.read(props) ?? usual.positions) : 'asked';
  return {
    format: nearestPulseFormat(format === 'asked' ? asked.format : format),
    rate: rate === 'asked' ? asked.rate : rate,
    positions: layout === 'asked' ? asked.positions : layout,
  };
}

/** Each value is JSON: one choice, a list, or a range. */
function chooseValue({ props }: FormatInfo, key: string, preferred: string | number): string {
  const value = tryParseJson(props.get(`format.${key}`));
  if (value?.kind === 'array')
    return (value.items.find(({ text }) => text === String(preferred)) ?? value.items[0])?.text ?? '';
  if (value?.kind !== 'object') return value?.text ?? String(preferred);
  const [min = 0, max = 0] = ['min', 'max'].map((end) => Number(jsonMember(value, end)?.text));
  return String(Math.min(Math.max(Number(preferred), min), max));
}

/** An offer without a rate is of no use, as the rate of compressed audio is not the device's to choose. */
function encodedOf(offer: FormatInfo): EncodedFormat[] {
  const codec = ENCODING_CODECS[offer.encoding];
  const rate = offer.props.has('format.rate') ? Number(chooseValue(offer, 'rate', 48_000)) : 0;
  return codec && Number.isInteger(rate) && rate > 0 && rate <= MAX_RATE ? [encodedFormat(codec, rate)] : [];
}

/** The codecs whose carrier is this format, the most usual first. */
function carriedBy({ format, rate, positions }: AudioFormat): EncodedFormat[] {
  const codecs = new Set(['AC3' as const, ...CODECS.filter((codec) => codec !== 'PCM')]);
  return Array.from(codecs, (codec) => encodedFormat(codec, rate)).filter(
    (carrier) =>
      carrier.format === format && carrier.rate === rate && carrier.positions.length === positions.length,
  );
}

function pcmOf(pcm: FormatInfo, usual: AudioFormat): AudioFormat {
  const choose = (key: string, preferred: string | number): string => chooseValue(pcm, key, preferred);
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
