// The default nodes, which the session manager keeps in the `default` metadata, and ids that stand for them.
import type { Global, GlobalOf, GraphView } from '@pipeloom/client';
import { jsonMember, tryParseJson } from '@pipeloom/spa';

/** The media classes that have a default. `clear-default` takes an index into this. */
export const DEFAULT_CLASSES: readonly string[] = ['Audio/Sink', 'Audio/Source', 'Video/Source'];

const ALIASES = new Map([
  ['@DEFAULT_SINK@', 'Audio/Sink'],
  ['@DEFAULT_AUDIO_SINK@', 'Audio/Sink'],
  ['@DEFAULT_SOURCE@', 'Audio/Source'],
  ['@DEFAULT_AUDIO_SOURCE@', 'Audio/Source'],
  ['@DEFAULT_VIDEO_SOURCE@', 'Video/Source'],
]);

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

/** The object for an id, or for a word such as `@DEFAULT_SINK@`. */
export function findObject(view: GraphView, word: string): Global {
  const mediaClass = ALIASES.get(word);
  if (mediaClass === undefined && !/^\d+$/.test(word))
    throw new Error(`'${word}' is not a valid id (see wpctl status)`);
  const object = mediaClass === undefined ? view.get(Number(word)) : defaultNode(view, mediaClass);
  if (!object)
    throw new Error(
      mediaClass === undefined ? `Object '${word}' not found` : `there is no default ${mediaClass}`,
    );
  return object;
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
  if (!proxy) throw new Error(`there is no "${name}" metadata: is a session manager running?`);
  await proxy.request('setProperty', { subject, key, type: value === null ? null : type, value });
}

export async function setDefault(view: GraphView, word: string): Promise<void> {
  const { id, kind, props } = findObject(view, word);
  const [mediaClass = 'none', name] = [
    props.get('media.class')?.replace(/\/Virtual$/, ''),
    props.get('node.name'),
  ];
  if (kind !== 'Node' || !DEFAULT_CLASSES.includes(mediaClass))
    throw new Error(`${id} is not a device node (media.class = ${mediaClass})`);
  if (name === undefined) throw new Error(`node ${id} has no node.name`);
  await setMetadata(view, 'default', 0, keyOf('default.configured', mediaClass), JSON.stringify({ name }));
}

export async function clearDefault(view: GraphView, index: string | undefined): Promise<void> {
  const classes = DEFAULT_CLASSES.filter((_name, at) => (index ?? String(at)) === String(at));
  if (classes.length === 0) throw new Error(`the id must be from 0 to ${DEFAULT_CLASSES.length - 1}`);
  for (const mediaClass of classes)
    await setMetadata(view, 'default', 0, keyOf('default.configured', mediaClass), null);
}
