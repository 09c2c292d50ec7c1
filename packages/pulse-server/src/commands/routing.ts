// Commands that decide where sound goes, or stop it. Each is answered once the graph shows its effect.
import { NodeState } from '@pipeloom/protocol';
import { UNSET } from '@pipeloom/pulse-protocol';
import { NodeCommand, ObjectType, pod } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { notFound } from '../graph/catalog.js';
import type { DeviceKind, GraphNode } from '../graph/graph.js';
import { deviceOf, isFullyLinked } from '../graph/node-state.js';
import { deviceKindOf, isMovable, nodeName, type StreamRole } from '../graph/roles.js';
import type { GraphRequest, Handler } from './request.js';

/** How long the streams that follow a default, or that run on a device, may take to let go. */
const RELEASE_MS = 2000;

/** Finds a stream that the client may change: any, unless the client is restricted. */
export function requireOwnStream(
  { server, client, catalog }: GraphRequest,
  role: StreamRole,
  index: number,
): GraphNode {
  const node = catalog.require(role, index);
  if (server.streams.get(index)?.client !== client) client.requireTrust('change the stream of another');
  return node;
}

export function setDefault(kind: DeviceKind): Handler<GraphRequest> {
  return async ({ server, catalog, graph, args }) => {
    const name = args.string();
    const device =
      name === undefined || name === '@NONE@' ? undefined : catalog.requireDevice(kind, UNSET, name);
    const wanted = device && nodeName(device);
    const followers = server.streams.followersOf(kind, catalog);
    graph.configureDefault(kind, wanted);
    await graph.until(`the session manager to take ${wanted ?? 'no device'} as the default ${kind}`, () =>
      device ? graph.defaultName(kind) === wanted : graph.defaultName(kind, true) === undefined,
    );
    const index = catalog.indexOf(catalog.defaultDevice(kind));
    await graph.hopeFor(
      () => followers.every((stream) => stream.isClosed || stream.device?.index === index),
      RELEASE_MS,
    );
  };
}

export function move(role: StreamRole): Handler<GraphRequest> {
  return (request) => {
    const { catalog, args } = request;
    const stream = requireOwnStream(request, role, args.u32());
    return moveStream(
      request,
      stream,
      role,
      catalog.requireDevice(deviceKindOf(role), args.u32(), args.string()),
    );
  };
}

export async function moveStream(
  { catalog, graph }: GraphRequest,
  stream: GraphNode,
  role: StreamRole,
  device: GraphNode,
): Promise<void> {
  if (!isMovable(stream)) {
    throw new SystemError('EINVAL', `the stream ${nodeName(stream)} has asked not to be moved`);
  }
  // In Pulse, a move to the default device also means to follow the default from then on.
  const follows = device === catalog.defaultDevice(deviceKindOf(role));
  const aim = (key: string, value: string | undefined): void =>
    graph.setMetadata('default', stream.id, key, value, 'Spa:Id');
  const keys = { 'target.node': device.id, 'target.object': device.serial };
  const before = Object.keys(keys).map(
    (key) => [key, graph.metadata('default')?.metadata.get(stream.id, key)] as const,
  );
  for (const [key, value] of Object.entries(keys)) aim(key, String(follows ? -1 : value));

  const arrived = (): boolean =>
    deviceOf(graph, stream, role) === device && isFullyLinked(graph, stream, 'tolerant');
  try {
    await graph.until(
      `the move to ${nodeName(device)}`,
      () => !graph.has(stream) || !graph.has(device) || arrived(),
    );
  } catch (error) {
    // The client is told that the move failed, so it must not happen later.
    if (graph.has(stream)) for (const [key, value] of before) aim(key, value);
    throw error;
  }
  if (!arrived()) notFound('stream or device for the move to', nodeName(device));
}

/** The device stays suspended until it is resumed: the Pulse streams on it pause, and are told why. */
export function suspend(kind: DeviceKind): Handler<GraphRequest> {
  return async (request) => {
    const { catalog, args } = request;
    const [index, name, suspended] = [args.u32(), args.string(), args.bool()];
    const devices =
      index === UNSET && name === '' ? catalog.all(kind) : [catalog.requireDevice(kind, index, name)];
    await Promise.all(devices.map((device) => setSuspended(request, device, suspended)));
  };
}

async function setSuspended(request: GraphRequest, device: GraphNode, suspended: boolean): Promise<void> {
  const { server, catalog, graph } = request;
  const running = (): boolean => graph.has(device) && device.info?.state === NodeState.Running;
  const index = catalog.indexOf(device);
  server.setSuspended(index, suspended);
  if (!suspended) {
    if (server.streams.anyActiveOn(index)) await graph.hopeFor(running, RELEASE_MS);
  } else if (await graph.hopeFor(() => !running(), RELEASE_MS)) {
    await graph.control.sendCommand(device, pod.object(ObjectType.NodeCommand, NodeCommand.Suspend));
  } else {
    server.setSuspended(index, false);
    throw new SystemError(
      'EBUSY',
      `${nodeName(device)} is kept running by something other than a Pulse stream`,
    );
  }
}

export function killStream(role: StreamRole): Handler<GraphRequest> {
  return async (request) => {
    const { server, graph, args } = request;
    const index = args.u32();
    const node = requireOwnStream(request, role, index);
    const own = server.streams.get(index);
    if (own) own.kill(`${request.client.label} killed it`);
    else await graph.view.destroy(node.id);
    await graph.until('the end of the stream', () => !graph.has(node));
  };
}

export async function killClient({ server, client, catalog, graph, args }: GraphRequest): Promise<void> {
  const index = args.u32();
  if (index !== client.index) client.requireTrust('kill another');
  const own = server.clients.get(index);
  if (own) return own.close(`${client.label} killed it`);
  const { id } = catalog.require('client', index);
  if (id === graph.core.client.globalId)
    throw new SystemError('EACCES', 'that client is the pulse server itself');
  await graph.view.destroy(id);
}
