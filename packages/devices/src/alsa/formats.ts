// Sample formats, rates and channels, as alsa-lib has them.
import {
  type AudioFormat,
  audioFormatFromProps,
  auxPositions,
  type ChannelPosition,
  type Dict,
  parsePositions,
  type SampleFormat,
} from '@pipeloom/spa';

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
export const RATES: readonly number[] = [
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
