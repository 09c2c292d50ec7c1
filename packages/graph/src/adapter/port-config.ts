// The PortConfig param, with which a session manager says what ports an adapter shows.
import {
  audioFormatToPod,
  type ChannelPosition,
  get,
  nameOf,
  type ObjectPod,
  ObjectType,
  ParamId,
  partialAudioFormatFromPod,
  pod,
  PortConfigKey,
  PortConfigMode,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { Direction } from '../media-node.js';

export type PortConfig =
  | { readonly mode: 'none' }
  /** A port of floats for each channel. */
  | { readonly mode: 'dsp'; readonly positions: readonly ChannelPosition[]; readonly monitor: boolean }
  /** One port for all channels, in the endpoint's own format or in any. */
  | { readonly mode: 'passthrough' | 'convert' };

export function portConfigFromPod(param: ObjectPod, direction: Direction): PortConfig {
  const mode = nameOf(PortConfigMode, get.id(param, PortConfigKey.mode) ?? -1);
  if (param.objectType !== ObjectType.PortConfig || mode === undefined) {
    throw new SystemError('EINVAL', 'the PortConfig param names no known mode');
  }
  if (get.id(param, PortConfigKey.direction) !== direction) {
    throw new SystemError('EINVAL', 'the PortConfig param is for the other direction');
  }
  if (mode !== 'dsp') return { mode };
  const positions = partialAudioFormatFromPod(get.object(param, PortConfigKey.format))?.positions;
  if (!positions)
    throw new SystemError('EINVAL', 'a PortConfig in dsp mode needs an audio format with channels');
  return { mode, positions, monitor: get.bool(param, PortConfigKey.monitor) ?? false };
}

export function portConfigToPod(config: PortConfig, direction: Direction): ObjectPod {
  const dsp = config.mode === 'dsp' ? config : undefined;
  return pod.object(ObjectType.PortConfig, ParamId.PortConfig, {
    [PortConfigKey.direction]: pod.id(direction),
    [PortConfigKey.mode]: pod.id(PortConfigMode[config.mode]),
    [PortConfigKey.monitor]: pod.bool(dsp?.monitor ?? false),
    [PortConfigKey.control]: pod.bool(false),
    [PortConfigKey.format]: dsp && audioFormatToPod({ format: 'F32P', positions: dsp.positions }),
  });
}

export function enumPortConfig(direction: Direction): ObjectPod {
  const { none, dsp, convert, passthrough } = PortConfigMode;
  return pod.object(ObjectType.PortConfig, ParamId.EnumPortConfig, {
    [PortConfigKey.direction]: pod.id(direction),
    [PortConfigKey.mode]: pod.oneOf(pod.id(none), [none, dsp, convert, passthrough].map(pod.id)),
    [PortConfigKey.monitor]: pod.oneOf(pod.bool(false), [pod.bool(false), pod.bool(true)]),
    [PortConfigKey.control]: pod.bool(false),
  });
}
