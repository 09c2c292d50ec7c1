import { declareKey, declareUnread, type Key, kind } from '@pipeloom/spa';

export const USE_UCM: Key<boolean> = declareKey('object', 'api.alsa.use-ucm', kind.boolean);
/** On a node: its `api.alsa.path` is a name in its card's UCM files. */
export const OPEN_UCM: Key<boolean> = declareKey('object', 'api.alsa.open.ucm', kind.boolean);

declareUnread('object', 'alsa-lib itself splits the PCMs that UCM files divide', {
  'api.alsa.split-enable': ['false'],
  'api.alsa.split.parent': ['false'],
  'api.alsa.split.position': [],
  'api.alsa.split.hw-position': [],
});
