// The words of `wpctl` that name nodes and volumes.
import { type Global, type GraphView, type Mixer, mixerOf } from '@pipeloom/client';
import { dictInt } from '@pipeloom/spa';
import { findObject } from './defaults.js';

/** The mixer of the node that a word names. With `byPid`, those of all nodes of a process. */
export function findMixers(view: GraphView, word: string, byPid = false): Mixer[] {
  const ofProcess = ({ props }: Global): boolean =>
    view.get(dictInt(props, 'client.id'), 'Client')?.props.get('application.process.id') === word;
  const nodes = byPid ? view.all('Node').filter(ofProcess) : [findObject(view, word)];
  if (nodes.length === 0) throw new Error(`process ${word} has no nodes`);
  return nodes.map((node) => {
    const mixer = mixerOf(view, node);
    if (!mixer)
      throw new Error(`object ${node.id} has no volume: choose a sink, a source or an audio stream`);
    return mixer;
  });
}

/** Reads `0.5`, `50%`, `5%+` or `0.1-` as the way from the old volume to the new one. */
export function parseVolume(text: string, limit = 0): (old: number) => number {
  const [, digits, percent, sign] = /^(\d+\.?\d*|\.\d+)(%?)([-+]?)$/.exec(text) ?? [];
  if (digits === undefined) throw new Error(`'${text}' is not a volume such as 0.5, 50% or 5%+`);
  const amount = Number(digits) / (percent ? 100 : 1);
  return (old) => {
    const volume = sign === '+' ? old + amount : sign === '-' ? old - amount : amount;
    return Math.max(0, limit > 0 ? Math.min(volume, limit) : volume);
  };
}
