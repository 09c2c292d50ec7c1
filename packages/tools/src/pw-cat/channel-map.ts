import {
  auxPositions,
  type ChannelPosition,
  isChannelPosition,
  MAX_CHANNELS,
  parsePositions,
} from '@pipeloom/spa';

/** The layouts that `--channel-map` knows by name. The first of each length is the usual one. */
const LAYOUTS = new Map([
  ['mono', 'MONO'],
  ['stereo', 'FL FR'],
  ['surround-21', 'FL FR LFE'],
  ['quad', 'FL FR RL RR'],
  ['surround-22', 'FL FR SL SR'],
  ['surround-31', 'FL FR FC LFE'],
  ['surround-40', 'FL FR FC RC'],
  ['surround-50', 'FL FR FC SL SR'],
  ['surround-41', 'FL FR FC LFE RC'],
  ['surround-51', 'FL FR FC LFE SL SR'],
  ['surround-51r', 'FL FR FC LFE RL RR'],
  ['surround-70', 'FL FR FC RL RR SL SR'],
  ['surround-71', 'FL FR FC LFE RL RR SL SR'],
]);

export function usualPositions(channels: number): ChannelPosition[] {
  return (
    [...LAYOUTS.values()].map(parsePositions).find(({ length }) => length === channels) ??
    auxPositions(channels)
  );
}

export function parseChannelMap(text: string): ChannelPosition[] {
  const names: string[] = (LAYOUTS.get(text) ?? text).match(/[^\s,"[\]]+/g) ?? [];
  if (names.length > 0 && names.length <= MAX_CHANNELS && names.every(isChannelPosition)) return names;
  throw new Error(`--channel-map takes a layout such as stereo, or channels such as FL,FR, not "${text}"`);
}
