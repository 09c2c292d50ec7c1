// How an adapter shows its volumes and settings: the PropInfo params, and the `params` of Props.
import {
  type Dict,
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
import { SETTINGS } from './settings.js';
import { MAX_VOLUME } from './volumes.js';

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
  ...SETTINGS.map(({ name, description, valueIn, words }) => {
    const fallback = valueIn(new Map());
    return pod.object(ObjectType.PropInfo, ParamId.PropInfo, {
      [PropInfoKey.name]: pod.string(name),
      [PropInfoKey.description]: pod.string(description),
      [PropInfoKey.type]: fallback.type === 'Bool' ? either(fallback) : fallback,
      [PropInfoKey.params]: pod.bool(true),
      [PropInfoKey.labels]:
        words && pod.struct(...words.flatMap((word) => [pod.string(word), pod.string(word)])),
    });
  }),
];

/** The `params` of Props, with the values that the properties give. */
export function settingsToPod(props: Dict): Pod {
  return pod.struct(...SETTINGS.flatMap(({ name, valueIn }) => [pod.string(name), valueIn(props)]));
}
