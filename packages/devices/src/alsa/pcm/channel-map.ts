// A card can say which speaker each of its channels is for. A node keeps its own order of channels, which its volumes
// and those of its card's port are in, and the samples are moved to their places.
import type { Pcm } from '@pipeloom/alsa-native';
import { type ChannelPosition, type Dict, isChannelPosition } from '@pipeloom/spa';
import { alsaPositions, askedFormat } from '../formats.js';
import { USE_CHMAP } from './keys.js';

const USUAL_ORDER = alsaPositions(8);
/** Cards disagree on what the surround pair of 5.1 is called. */
const ALIASES: Partial<Record<string, string>> = { RL: 'SL', RR: 'SR', SL: 'RL', SR: 'RR' };

/** The positions of a node with so many channels. */
export function positionsFor(pcm: Pcm, props: Dict, channels: number): readonly ChannelPosition[] {
  const named = props.has('audio.position') ? askedFormat(props).positions : undefined;
  const own = named ?? alsaPositions(channels);
  if (!(USE_CHMAP.read(props) ?? (!named && channels > 2))) return own;
  const fitting = orderOf(pcm, own);
  if (fitting) return named ?? fitting;
  return mapsOf(pcm, channels)[0] ?? own;
}

/** The same speakers in the card's order, if it has a map of them. */
export function orderOf(pcm: Pcm, positions: readonly ChannelPosition[]): ChannelPosition[] | undefined {
  return mapsOf(pcm, positions.length).find((map) => placesIn(map, positions));
}

/** Call it after `configure`. Returns whether the samples need `PcmCalls.reorder`. */
export function followChannelMap(
  pcm: Pcm,
  props: Dict,
  captures: boolean,
  positions: readonly ChannelPosition[],
): boolean {
  if (!(USE_CHMAP.read(props) ?? isLeftToCard(props, positions))) return false;
  let places = placesIn(pcm.channelMap(), positions);
  if (!places) {
    // HDMI has several sets of speakers for one number of channels.
    pcm.askForChannelMap(positions);
    places = placesIn(pcm.channelMap(), positions);
  }
  if (!places || places.every((place, channel) => place === channel)) return false;
  pcm.setOrder(captures ? places : inverse(places));
  return true;
}

/** Someone who names surround channels in another order than the usual one has said how they are wired. */
function isLeftToCard(props: Dict, positions: readonly ChannelPosition[]): boolean {
  const usual = USUAL_ORDER.filter((position) => positions.includes(position));
  return positions.length > 2 && (!props.has('audio.position') || usual.join() === positions.join());
}

function mapsOf(pcm: Pcm, channels: number): ChannelPosition[][] {
  return pcm.channelMaps().filter((map): map is ChannelPosition[] => map.length === channels && isWhole(map));
}

/** Drivers also give maps with unknown, unused and repeated channels. */
function isWhole(map: readonly string[]): boolean {
  const isSpeaker = (name: string): boolean => isChannelPosition(name) && name !== 'NA';
  return map.every(isSpeaker) && new Set(map).size === map.length;
}

/** The card's channel for each position, if it has the same speakers. */
function placesIn(map: readonly string[], positions: readonly ChannelPosition[]): number[] | undefined {
  const places = positions.map((name) => map.indexOf(map.includes(name) ? name : (ALIASES[name] ?? name)));
  return !places.includes(-1) && new Set(places).size === map.length && places.length === map.length
    ? places
    : undefined;
}

function inverse(places: readonly number[]): number[] {
  return places.map((_, place) => places.indexOf(place));
}
