// What is kept for each route, and its form as the props of a Route param.
import {
  type Codec,
  codecsIn,
  codecsToPod,
  get,
  Iec958Codec,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  PropKey,
} from '@pipeloom/spa';
import type { SavedStream } from '../../state/saved-stream.js';

/** All but the volume. What the user has not set is left out. */
export interface PortOptions {
  readonly latencyOffsetNsec?: number;
  readonly iec958Codecs?: readonly Codec[];
}

export function isPortOptions(value: unknown): value is PortOptions {
  if (typeof value !== 'object' || value === null) return false;
  const { latencyOffsetNsec: offset = 0, iec958Codecs: codecs = [] } = value as Record<string, unknown>;
  const isCodec = (name: unknown): boolean => typeof name === 'string' && Object.hasOwn(Iec958Codec, name);
  return Number.isSafeInteger(offset) && Array.isArray(codecs) && codecs.every(isCodec);
}

export function optionsFromProps(props: ObjectPod): PortOptions {
  const [offset, codecs] = [Number(get.long(props, PropKey.latencyOffsetNsec)), codecsIn(props)];
  return {
    ...(offset !== 0 && Number.isSafeInteger(offset) && { latencyOffsetNsec: offset }),
    ...(codecs && { iec958Codecs: codecs }),
  };
}

export function portProps({ volume, mute, volumes }: SavedStream, options: PortOptions = {}): ObjectPod {
  const { latencyOffsetNsec: offset, iec958Codecs: codecs } = options;
  return pod.object(ObjectType.Props, ParamId.Props, {
    [PropKey.volume]: volume === undefined ? undefined : pod.float(volume),
    [PropKey.mute]: mute === undefined ? undefined : pod.bool(mute),
    [PropKey.channelVolumes]: volumes?.length ? pod.floats(volumes) : undefined,
    [PropKey.latencyOffsetNsec]: offset === undefined ? undefined : pod.long(BigInt(offset)),
    [PropKey.iec958Codecs]: codecs && codecsToPod(codecs),
  });
}

/**
 * The levels for a node whose channels are `positions`. A channel that has no volume of its own gets the lowest,
 * and so do all while the channels are not known.
 */
export function fitLevels(levels: SavedStream, positions: readonly string[] | undefined): SavedStream {
  const { volumes = [], channels = [] } = levels;
  if (volumes.length === 0) return levels;
  const lowest = Math.min(...volumes);
  const isSame = positions?.join() === channels.join();
  const fitted = positions?.map((name, at) => volumes[isSame ? at : channels.indexOf(name)] ?? lowest);
  return { ...levels, volumes: fitted ?? [lowest], channels: positions ?? [] };
}

/** Whether any channel is louder in `a` than in `b`. */
export function isLouder(a: SavedStream, b: SavedStream): boolean {
  const { volumes: limits = [] } = fitLevels(b, a.channels);
  return !a.mute && (b.mute === true || (a.volumes ?? []).some((gain, at) => gain > (limits[at] ?? 0)));
}
