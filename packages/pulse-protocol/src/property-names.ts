// Properties and roles, between Pulse's names and the graph's.
import type { Dict } from '@pipeloom/spa';

type Pairs = readonly (readonly [graph: string, pulse: string])[];

const KEYS: Pairs = [
  ['application.icon-name', 'application.icon_name'],
  ['application.process.machine-id', 'application.process.machine_id'],
  ['application.process.session-id', 'application.process.session_id'],
  ['device.bus-path', 'device.bus_path'],
  ['device.form-factor', 'device.form_factor'],
  ['device.icon-name', 'device.icon_name'],
  ['device.intended-roles', 'device.intended_roles'],
  ['device.sysfs.path', 'sysfs.path'],
  ['media.icon-name', 'media.icon_name'],
  ['node.description', 'device.description'],
  ['pipe.filename', 'device.string'],
];

const ROLES: Pairs = [
  ['Accessibility', 'a11y'],
  ['Communication', 'phone'],
  ['Game', 'game'],
  ['Movie', 'video'],
  ['Movie', 'animation'],
  ['Music', 'music'],
  ['Notification', 'event'],
  ['Production', 'production'],
  ['Test', 'test'],
];

const toGraph = (pairs: Pairs, name: string): string => pairs.find((pair) => pair[1] === name)?.[0] ?? name;
const toPulse = (pairs: Pairs, name: string): string => pairs.find((pair) => pair[0] === name)?.[1] ?? name;

export const graphKey = (key: string): string => toGraph(KEYS, key);
export const pulseKey = (key: string): string => toPulse(KEYS, key);
export const graphRole = (role: string): string => toGraph(ROLES, role);
export const pulseRole = (role: string): string => toPulse(ROLES, role);

export function graphProps(props: Dict): Map<string, string> {
  return new Map(
    [...props].map(([key, value]) => [graphKey(key), key === 'media.role' ? graphRole(value) : value]),
  );
}

/** The properties by which a stream's volume is saved, the first that it has. */
export const RESTORE_KEYS = ['media.role', 'application.id', 'application.name', 'media.name'] as const;

/** The name of a stream's entry for the stream-restore extension: "sink-input-by-media-role:event". */
export function restoreName(playback: boolean, key: string, value: string): string {
  const kind = playback ? 'sink-input' : 'source-output';
  return `${kind}-by-${key.replace('.', '-')}:${key === 'media.role' ? pulseRole(value) : value}`;
}
