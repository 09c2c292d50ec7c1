// The default nodes, which the session manager keeps in the `default` metadata.
import { jsonMember, tryParseJson } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { GraphView } from './graph-view.js';
import type { Global, GlobalOf } from './objects.js';

/** The media classes that have a default. */
export const DEFAULT_CLASSES: readonly string[] = ['Audio/Sink', 'Audio/Source', 'Video/Source'];

type Which = 'default' | 'default.configured';

function keyOf(which: Which, mediaClass: string): string {
  return `${which}.${mediaClass.toLowerCase().replace('/', '.')}`;
}

/** The node name in use, or the one that the user has chosen. */
export function defaultName(view: GraphView, which: Which, mediaClass: string): string | undefined {
  return jsonMember(tryParseJson(view.metadata('default')?.metadata.get(0, keyOf(which, mediaClass))), 'name')
    ?.text;
}

export function defaultNode(view: GraphView, mediaClass: string): GlobalOf<'Node'> | undefined {
  const name = defaultName(view, 'default', mediaClass);
  return name === undefined
    ? undefined
    : view.all('Node').find(({ props }) => props.get('node.name') === name);
}

/** Sets a key of a Metadata object that the session manager, or the daemon, provides. */
export async function setMetadata(
  view: GraphView,
  name: string,
  subject: number,
  key: string,
  value: string | null,
  type = 'Spa:String:JSON',
): Promise<void> {
  const proxy = view.metadata(name)?.proxy;
  if (!proxy)
    throw new SystemError('ENOTSUP', `there is no "${name}" metadata: is a session manager running?`);
  await proxy.request('setProperty', { subject, key, type: value === null ? null : type, value });
}

export async function setDefault(view: GraphView, { id, kind, props }: Global): Promise<void> {
  const [mediaClass = '', name] = [
    props.get('media.class')?.replace(/\/Virtual$/, ''),
    props.get('node.name'),
  ];
  if (kind !== 'Node' || !DEFAULT_CLASSES.includes(mediaClass)) {
    const what = kind === 'Node' ? `node with ${mediaClass ? `the class ${mediaClass}` : 'no class'}` : kind;
    throw new SystemError(
      'EINVAL',
      `only a sink, a source or a camera can be a default, and ${id} is a ${what}`,
    );
  }
  if (name === undefined) throw new SystemError('EINVAL', `node ${id} has no node.name`);
  await setMetadata(view, 'default', 0, keyOf('default.configured', mediaClass), JSON.stringify({ name }));
}

export function clearDefaultOf(view: GraphView, mediaClass: string): Promise<void> {
  return setMetadata(view, 'default', 0, keyOf('default.configured', mediaClass), null);
}
