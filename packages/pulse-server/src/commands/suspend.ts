import { NodeState } from '@pipeloom/protocol';
import { UNSET } from '@pipeloom/pulse-protocol';
import { NodeCommand, ObjectType, pod } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { GraphRequest } from '../clients/request.js';
import type { Catalog } from '../remote/catalog.js';
import { RELEASE_MS } from '../remote/deadline.js';
import type { DeviceKind, GraphNode } from '../remote/remote.js';
import { nodeName } from '../remote/roles.js';
import type { StreamTable } from '../streams/table.js';

/** The device stays suspended until it is resumed: the Pulse streams on it pause, and are told why. */
export async function suspend(
  { catalog, args }: GraphRequest,
  streams: StreamTable,
  kind: DeviceKind,
): Promise<void> {
  const [index, name, suspended] = [args.u32(), args.string(), args.bool()];
  const devices =
    index === UNSET && name === '' ? catalog.all(kind) : [catalog.requireDevice(kind, index, name)];
  await Promise.all(devices.map((device) => setSuspended(catalog, streams, device, suspended)));
}

async function setSuspended(
  catalog: Catalog,
  streams: StreamTable,
  device: GraphNode,
  suspended: boolean,
): Promise<void> {
  const { remote } = catalog;
  const running = (): boolean => remote.has(device) && device.info?.state === NodeState.Running;
  const index = catalog.indexOf(device);
  streams.setSuspended(index, suspended);
  if (!suspended) {
    if (streams.anyActiveOn(index)) await remote.hopeFor(running, RELEASE_MS);
  } else if (await remote.hopeFor(() => !running(), RELEASE_MS)) {
    await remote.control.sendCommand(device, pod.object(ObjectType.NodeCommand, NodeCommand.Suspend));
  } else {
    streams.setSuspended(index, false);
    throw new SystemError(
      'EBUSY',
      `${nodeName(device)} is kept running by something other than a Pulse stream`,
    );
  }
}
