import { type AudioRing, Direction, type Level, RingNode } from '@pipeloom/graph';
import {
  type AudioFormat,
  type DictInit,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  PropKey,
} from '@pipeloom/spa';
import type { Core } from '../core/core.js';
import { ExportedNode } from './exported-node.js';
import { streamProps } from './stream-props.js';

export interface AudioStreamOptions {
  /** With `media.class` Audio/Source or Audio/Sink, the stream is a device that others link to. */
  readonly direction: 'playback' | 'capture';
  /** Interleaved. */
  readonly format: AudioFormat;
  /** It stays the caller's. */
  readonly ring: AudioRing;
  readonly props?: DictInit | undefined;
  /** The default is true. */
  readonly active?: boolean | undefined;
  /** Makes `node.setRateAdjust` work. */
  readonly adaptive?: boolean | undefined;
  /** The volume to start with. */
  readonly level?: Partial<Level> | undefined;
}

/** Plays a ring or records into one. Prebuffer, drain, timing and the events of the ring are those of `node`. */
export class AudioStream extends ExportedNode<RingNode> {
  constructor(core: Core, options: AudioStreamOptions) {
    const { format, ring, adaptive, level } = options;
    const direction = options.direction === 'playback' ? Direction.Output : Direction.Input;
    const props = streamProps(core, direction, 'Audio', options.props);
    const node = new RingNode({ direction, format, ring, props, adaptive });
    if (level) node.setStartVolumes(levelToPod(level));
    super(core, node, options.active);
  }

  get level(): Level {
    return this.node.volumes.channel;
  }

  setLevel(level: Partial<Level>): void {
    this.node.setParam(ParamId.Props, 0, levelToPod(level));
  }
}

function levelToPod({ mute, channelVolumes }: Partial<Level>): ObjectPod {
  const values = {
    [PropKey.mute]: mute === undefined ? undefined : pod.bool(mute),
    [PropKey.channelVolumes]: channelVolumes && pod.floats(channelVolumes),
  };
  return pod.object(ObjectType.Props, ParamId.Props, values);
}
