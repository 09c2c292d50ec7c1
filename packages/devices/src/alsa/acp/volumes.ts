// What a path's rules make of one volume control.
import type { MixerVolume } from '@pipeloom/alsa-native';
import type { ChannelPosition } from '@pipeloom/spa';
import { GROUPS } from './channels.js';
import type { DecibelFix, ElementRule, Mask } from './rules.js';

/** By alsa-lib's numbers for the channels of a control. */
const CONTROL_CHANNELS: readonly ChannelPosition[] = ['FL', 'FR', 'RL', 'RR', 'FC', 'LFE', 'SL', 'SR', 'RC'];

const BEYOND_FRONT: Mask = CONTROL_CHANNELS.slice(2);

/** The control with the fix's scale and range. Undefined if the fix has steps that the control lacks. */
export function withScale(volume: MixerVolume, { points }: DecibelFix): MixerVolume | undefined {
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last || first.step < volume.min || last.step > volume.max) return undefined;
  return {
    ...volume,
    min: first.step,
    max: last.step,
    decibelsOf(step) {
      const below = points.findLast((point) => point.step <= step) ?? first;
      const above = points.find((point) => point.step >= step) ?? last;
      if (above === below) return below.decibels;
      return (
        below.decibels + ((above.decibels - below.decibels) * (step - below.step)) / (above.step - below.step)
      );
    },
  };
}

/** The highest step that does not amplify, or else the lowest. Undefined without a scale. */
export function unityStep(volume: MixerVolume): number | undefined {
  if (volume.decibelsOf(volume.max) === undefined) return undefined;
  let [low, high] = [volume.min, volume.max];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((volume.decibelsOf(middle) ?? Infinity) <= 0) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * One for each channel of the control.
 * @param hasOwnOrder whether the card's controls may have surround in another order than alsa-lib's. The channels
 *   beyond the front pair then move together, which is right in any order, and software makes their balance.
 */
export function masksOf(
  { channels }: MixerVolume,
  { maps }: ElementRule,
  hasOwnOrder: boolean,
): readonly Mask[] {
  const given = maps?.find((map) => map.length === channels.length && map.some((mask) => mask.length > 0));
  if (given) return given;
  if (channels.length === 1) return [GROUPS.all];
  return channels.map((channel) =>
    hasOwnOrder && channel >= 2 ? BEYOND_FRONT : CONTROL_CHANNELS.slice(channel, channel + 1),
  );
}

/** A mono PCM passes through the front pair of a control. */
export function feedsOf(masks: readonly Mask[], positions: readonly ChannelPosition[]): number[][] {
  const passes = (position: ChannelPosition, mask: Mask): boolean =>
    mask.includes(position) || (positions.join() === 'MONO' && (mask.includes('FL') || mask.includes('FR')));
  return masks.map((mask) => positions.flatMap((position, index) => (passes(position, mask) ? [index] : [])));
}
