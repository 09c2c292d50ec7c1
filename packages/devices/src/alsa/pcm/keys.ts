// The properties of an ALSA node. A size of 0 leaves the choice to the node.
import { declareKey, declareUnread, type Key, kind } from '@pipeloom/spa';

const size = (name: string): Key<number> => declareKey('object', name, kind.clamped(kind.integer(0, 65_536)));
const flag = (name: string): Key<boolean> => declareKey('object', name, kind.boolean);

export const PATH: Key<string> = declareKey('object', 'api.alsa.path', kind.text);
/** Nodes of one card share a clock. */
export const CARD_OF_PCM: Key<string> = declareKey('object', 'api.alsa.pcm.card', kind.text);
export const CLOCK_NAME: Key<string> = declareKey('object', 'clock.name', kind.text);
export const PERIOD_SIZE: Key<number> = size('api.alsa.period-size');
export const PERIOD_COUNT: Key<number> = size('api.alsa.period-num');
export const HEADROOM: Key<number> = size('api.alsa.headroom');
export const DISABLE_MMAP: Key<boolean> = flag('api.alsa.disable-mmap');
export const DISABLE_BATCH: Key<boolean> = flag('api.alsa.disable-batch');
export const DISABLE_TIMER: Key<boolean> = flag('api.alsa.disable-tsched');
export const TIMESTAMPS: Key<boolean> = flag('api.alsa.htimestamp');

declareUnread('object', "the card's channel map is not read; audio.position names the channels", {
  'api.alsa.use-chmap': ['false'],
});
declareUnread('object', 'a node offers every usual rate that its card has; audio.rate fixes one', {
  'audio.allowed-rates': ['[]'],
  'api.alsa.multi-rate': ['true'],
  'api.alsa.multirate': ['true'],
});
declareUnread('object', 'pipeloom has no compressed output', { 'iec958.codecs': ['[]', '[ PCM ]'] });
declareUnread('object', "a node reports the card's own delay and its headroom, and no more", {
  'latency.internal.rate': ['0'],
  'latency.internal.ns': ['0'],
});
declareUnread('object', `a card starts with one cycle of silence and its ${HEADROOM.name}`, {
  'api.alsa.start-delay': ['0'],
});
declareUnread('object', 'timestamps are bounded by the period, and never given up', {
  'api.alsa.htimestamp.max-errors': ['0'],
});
declareUnread('object', 'each PCM is started by itself', { 'api.alsa.auto-link': ['false'] });
declareUnread('object', "a node does not show the card's controls", {
  'api.alsa.bind-ctls': ['false', '[]'],
});
declareUnread('object', 'pipeloom does not read use-case (UCM) files', {
  'api.alsa.open.ucm': ['false'],
  'api.alsa.split.parent': ['false'],
  'api.alsa.split.position': [],
  'api.alsa.split.hw-position': [],
});
