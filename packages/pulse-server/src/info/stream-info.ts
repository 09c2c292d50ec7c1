import { NodeState } from '@pipeloom/protocol';
import { UNSET } from '@pipeloom/pulse-protocol';
import { dictBool } from '@pipeloom/spa';
import { pulseProps } from '../clients/proplist.js';
import type { GraphRequest } from '../clients/request.js';
import { deviceOf, volumeOf } from '../remote/node-state.js';
import type { GraphNode } from '../remote/remote.js';
import { isVirtual, type StreamRole } from '../remote/roles.js';
import type { StreamTable } from '../streams/table.js';
import { DRIVER, moduleIndexOf } from './device-info.js';
import { formatInfoOf } from './formats.js';

/** Adds a sink input or a source output to the reply. False, with nothing added, if it has no format yet. */
export function writeStream(
  request: GraphRequest,
  streams: StreamTable,
  node: GraphNode,
  role: StreamRole,
): boolean {
  const { client, catalog, remote, reply } = request;
  const index = catalog.indexOf(node);
  const own = streams.get(index);
  const format = own?.currentFormat ?? catalog.formatOf(node);
  if (!format) return false;
  const { gains, mute } = volumeOf(remote, node, role, format.positions.length);
  const corked =
    own?.corked ?? dictBool(node.props, 'pulse.corked') ?? node.info?.state !== NodeState.Running;
  const owner = isVirtual(node) ? UNSET : catalog.indexNamedBy(node, 'client.id');
  const props = pulseProps(node.props);

  reply
    .u32(index)
    .string(node.props.get('media.name') ?? '')
    .u32(moduleIndexOf(catalog, node));
  reply
    .u32(own?.client.index ?? owner)
    .u32(catalog.indexOf(deviceOf(remote, node, role)))
    .audioFormat(format);
  if (role === 'sinkInput') reply.gains(gains);
  reply
    .usec(own?.bufferedMicros ?? 0)
    .usec(own?.deviceMicros ?? 0)
    .string(DRIVER)
    .string(DRIVER);
  if (role === 'sinkInput') reply.bool(mute);
  reply.proplist(props);
  if (client.version >= 19) reply.bool(corked);
  if (role === 'sinkInput') {
    // Whether it has a volume, and whether that can be set.
    if (client.version >= 20) reply.bool(!format.codec).bool(!format.codec);
    if (client.version >= 21) reply.formatInfo(formatInfoOf(format));
  } else if (client.version >= 22) {
    reply.gains(gains).bool(mute).bool(true).bool(true).formatInfo(formatInfoOf(format));
  }
  return true;
}
