import {
  audioFormatFromPod,
  BuffersKey,
  type ChannelPosition,
  declareKey,
  type Dict,
  dictOf,
  type DictInit,
  dspFormatPod,
  kind,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  PortFlag,
} from '@pipeloom/spa';
import { sampleSize } from '@pipeloom/dsp';
import type { PortSpec } from '../node/local-port.js';
import type { Direction } from '../media-node.js';

const IGNORE_LATENCY = declareKey('object', 'port.ignore-latency', kind.boolean);
const GROUP = declareKey('object', 'port.group', kind.text);

const MAX_BUFFERS = 32;
const INT_MAX = 0x7fffffff;

/** Two buffers let an async reader work on one while the other is filled. */
export function buffersParam(size: number, stride: number, count = 2): ObjectPod {
  return pod.object(ObjectType.Buffers, ParamId.Buffers, {
    [BuffersKey.buffers]: pod.intRange(count, 1, MAX_BUFFERS),
    [BuffersKey.blocks]: pod.int(1),
    [BuffersKey.size]: pod.intRange(size, Math.min(size, 16 * stride), INT_MAX),
    [BuffersKey.stride]: pod.int(stride),
  });
}

/** A port for one channel of floats at the graph's rate. */
export function dspPort(direction: Direction, id: number, maxFrames: number, props: DictInit): PortSpec {
  return {
    direction,
    id,
    flags: PortFlag.NoRef,
    props: dictOf({ 'format.dsp': '32 bit float mono audio' }, props),
    formats: [dspFormatPod(ParamId.EnumFormat)],
    buffersFor: () => buffersParam(maxFrames * 4, 4),
  };
}

/** The one port of an adapter that is not in dsp mode. It takes interleaved formats. */
export function rawPort(
  direction: Direction,
  maxFrames: number,
  formats: readonly ObjectPod[],
  node: Dict,
): PortSpec {
  const buffersFor = (param: ObjectPod): ObjectPod => {
    const { format, positions } = audioFormatFromPod(param);
    const stride = sampleSize(format) * positions.length;
    return buffersParam(maxFrames * stride, stride);
  };
  return { direction, id: 0, flags: PortFlag.NoRef, props: adapterPortProps(node), formats, buffersFor };
}

export function adapterPortProps(node: Dict, channel?: ChannelPosition, monitor = false): Dict {
  return dictOf({
    'audio.channel': channel,
    'port.monitor': monitor || undefined,
    'port.ignore-latency': IGNORE_LATENCY.read(node) || undefined,
    'port.group': GROUP.read(node) ?? 'stream.0',
  });
}
