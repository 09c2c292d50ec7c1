// The full names of SPA's type system, such as `Spa:Pod:Object:Param:Props:mute`.
import * as spa from '@pipeloom/spa';
import {
  type Enumeration,
  FormatKey,
  type KeyInfo,
  nameOf,
  ObjectType,
  type ObjectPod,
  type Pod,
} from '@pipeloom/spa';

const OBJECT = 'Spa:Pod:Object';

const PREFIXES = new Map<Enumeration, string>([
  [spa.ParamId, 'Spa:Enum:ParamId'],
  [spa.PropKey, `${OBJECT}:Param:Props`],
  [spa.NodeCommand, `${OBJECT}:Command:Node`],
  [spa.Availability, 'Spa:Enum:ParamAvailability'],
  [spa.ControlType, 'Spa:Enum:Control'],
  [spa.Direction, 'Spa:Enum:Direction'],
  [spa.IoType, 'Spa:Enum:IO'],
  [spa.MetaType, 'Spa:Pointer:Meta'],
  [spa.PortConfigMode, 'Spa:Enum:ParamPortConfigMode'],
  [spa.MediaType, 'Spa:Enum:MediaType'],
  [spa.MediaSubtype, 'Spa:Enum:MediaSubtype'],
  [spa.SampleFormatId, 'Spa:Enum:AudioFormat'],
  [spa.AudioFlag, 'Spa:Flags:AudioFlags'],
  [spa.ChannelId, 'Spa:Enum:AudioChannel'],
  [spa.Iec958Codec, 'Spa:Enum:AudioIEC958Codec'],
  [spa.BitOrder, 'Spa:Enum:ParamBitorder'],
  [spa.AacStreamFormat, 'Spa:Enum:AudioAACStreamFormat'],
  [spa.WmaProfile, 'Spa:Enum:AudioWMAProfile'],
  [spa.AmrBandMode, 'Spa:Enum:AudioAMRBandMode'],
  [spa.VideoFormatId, 'Spa:Enum:VideoFormat'],
  [spa.InterlaceMode, 'Spa:Enum:VideoInterlaceMode'],
]);

/** Some object types sort their keys into groups. Each starts at the key given. */
const KEY_GROUPS: Partial<Record<number, readonly (readonly [firstKey: number, group: string])[]>> = {
  [ObjectType.Format]: [
    [FormatKey.audioFormat, 'Audio'],
    [FormatKey.aacStreamFormat, 'Audio:AAC'],
    [FormatKey.wmaProfile, 'Audio:WMA'],
    [FormatKey.amrBandMode, 'Audio:AMR'],
    [FormatKey.videoFormat, 'Video'],
    [FormatKey.h264StreamFormat, 'Video:H264'],
    [FormatKey.controlTypes, 'Control'],
  ],
  [ObjectType.Buffers]: [[spa.BuffersKey.size, 'BlockInfo']],
};

export function constantName(names: Enumeration | undefined, value: number): string | undefined {
  const name = names && nameOf(names, value);
  return names && name !== undefined ? `${PREFIXES.get(names) ?? 'Spa:Enum'}:${name}` : undefined;
}

export function paramName(id: number): string {
  return constantName(spa.ParamId, id) ?? '(null)';
}

export function podTypeName(type: Pod['type']): string {
  return `Spa:${['Struct', 'Object', 'Sequence', 'Choice'].includes(type) ? 'Pod:' : ''}${type}`;
}

/** An Id that belongs to no enumeration is read as the number of a type. */
export function typeIdName(id: number): string | undefined {
  const type = nameOf(spa.PodTypeId, id);
  return id === 0 ? 'Spa:' : type && podTypeName(type);
}

export function objectTypeName(objectType: number): string {
  const name = nameOf(ObjectType, objectType);
  if (name === undefined) return 'unknown';
  if (name === 'Profiler') return `${OBJECT}:${name}`;
  const [, owner, kind] = /^(Device|Node)(Event|Command)$/.exec(name) ?? [];
  return owner && kind ? `${OBJECT}:${kind}:${owner}` : `${OBJECT}:Param:${name}`;
}

export function objectIdName({ objectType, id }: ObjectPod): string {
  return constantName(objectType === ObjectType.NodeCommand ? spa.NodeCommand : spa.ParamId, id) ?? 'unknown';
}

export function keyName(objectType: number, info: KeyInfo | undefined): string {
  if (!info) return 'unknown';
  const group = KEY_GROUPS[objectType]?.findLast(([firstKey]) => firstKey <= info.key)?.[1];
  return [objectTypeName(objectType), ...(group ? [group] : []), info.name].join(':');
}
