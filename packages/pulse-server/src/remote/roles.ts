// Which Pulse objects an object of the graph stands for.
import type { Global } from '@pipeloom/client';
import type { FacilityName } from '@pipeloom/pulse-protocol';
import { declareKey, kind } from '@pipeloom/spa';
import type { DeviceKind, GraphNode } from './remote.js';

const DONT_RECONNECT = declareKey('object', 'node.dont-reconnect', kind.boolean);
const VIRTUAL = declareKey('object', 'node.virtual', kind.boolean);
const DONT_MOVE = declareKey('object', 'node.dont-move', kind.boolean);

export type StreamRole = 'sinkInput' | 'sourceOutput';
export type NodeRole = DeviceKind | StreamRole;
export type Role = Exclude<FacilityName, 'sample' | 'server'>;

/** A sink is a source too: its monitor has the same index. */
const NODE_ROLES = new Map<string | undefined, readonly NodeRole[]>([
  ['Audio/Sink', ['sink', 'source']],
  ['Audio/Duplex', ['sink', 'source']],
  ['Audio/Source', ['source']],
  ['Audio/Source/Virtual', ['source']],
  ['Stream/Output/Audio', ['sinkInput']],
  ['Stream/Input/Audio', ['sourceOutput']],
]);

export function rolesOf({ kind, props }: Global): readonly Role[] {
  if (kind === 'Node') return NODE_ROLES.get(props.get('media.class')) ?? [];
  if (kind === 'Device') return props.get('media.class') === 'Audio/Device' ? ['card'] : [];
  return kind === 'Client' ? ['client'] : kind === 'Module' ? ['module'] : [];
}

export function isMonitor(node: GraphNode, role: NodeRole): boolean {
  return role === 'source' && node.props.get('media.class') === 'Audio/Sink';
}

export function nodeName(node: GraphNode): string {
  return node.props.get('node.name') ?? 'unknown';
}

/** The name that Pulse clients know a sink or a source by. */
export function deviceName(node: GraphNode, role: NodeRole): string {
  return isMonitor(node, role) ? `${nodeName(node)}.monitor` : nodeName(node);
}

/** What tells that an object is the same as one under an earlier daemon. An application's stream has none. */
export function identityOf(object: Global): string | undefined {
  const { props } = object;
  const [role] = rolesOf(object);
  if (role === 'card') return `card ${props.get('device.name') ?? ''}`;
  const isDevice = role === 'sink' || role === 'source';
  if (object.kind !== 'Node' || !(isDevice || props.has('pulse.module.id'))) return undefined;
  return [props.get('media.class'), props.get('pulse.module.id'), nodeName(object)].join(' ');
}

export function deviceKindOf(role: StreamRole): DeviceKind {
  return role === 'sinkInput' ? 'sink' : 'source';
}

export function isVirtual({ props }: GraphNode): boolean {
  return VIRTUAL.read(props) ?? false;
}

export function isMovable({ props }: GraphNode): boolean {
  return !DONT_RECONNECT.read(props) && !DONT_MOVE.read(props);
}
