// The words of `wpctl` that stand for default nodes.
import { clearDefaultOf, DEFAULT_CLASSES, defaultNode, type Global, type GraphView } from '@pipeloom/client';

const ALIASES = new Map([
  ['@DEFAULT_SINK@', 'Audio/Sink'],
  ['@DEFAULT_AUDIO_SINK@', 'Audio/Sink'],
  ['@DEFAULT_SOURCE@', 'Audio/Source'],
  ['@DEFAULT_AUDIO_SOURCE@', 'Audio/Source'],
  ['@DEFAULT_VIDEO_SOURCE@', 'Video/Source'],
]);

/** The object for an id, or for a word such as `@DEFAULT_SINK@`. */
export function findObject(view: GraphView, word: string): Global {
  const mediaClass = ALIASES.get(word);
  if (mediaClass === undefined && !/^\d+$/.test(word))
    throw new Error(`'${word}' is neither a number from wpctl status nor a word such as @DEFAULT_SINK@`);
  const object = mediaClass === undefined ? view.get(Number(word)) : defaultNode(view, mediaClass);
  if (!object)
    throw new Error(
      mediaClass === undefined
        ? `nothing has the id ${word} (see wpctl status)`
        : `there is no default ${mediaClass}`,
    );
  return object;
}

export async function clearDefault(view: GraphView, index: string | undefined): Promise<void> {
  const classes = DEFAULT_CLASSES.filter((_name, at) => (index ?? String(at)) === String(at));
  if (classes.length === 0) throw new Error(`the id must be from 0 to ${DEFAULT_CLASSES.length - 1}`);
  for (const mediaClass of classes) await clearDefaultOf(view, mediaClass);
}
