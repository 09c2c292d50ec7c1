// Checks what programs pass, and turns it into formats and properties.
import { type GraphView, warnOfProperties } from '@pipeloom/client';
import { streamProperties } from '@pipeloom/context';
import {
  type AudioFormat,
  type ChannelPosition,
  defaultPositions,
  type Dict,
  type DictInit,
  dictOf,
  MAX_CHANNELS,
  type SampleFormat,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { Session } from './session.js';
import { requireNode } from './snapshots.js';
import type { AudioOptions, NodeRef, StreamOptions } from './types.js';

const FORMATS = new Map<string, SampleFormat>(
  Object.entries({ u8: 'U8', s16: 'S16LE', s24: 'S24LE', s32: 'S32LE', f32: 'F32LE', f64: 'F64LE' } as const),
);

export function inRange(
  name: string,
  value: number,
  least: number,
  most: number,
  kind: 'whole number' | 'number' = 'whole number',
): number {
  if (
    typeof value === 'number' &&
    value >= least &&
    value <= most &&
    (kind === 'number' || Number.isInteger(value))
  )
    return value;
  throw new SystemError('EINVAL', `${name} must be a ${kind} from ${least} to ${most}, not ${String(value)}`);
}

export function positionsOf(channels: number = 2): ChannelPosition[] {
  return defaultPositions(inRange('channels', channels, 1, MAX_CHANNELS));
}

export function audioFormatOf({ format: name = 'f32', rate = 48000, channels }: AudioOptions): AudioFormat {
  const format = FORMATS.get(name);
  if (!format)
    throw new SystemError('EINVAL', `format must be one of ${[...FORMATS.keys()].join(', ')}, not ${name}`);
  return { format, rate: inRange('rate', rate, 1, 768_000), positions: positionsOf(channels) };
}

/** A name outlasts the daemon, so a node is named wherever its name is its own. */
export function targetProps(
  view: GraphView,
  target: NodeRef | undefined,
  direction: 'input' | 'output',
): DictInit {
  if (target === undefined) return {};
  const node = requireNode(view, target);
  const name = node.props.get('node.name');
  const isUnique = view.all('Node').filter(({ props }) => props.get('node.name') === name).length === 1;
  const isSink = node.props.get('media.class') === 'Audio/Sink';
  return {
    'target.object': (isUnique && name) || node.serial,
    'stream.capture.sink': (direction === 'input' && isSink) || undefined,
  };
}

/** The properties of a node, after client.conf and the environment have had their say. */
export function nodeProps(
  session: Session,
  { name, target, properties, signal }: StreamOptions,
  direction: 'input' | 'output',
  usual: DictInit,
): Dict {
  signal?.throwIfAborted();
  warnOfProperties('properties', properties);
  const { view, config } = session;
  const names = {
    'application.name': view.core.props.get('application.name'),
    'node.name': name,
    'node.description': name,
  };
  return streamProperties(config, dictOf(names, targetProps(view, target, direction), usual, properties));
}
