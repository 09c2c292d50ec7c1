import type { TagReader } from '@pipeloom/pulse-protocol';
import { SystemError } from '@pipeloom/sys-native';
import type { GraphRequest } from '../clients/request.js';
import type { Volume } from '../remote/node-state.js';
import type { DeviceKind } from '../remote/remote.js';
import type { StreamRole } from '../remote/roles.js';
import { changeVolume } from '../streams/change-volume.js';
import type { StreamTable } from '../streams/table.js';
import { requireOwnStream } from './own-stream.js';

function readVolume(args: TagReader, part: keyof Volume): Partial<Volume> {
  return part === 'gains' ? { gains: args.gains() } : { mute: args.bool() };
}

export function ofDevice(
  { client, catalog, args }: GraphRequest,
  streams: StreamTable,
  kind: DeviceKind,
  part: keyof Volume,
): Promise<void> {
  const node = catalog.requireDevice(kind, args.u32(), args.string());
  if (part === 'gains' && client.quirks.has(`block-${kind}-volume`)) {
    throw new SystemError('EACCES', `the quirk block-${kind}-volume applies to it`);
  }
  return changeVolume(catalog, streams, node, kind, readVolume(args, part));
}

export function ofStream(
  request: GraphRequest,
  streams: StreamTable,
  role: StreamRole,
  part: keyof Volume,
): Promise<void> {
  const { catalog, args } = request;
  const node = requireOwnStream(request, streams, role, args.u32());
  return changeVolume(catalog, streams, node, role, readVolume(args, part));
}
