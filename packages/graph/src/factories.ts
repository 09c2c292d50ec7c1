// The nodes that config files and clients ask for by `factory.name`.
import {
  audioFormatFromProps,
  audioFormatToPod,
  type Dict,
  dictOf,
  FormatKey,
  MAX_CHANNELS,
  type ObjectPod,
  ParamId,
  pod,
  SampleFormatId,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { AudioAdapter } from './adapter/audio-adapter.js';
import { LocalNode } from './node/local-node.js';
import { Direction, type MediaNode } from './media-node.js';
import { TIMER, timerOptionsOf } from './timer/options.js';

const CLOCK = { 'node.driver': true, 'clock.name': 'clock.system.monotonic' };

function createDriver(props: Dict): MediaNode {
  return new LocalNode({
    props: dictOf(CLOCK, props),
    processor: TIMER.with(timerOptionsOf(props)),
    maxInputPorts: 0,
    maxOutputPorts: 0,
  });
}

function createNullSink(props: Dict): MediaNode {
  return new AudioAdapter({
    direction: Direction.Input,
    props: dictOf(CLOCK, { 'media.class': 'Audio/Sink' }, props),
    formats: [nullSinkFormats(props)],
  });
}

function nullSinkFormats(props: Dict): ObjectPod {
  const fixed = audioFormatFromProps(props);
  const floats = [SampleFormatId.F32P, SampleFormatId.F32LE].map(pod.id);
  return pod.withValues(audioFormatToPod(fixed, ParamId.EnumFormat), {
    [FormatKey.audioFormat]: fixed.format ? undefined : pod.oneOf(pod.id(SampleFormatId.F32P), floats),
    [FormatKey.rate]: fixed.rate ? undefined : pod.intRange(48000, 1, 0x7fffffff),
    [FormatKey.channels]: fixed.positions ? undefined : pod.intRange(2, 1, MAX_CHANNELS),
  });
}

const FACTORIES = new Map([
  ['support.node.driver', createDriver],
  ['support.null-audio-sink', createNullSink],
]);

/** The node's `info.props` are `props` with the factory's defaults added. */
export function createNode(factoryName: string, props: Dict): MediaNode {
  const create = FACTORIES.get(factoryName);
  if (!create) throw new SystemError('ENOENT', `there is no node factory named "${factoryName}"`);
  return create(props);
}
