import { mixOptionsOf } from '@pipeloom/dsp';
import {
  type Dict,
  channelId,
  type ChannelPosition,
  get,
  type ObjectPod,
  pod,
  type Pod,
  PropKey,
} from '@pipeloom/spa';
import { MONITOR_VOLUMES } from './settings.js';

/** Unless `channelmix.max-volume` allows more. */
export const MAX_VOLUME = 10;

/** Linear gains, one for each channel. */
export interface Level {
  readonly mute: boolean;
  readonly channelVolumes: readonly number[];
}

const LEVEL_KEYS = {
  channel: [PropKey.mute, PropKey.channelVolumes],
  soft: [PropKey.softMute, PropKey.softVolumes],
  monitor: [PropKey.monitorMute, PropKey.monitorVolumes],
} as const;
const LEVELS = ['channel', 'soft', 'monitor'] as const;

/**
 * The volumes among an adapter's Props. `channel` is what the user has set. Where hardware applies that,
 * the device also sets `soft`, the part that is left for software.
 */
export class Volumes {
  volume = 1;
  channel: Level = { mute: false, channelVolumes: [] };
  soft: Level = this.channel;
  monitor: Level = this.channel;
  #positions: readonly ChannelPosition[] = [];
  #useSoft = false;

  /** What software must apply. */
  get applied(): Level {
    return this.#useSoft ? this.soft : this.channel;
  }

  setPositions(positions: readonly ChannelPosition[]): void {
    this.#positions = positions;
    for (const name of LEVELS) {
      this[name] = { ...this[name], channelVolumes: fit(this[name].channelVolumes, positions.length) };
    }
  }

  /**
   * Takes the volumes of a Props param. A lock leaves only those of the monitor free.
   * @returns false if the lock has kept something from changing
   */
  update(param: ObjectPod, props: Dict, locked: boolean): boolean {
    const most = Math.max(MAX_VOLUME, mixOptionsOf(props).maxVolume);
    const limit = (value: number): number => (value > 0 ? Math.min(value, most) : 0);
    const volume = limit(get.float(param, PropKey.volume) ?? this.volume);
    if (!locked) this.volume = volume;
    let isMet = volume === this.volume;
    for (const name of LEVELS) {
      const mute = get.bool(param, LEVEL_KEYS[name][0]);
      const volumes = get.floats(param, LEVEL_KEYS[name][1]);
      if (mute === undefined && !volumes?.length) continue;
      const channelVolumes = volumes?.length ? volumes.map(limit) : this[name].channelVolumes;
      const level = {
        mute: mute ?? this[name].mute,
        channelVolumes: fit(channelVolumes, this.#positions.length),
      };
      if (name === 'monitor') this.monitor = level;
      else if (locked) isMet &&= isSameLevel(level, this[name]);
      else {
        this[name] = level;
        this.#useSoft = name === 'soft';
      }
    }
    return isMet;
  }

  /** Brings the user's gains that are above 1 down to it, and says whether there were any. */
  dropBoost(): boolean {
    const { volume, channel } = this;
    this.volume = Math.min(volume, 1);
    this.channel = { ...channel, channelVolumes: channel.channelVolumes.map((gain) => Math.min(gain, 1)) };
    return Math.max(volume, ...channel.channelVolumes) > 1;
  }

  /** The gain of each of `count` monitor ports. */
  monitorGains(count: number, props: Dict): number[] {
    const follows = MONITOR_VOLUMES.read(props) ?? false;
    const { minVolume, maxVolume } = mixOptionsOf(props);
    const muted = this.monitor.mute || (follows && this.channel.mute);
    const channels = fit(follows ? this.channel.channelVolumes : [], count);
    return fit(this.monitor.channelVolumes, count).map((gain, index) =>
      muted ? 0 : Math.max(minVolume, Math.min(gain * (channels[index] ?? 1), maxVolume)),
    );
  }

  values(): pod.Values {
    return {
      [PropKey.volume]: pod.float(this.volume),
      [PropKey.channelMap]: pod.ids(this.#positions.map(channelId)),
      ...Object.fromEntries(
        LEVELS.flatMap((name): [number, Pod][] => [
          [LEVEL_KEYS[name][0], pod.bool(this[name].mute)],
          [LEVEL_KEYS[name][1], pod.floats(this[name].channelVolumes)],
        ]),
      ),
    };
  }
}

function isSameLevel(one: Level, other: Level): boolean {
  return (
    one.mute === other.mute && one.channelVolumes.every((gain, index) => gain === other.channelVolumes[index])
  );
}

/** Volumes for another number of channels all become their average. */
function fit(volumes: readonly number[], count: number): number[] {
  if (volumes.length === count) return [...volumes];
  const average = volumes.length === 0 ? 1 : volumes.reduce((sum, volume) => sum + volume) / volumes.length;
  return Array.from({ length: count }, () => average);
}
