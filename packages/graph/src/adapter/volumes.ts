import { channelId, type ChannelPosition, get, type ObjectPod, pod, type Pod, PropKey } from '@pipeloom/spa';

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

  update(props: ObjectPod): void {
    this.volume = limit(get.float(props, PropKey.volume) ?? this.volume);
    for (const name of LEVELS) {
      const mute = get.bool(props, LEVEL_KEYS[name][0]);
      const volumes = get.floats(props, LEVEL_KEYS[name][1]);
      if (mute === undefined && !volumes?.length) continue;
      const channelVolumes = volumes?.length ? volumes.map(limit) : this[name].channelVolumes;
      this[name] = {
        mute: mute ?? this[name].mute,
        channelVolumes: fit(channelVolumes, this.#positions.length),
      };
      if (name !== 'monitor') this.#useSoft = name === 'soft';
    }
  }

  /** The gain of each of `count` monitor ports. */
  monitorGains(count: number, followChannels: boolean): number[] {
    const gainsOf = ({ mute, channelVolumes }: Level): number[] => fit(mute ? [0] : channelVolumes, count);
    const channels = gainsOf(this.channel);
    return gainsOf(this.monitor).map((gain, index) => gain * (followChannels ? (channels[index] ?? 1) : 1));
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

function limit(volume: number): number {
  return volume > 0 ? Math.min(volume, MAX_VOLUME) : 0;
}

/** Volumes for another number of channels all become their average. */
function fit(volumes: readonly number[], count: number): number[] {
  if (volumes.length === count) return [...volumes];
  const average = volumes.length === 0 ? 1 : volumes.reduce((sum, volume) => sum + volume) / volumes.length;
  return Array.from({ length: count }, () => average);
}
