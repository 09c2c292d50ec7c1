// Commands that decide where sound goes. Each is answered once the graph shows its effect.
import { UNSET } from '@pipeloom/pulse-protocol';
import type { GraphRequest } from '../clients/request.js';
import { RELEASE_MS } from '../remote/deadline.js';
import { moveStream } from '../remote/move-stream.js';
import type { DeviceKind } from '../remote/remote.js';
import { deviceKindOf, nodeName, type StreamRole } from '../remote/roles.js';
import type { StreamTable } from '../streams/table.js';
import { requireOwnStream } from './own-stream.js';

export async function setDefault(
  { catalog, remote, args }: GraphRequest,
  streams: StreamTable,
  kind: DeviceKind,
): Promise<void> {
  const name = args.string();
  const device =
    name === undefined || name === '@NONE@' ? undefined : catalog.requireDevice(kind, UNSET, name);
  const wanted = device && nodeName(device);
  const moving = streams.followingDefault(kind, catalog);
  remote.configureDefault(kind, wanted);
  await remote.until(`the session manager to take ${wanted ?? 'no device'} as the default ${kind}`, () =>
    device ? remote.defaultName(kind) === wanted : remote.defaultName(kind, true) === undefined,
  );
  const index = catalog.indexOf(catalog.defaultDevice(kind));
  await remote.hopeFor(
    () => moving.every((stream) => stream.isClosed || stream.device?.index === index),
    RELEASE_MS,
  );
}

export function move(request: GraphRequest, streams: StreamTable, role: StreamRole): Promise<void> {
  const { catalog, args } = request;
  const stream = requireOwnStream(request, streams, role, args.u32());
  const device = catalog.requireDevice(deviceKindOf(role), args.u32(), args.string());
  return moveStream(catalog, stream, role, device);
}
