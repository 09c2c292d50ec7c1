// The PropInfo params of an adapter, and the settings that it takes in the `params` of its Props.
import {
  type Dict,
  dictBool,
  dictFloat,
  get,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  type Pod,
  PodTypeId,
  PropInfoKey,
  PropKey,
  type ScalarPod,
} from '@pipeloom/spa';
import { MAX_VOLUME } from './volumes.js';

/** Each is also a node property of the same name. */
const SETTINGS: readonly (readonly [name: string, fallback: ScalarPod, description: string])[] = [
  ['monitor.channel-volumes', pod.bool(false), 'The monitor follows the channel volumes'],
  ['channelmix.disable', pod.bool(false), 'Pass channels on by number'],
  ['channelmix.normalize', pod.bool(false), 'Scale a down-mix so that it cannot clip'],
  ['channelmix.mix-lfe', pod.bool(true), 'Keep the LFE channel in a down-mix'],
  ['channelmix.upmix', pod.bool(true), 'Fill channels that the source lacks'],
  ['resample.quality', pod.int(4), 'Quality of the resampler, 0 to 14'],
];

const gain = pod.range(pod.float(1), pod.float(0), pod.float(MAX_VOLUME));
const either = (value: ScalarPod): Pod => pod.oneOf(value, [pod.bool(false), pod.bool(true)]);
const flag = either(pod.bool(false));

const KEYED: readonly (readonly [key: number, description: string, type: Pod, isArray?: true])[] = [
  [PropKey.volume, 'Volume', gain],
  [PropKey.mute, 'Mute', flag],
  [PropKey.channelVolumes, 'Channel Volumes', gain, true],
  [PropKey.channelMap, 'Channel Map', pod.id(0), true],
  [PropKey.monitorMute, 'Monitor Mute', flag],
  [PropKey.monitorVolumes, 'Monitor Volumes', gain, true],
  [PropKey.softMute, 'Soft Mute', flag],
  [PropKey.softVolumes, 'Soft Volumes', gain, true],
];

export const PROP_INFO: readonly ObjectPod[] = [
  ...KEYED.map(([key, description, type, isArray]) =>
    pod.object(ObjectType.PropInfo, ParamId.PropInfo, {
      [PropInfoKey.id]: pod.id(key),
      [PropInfoKey.description]: pod.string(description),
      [PropInfoKey.type]: type,
      [PropInfoKey.container]: isArray && pod.id(PodTypeId.Array),
    }),
  ),
  ...SETTINGS.map(([name, fallback, description]) =>
    pod.object(ObjectType.PropInfo, ParamId.PropInfo, {
      [PropInfoKey.name]: pod.string(name),
      [PropInfoKey.description]: pod.string(description),
      [PropInfoKey.type]: fallback.type === 'Bool' ? either(fallback) : fallback,
      [PropInfoKey.params]: pod.bool(true),
    }),
  ),
];

/** The `params` of Props, with the values that the properties give. */
export function settingsToPod(props: Dict): Pod {
  return pod.struct(
    ...SETTINGS.flatMap(([name, fallback]) => {
      if (!props.has(name)) return [pod.string(name), fallback];
      const isBool = fallback.type === 'Bool';
      const value = isBool ? pod.bool(dictBool(props, name) ?? false) : pod.int(dictFloat(props, name) ?? 0);
      return [pod.string(name), value];
    }),
  );
}

/** The settings that a Props param sets, as properties. Others are left to the endpoint. */
export function settingsFromPod(param: ObjectPod): Map<string, string> {
  const settings = new Map<string, string>();
  for (const [name, field] of get.pairs(param, PropKey.params) ?? []) {
    const value = get.bool(field) ?? get.number(field) ?? get.string(field);
    if (value !== undefined && SETTINGS.some(([known]) => known === name)) settings.set(name, String(value));
  }
  return settings;
}
