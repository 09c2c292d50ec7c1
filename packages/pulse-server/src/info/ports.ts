// The parts of a port's description that sinks, sources and cards have in common.
import type { TagWriter } from '@pipeloom/pulse-protocol';
import type { Route } from '@pipeloom/spa';

/** The place of a `port.type` is its number. */
// prettier-ignore
const PORT_TYPES = [
  'unknown', 'aux', 'speaker', 'headphones', 'line', 'mic', 'headset', 'handset', 'earpiece', 'spdif', 'hdmi',
  'tv', 'radio', 'video', 'usb', 'bluetooth', 'portable', 'handsfree', 'car', 'hifi', 'phone', 'network',
  'analog',
];

export function writePortHead(reply: TagWriter, version: number, port: Route): void {
  reply.string(port.name).string(port.description).u32(port.priority);
  if (version >= 24) reply.u32(port.available);
}

export function writePortTail(reply: TagWriter, version: number, { info }: Route): void {
  const type = Math.max(0, PORT_TYPES.indexOf(info.get('port.type') ?? ''));
  if (version >= 34) reply.string(info.get('port.availability-group')).u32(type);
}
