// Property lists, between Pulse's names and the graph's.
import { type TagReader, UpdateMode } from '@pipeloom/pulse-protocol';
import type { Dict } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { Limits } from '../limits.js';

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

export function pulseProps(props: Dict): Map<string, string> {
  const renamed = new Map<string, string>();
  for (const [key, value] of props) {
    const name = toPulse(KEYS, key);
    // A node's own description wins over that of its card, which has the same name in Pulse.
    if (name !== key || !renamed.has(name))
      renamed.set(name, key === 'media.role' ? pulseRole(value) : value);
  }
  const direction = /^Stream\/(Output|Input)\/Audio$/.exec(props.get('media.class') ?? '')?.[1];
  const key = RESTORE_KEYS.find((candidate) => props.has(candidate));
  if (direction && key) {
    renamed.set('module-stream-restore.id', restoreName(direction === 'Output', key, props.get(key) ?? ''));
  }
  return renamed;
}

/** Properties that say who or what an object is. Only the servers set them. */
const RESERVED =
  /^(object\.|client\.|pipewire\.|pipeloom\.|pulse\.(server|client|module|former)|media\.class$)/;
/** Properties that only describe. The others can steer the graph, and so reach other clients. */
const DESCRIPTIVE = /^(application|media|event|window)\./;

/** What a client may say about itself or its streams, under the graph's names. */
export function acceptedProps(sent: Dict, restricted: boolean): Map<string, string> {
  const allowed = ([key]: [string, string]): boolean =>
    !RESERVED.test(key) && (!restricted || DESCRIPTIVE.test(key));
  return new Map([...graphProps(sent)].filter(allowed));
}

export function withinLimits<Props extends Dict>(props: Props): Props {
  const bytes = [...props].reduce((sum, [key, value]) => sum + Buffer.byteLength(key + value), 0);
  if (props.size <= Limits.properties && bytes <= Limits.propertyBytes) return props;
  throw new SystemError(
    'E2BIG',
    `${props.size} properties of ${bytes} bytes exceed the limit of ${Limits.properties} or ${Limits.propertyBytes} bytes`,
  );
}

/** @param mode An `UpdateMode`. */
export function updatedProps(old: Dict, mode: number, update: Dict): Dict {
  if (mode > UpdateMode.Replace) throw new SystemError('EINVAL', `there is no update mode ${mode}`);
  if (mode === UpdateMode.Set) return withinLimits(update);
  return withinLimits(new Map(mode === UpdateMode.Merge ? [...update, ...old] : [...old, ...update]));
}

/** The properties without the keys that come next in a message, up to a null string. */
export function withoutSentKeys(old: Dict, args: TagReader): Dict {
  const props = new Map(old);
  for (let key = args.string(); key !== undefined; key = args.string()) props.delete(graphKey(key));
  return props;
}
