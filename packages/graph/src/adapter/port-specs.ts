import {
  type AudioFormat,
  audioFormatFromPod,
  BuffersKey,
  type ChannelPosition,
  declareKey,
  type Dict,
  dictOf,
  type DictInit,
  dspFormatPod,
  encodedFormatFromPod,
  kind,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  PortFlag,
} from '@pipeloom/spa';
import { sampleSize } from '@pipeloom/dsp';
import type { PortSpec } from '../node/local-port.js';
import { Direction } from '../media-node.js';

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

/** The ports of an adapter in dsp mode. `flags` are for those that carry the endpoint's sound. */
export function dspPorts(
  direction: Direction,
  { positions, monitor }: { readonly positions: readonly ChannelPosition[]; readonly monitor: boolean },
  maxFrames: number,
  node: Dict,
  flags: number,
): PortSpec[] {
  return positions.flatMap((channel, id) => {
    const port = dspPort(direction, id, maxFrames, adapterPortProps(node, channel));
    const own = { ...port, flags: port.flags | flags };
    if (!monitor || direction !== Direction.Input) return [own];
    return [own, dspPort(Direction.Output, id, maxFrames, adapterPortProps(node, channel, true))];
  });
}

/** The one port of an adapter that is not in dsp mode. It takes interleaved formats. */
export function rawPort(
  direction: Direction,
  maxFrames: number,
  formats: readonly ObjectPod[],
  node: Dict,
): PortSpec {
  const buffersFor = (param: ObjectPod): ObjectPod => {
    const { format, positions } = rawPortFormat(param);
    const stride = sampleSize(format) * positions.length;
    return buffersParam(maxFrames * stride, stride);
  };
  return { direction, id: 0, flags: PortFlag.NoRef, props: adapterPortProps(node), formats, buffersFor };
}

/** What the frames of such a port hold. */
export function rawPortFormat(param: ObjectPod): AudioFormat {
  return encodedFormatFromPod(param) ?? audioFormatFromPod(param);
}

function adapterPortProps(node: Dict, channel?: ChannelPosition, monitor = false): Dict {
  return dictOf({
    'audio.channel': channel,
    'port.monitor': monitor || undefined,
    'port.ignore-latency': IGNORE_LATENCY.read(node) || undefined,
    'port.group': GROUP.read(node) ?? 'stream.0',
  });
}
