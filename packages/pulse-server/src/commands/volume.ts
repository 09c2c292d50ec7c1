import type { TagReader } from '@pipeloom/pulse-protocol';
import { SystemError } from '@pipeloom/sys-native';
import type { DeviceKind, GraphNode } from '../graph/graph.js';
import { formatOf, hasVolume, routeOf, sendVolume, type Volume, volumeOf } from '../graph/node-state.js';
import type { NodeRole, StreamRole } from '../graph/roles.js';
import type { GraphRequest, Handler } from './request.js';
import { requireOwnStream } from './routing.js';

/** A card may round a new volume to the step that it is on already, and then nothing changes. */
const HARDWARE_MS = 500;

function readVolume(args: TagReader, part: keyof Volume): Partial<Volume> {
  return part === 'gains' ? { gains: args.gains() } : { mute: args.bool() };
}

export function ofDevice(kind: DeviceKind, part: keyof Volume): Handler<GraphRequest> {
  return (request) => {
    const { client, catalog, args } = request;
    const node = catalog.requireDevice(kind, args.u32(), args.string());
    if (part === 'gains' && client.quirks.has(`block-${kind}-volume`)) {
      throw new SystemError('EACCES', `the quirk block-${kind}-volume applies to it`);
    }
    return changeVolume(request, node, kind, readVolume(args, part));
  };
}

export function ofStream(role: StreamRole, part: keyof Volume): Handler<GraphRequest> {
  return (request) => {
    const node = requireOwnStream(request, role, request.args.u32());
    return changeVolume(request, node, role, readVolume(request.args, part));
  };
}

/** One gain stands for all channels. */
export function gainsFor(gains: readonly number[], channels: number): readonly number[] {
  if (gains.length === channels) return gains;
  if (gains.length === 1) return Array.from({ length: channels }, () => gains[0] ?? 1);
  throw new SystemError('EINVAL', `${gains.length} volumes do not fit ${channels} channels`);
}

/** Resolves once the graph shows the change. */
export async function changeVolume(
  { server, catalog, graph }: GraphRequest,
  node: GraphNode,
  role: NodeRole,
  asked: Partial<Volume>,
): Promise<void> {
  const own = server.streams.get(catalog.indexOf(node));
  const channels = (own?.currentFormat ?? formatOf(node, server.defaultFormat))?.positions.length ?? 1;
  const wanted = asked.gains ? { ...asked, gains: gainsFor(asked.gains, channels) } : asked;
  const current = (): Volume => volumeOf(graph, node, role, channels);
  const before = current();
  if (hasVolume(before, wanted)) return;
  if (own) own.setVolume(wanted);
  else await sendVolume(graph, node, role, wanted);
  // Any change will do: hardware rounds, and another client may have been just behind this one.
  const changed = (): boolean => !graph.has(node) || !hasVolume(current(), before);
  if (routeOf(graph, node)) await graph.hopeFor(changed, HARDWARE_MS);
  else await graph.until('the new volume', changed);
}
