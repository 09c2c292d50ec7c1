// What is remembered of an application's streams, or of a device that has no card to remember it.
import {
  channelId,
  channelName,
  get,
  ObjectType,
  ParamId,
  pod,
  PropKey,
  type ObjectPod,
} from '@pipeloom/spa';

/** Volumes are linear factors. The keys are those of WirePlumber's `route-settings` metadata. */
export interface SavedStream {
  readonly volume?: number;
  readonly mute?: boolean;
  readonly volumes?: readonly number[];
  /** The position of each of `volumes`. */
  readonly channels?: readonly string[];
  /** The name of the device that the user moved it to. */
  readonly 'target-node'?: string;
}

const isVolume = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value < Infinity;
const isText = (value: unknown): boolean => typeof value === 'string';

const CHECKS: Readonly<Record<keyof SavedStream, (value: unknown) => boolean>> = {
  volume: isVolume,
  mute: (value) => typeof value === 'boolean',
  volumes: (value) => Array.isArray(value) && value.every(isVolume),
  channels: (value) => Array.isArray(value) && value.every(isText),
  'target-node': isText,
};

/** The members of `value` that are known and valid. */
export function toSavedStream(value: object): SavedStream {
  const members = Object.entries(value).filter(
    ([key, member]) => Object.hasOwn(CHECKS, key) && CHECKS[key as keyof SavedStream](member),
  );
  return Object.fromEntries(members);
}

export function isSavedStream(value: unknown): value is SavedStream {
  if (typeof value !== 'object' || value === null) return false;
  return Object.keys(toSavedStream(value)).length === Object.keys(value).length;
}

/** The volumes in a node's Props params. */
export function levelsFromProps(params: readonly ObjectPod[]): SavedStream | undefined {
  const props = params.find(
    (param) => get.property(param, PropKey.channelVolumes) ?? get.property(param, PropKey.volume),
  );
  if (!props) return undefined;
  return toSavedStream({
    volume: get.float(props, PropKey.volume),
    mute: get.bool(props, PropKey.mute),
    volumes: get.floats(props, PropKey.channelVolumes),
    channels: get.ids(props, PropKey.channelMap)?.map(channelName),
  });
}

/** A Props param for a node whose channels are `positions`. */
export function levelsToProps(saved: SavedStream, positions: readonly string[]): ObjectPod {
  const { volume, mute, volumes = [], channels = [] } = saved;
  const mean = volumes.reduce((sum, level) => sum + level, 0) / volumes.length;
  const isSameLayout =
    volumes.length === positions.length &&
    !channels.some((name) => positions.includes(name) && channelId(name) !== 0);
  const levels = positions.map(
    (position, index) => volumes[isSameLayout ? index : channels.indexOf(position)] ?? mean,
  );
  return pod.object(ObjectType.Props, ParamId.Props, {
    [PropKey.volume]: volume === undefined ? undefined : pod.float(volume),
    [PropKey.mute]: mute === undefined ? undefined : pod.bool(mute),
    [PropKey.channelVolumes]: volumes.length > 0 ? pod.floats(levels) : undefined,
  });
}

/** Whether two sound the same. A node that learns how many channels it has does not change its levels. */
export function isSameLevel(a: SavedStream, b: SavedStream): boolean {
  const summary = ({ volume = 1, mute = false, volumes = [] }: SavedStream): string => {
    const levels = new Set(volumes).size > 1 ? volumes : [volumes[0] ?? 1];
    return [mute, ...[volume, ...levels].map(Math.fround)].join();
  };
  return summary(a) === summary(b);
}
