import { SystemError } from '@pipeloom/sys-native';
import type { Catalog } from '../remote/catalog.js';
import { hasVolume, routeOf, sendVolume, type Volume, volumeOf } from '../remote/node-state.js';
import type { GraphNode } from '../remote/remote.js';
import type { NodeRole } from '../remote/roles.js';
import type { StreamTable } from './table.js';

/** A card may round a new volume to the step that it is on already, and then nothing changes. */
const HARDWARE_MS = 500;

/** One gain stands for all channels. */
function gainsFor(gains: readonly number[], channels: number): readonly number[] {
  if (gains.length === channels) return gains;
  if (gains.length === 1) return Array.from({ length: channels }, () => gains[0] ?? 1);
  throw new SystemError('EINVAL', `${gains.length} volumes do not fit ${channels} channels`);
}

/** Of any device or stream, be it one of `streams` or not. Resolves once the graph shows the change. */
export async function changeVolume(
  catalog: Catalog,
  streams: StreamTable,
  node: GraphNode,
  role: NodeRole,
  asked: Partial<Volume>,
): Promise<void> {
  const { remote } = catalog;
  const own = streams.get(catalog.indexOf(node));
  const format = own?.currentFormat ?? catalog.formatOf(node);
  const channels = format?.positions.length ?? 1;
  const wanted = asked.gains ? { ...asked, gains: gainsFor(asked.gains, channels) } : asked;
  const current = (): Volume => volumeOf(remote, node, role, channels);
  const before = current();
  // A port that waits for its levels only shows as silent, and would lose a mute that it is not told of.
  if (hasVolume(before, wanted))
    return routeOf(remote, node)?.awaitsLevels ? sendVolume(remote, node, role, wanted) : undefined;
  if (format?.codec && wanted.gains?.some((gain) => gain !== 1))
    throw new SystemError('EBADF', 'a volume cannot be applied to compressed audio');
  if (own) own.setVolume(wanted);
  else await sendVolume(remote, node, role, wanted);
  // Any change will do: hardware rounds, and another client may have been just behind this one.
  const changed = (): boolean => !remote.has(node) || !hasVolume(current(), before);
  if (routeOf(remote, node)) await remote.hopeFor(changed, HARDWARE_MS);
  else await remote.until('the new volume', changed);
}
