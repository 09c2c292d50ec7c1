// From the device that a client names to the properties that get its stream there.
import { UNSET } from '@pipeloom/pulse-protocol';
import type { DictInit } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { type Catalog, notFound } from '../remote/catalog.js';
import type { GraphNode } from '../remote/remote.js';
import { deviceKindOf, isMonitor, nodeName, type StreamRole } from '../remote/roles.js';

export function targetProps(device: GraphNode, role: StreamRole): DictInit {
  return {
    'target.object': nodeName(device),
    'stream.capture.sink': role === 'sourceOutput' && isMonitor(device, 'source') ? true : null,
  };
}

/** A name that is unknown now is passed on: the stream plays on the default until such a device comes. */
export function resolveTarget(
  catalog: Catalog,
  role: StreamRole,
  index: number,
  name: string | undefined,
): { device: GraphNode | undefined; props: DictInit } {
  const kind = deviceKindOf(role);
  if (index !== UNSET && name) throw new SystemError('EINVAL', `a ${kind} has both an index and a name`);
  const device = catalog.findDevice(kind, index, name);
  if (name === '@DEFAULT_MONITOR@') return { device, props: { 'stream.capture.sink': true } };
  if (index === UNSET && (!name || name.startsWith('@DEFAULT_'))) return { device, props: {} };
  if (device) return { device, props: targetProps(device, role) };
  if (!name) notFound(kind, index);
  const isMonitorName = role === 'sourceOutput' && name.endsWith('.monitor');
  const props = {
    'target.object': isMonitorName ? name.slice(0, -'.monitor'.length) : name,
    'stream.capture.sink': isMonitorName || undefined,
  };
  return { device: catalog.defaultDevice(kind), props };
}
