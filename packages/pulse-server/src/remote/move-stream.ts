import { SystemError } from '@pipeloom/sys-native';
import { type Catalog, notFound } from './catalog.js';
import { deviceOf, isFullyLinked } from './node-state.js';
import { whyNoPassthroughOn } from './passthrough.js';
import type { GraphNode } from './remote.js';
import { deviceKindOf, isMovable, nodeName, type StreamRole } from './roles.js';

/** Asks the session manager for the move, and resolves once the stream is linked to the device. */
export async function moveStream(
  catalog: Catalog,
  stream: GraphNode,
  role: StreamRole,
  device: GraphNode,
): Promise<void> {
  const { remote } = catalog;
  if (!isMovable(stream)) {
    throw new SystemError('EINVAL', `the stream ${nodeName(stream)} has asked not to be moved`);
  }
  const format = catalog.formatOf(stream);
  const refusal = format?.codec && whyNoPassthroughOn(catalog, device, format, stream);
  if (refusal !== undefined) throw new SystemError('ENOTSUP', refusal);
  // In Pulse, a move to the default device also means to follow the default from then on.
  const follows = device === catalog.defaultDevice(deviceKindOf(role));
  const aim = (key: string, value: string | undefined): void =>
    remote.setMetadata('default', stream.id, key, value, 'Spa:Id');
  const keys = { 'target.node': device.id, 'target.object': device.serial };
  const before = Object.keys(keys).map(
    (key) => [key, remote.metadata('default')?.metadata.get(stream.id, key)] as const,
  );
  for (const [key, value] of Object.entries(keys)) aim(key, String(follows ? -1 : value));

  const arrived = (): boolean =>
    deviceOf(remote, stream, role) === device && isFullyLinked(remote, stream, 'tolerant');
  try {
    await remote.until(
      `the move to ${nodeName(device)}`,
      () => !remote.has(stream) || !remote.has(device) || arrived(),
    );
  } catch (error) {
    // The client is told that the move failed, so it must not happen later.
    if (remote.has(stream)) for (const [key, value] of before) aim(key, value);
    throw error;
  }
  if (!arrived()) notFound('stream or device for the move to', nodeName(device));
}
