// Property lists, between Pulse's names and the graph's.
import {
  graphKey,
  graphProps,
  pulseKey,
  pulseRole,
  RESTORE_KEYS,
  restoreName,
  type TagReader,
  UpdateMode,
} from '@pipeloom/pulse-protocol';
import type { Dict } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { Limits } from '../limits.js';

export function pulseProps(props: Dict): Map<string, string> {
  const renamed = new Map<string, string>();
  for (const [key, value] of props) {
    const name = pulseKey(key);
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

/** Those that do something on PipeWire, of the ones that `acceptedProps` may leave out. */
const STEERING =
  /^((adapter|audio|channelmix|dither|node|priority|resample|state|stream|target|pulse\.(min|default|fix|idle))\.|(media\.class|object\.linger)$)/;

export const isDescriptive = (key: string): boolean => DESCRIPTIVE.test(key) && !RESERVED.test(key);

/** Whether leaving a property out denies the client a wish. */
export function isMissed(key: string, value: string): boolean {
  if (key === 'media.class') return !/^Stream\/(Output|Input)\/Audio$/.test(value);
  return STEERING.test(key) && key !== 'node.description' && key !== 'node.name';
}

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
