// Channel positions, by name: 'FL', 'MONO', 'AUX3'.
import { ChannelId, type SpeakerId } from '../constants/media.js';
import { nameOf, valueOf } from '../constants/names.js';

export type ChannelPosition = keyof typeof SpeakerId | `AUX${number}`;

const LAYOUTS: readonly (readonly ChannelPosition[])[] = [
  ['MONO'],
  ['FL', 'FR'],
  ['FL', 'FR', 'LFE'],
  ['FL', 'FR', 'RL', 'RR'],
  ['FL', 'FR', 'FC', 'RL', 'RR'],
  ['FL', 'FR', 'FC', 'LFE', 'RL', 'RR'],
  ['FL', 'FR', 'FC', 'RL', 'RR', 'SL', 'SR'],
  ['FL', 'FR', 'FC', 'LFE', 'RL', 'RR', 'SL', 'SR'],
];

/** The usual layout for a channel count. Above eight, channels are only numbered. */
export function defaultPositions(channels: number): ChannelPosition[] {
  return LAYOUTS[channels - 1]?.slice() ?? auxPositions(channels);
}

export function auxPositions(channels: number): ChannelPosition[] {
  return Array.from({ length: channels }, (_, index) => `AUX${index}` as const);
}

export function isChannelPosition(name: string): name is ChannelPosition {
  return valueOf(ChannelId, name) !== undefined;
}

/** The number of a position. An unknown name gives that of UNK. */
export function channelId(name: string): number {
  return valueOf(ChannelId, name) ?? ChannelId.UNK;
}

export function channelName(id: number): ChannelPosition {
  return (nameOf(ChannelId, id) ?? 'UNK') as ChannelPosition;
}

/** Reads an `audio.position` property: "FL,FR", "[ FL FR ]" or a JSON array. Unknown names become UNK. */
export function parsePositions(text: string): ChannelPosition[] {
  return (text.match(/[^\s,"[\]]+/g) ?? []).map((name) => (isChannelPosition(name) ? name : 'UNK'));
}
