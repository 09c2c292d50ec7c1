// The properties of an ALSA node. A size of 0 leaves the choice to the node.
import { type Codec, CODECS as KNOWN_CODECS, declareKey, declareUnread, type Key, kind } from '@pipeloom/spa';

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
/** More silence at each start, for a receiver that takes its time to lock. */
export const START_DELAY: Key<number> = size('api.alsa.start-delay');
export const USE_CHMAP: Key<boolean> = flag('api.alsa.use-chmap');
/** False where all PCMs of the card must run at one rate. */
export const MULTI_RATE: Key<boolean> = flag('api.alsa.multi-rate');
export const ALLOWED_RATES: Key<number[]> = declareKey(
  'object',
  'audio.allowed-rates',
  kind.listOf(kind.integer(1, 1_536_000)),
);
/** These two are the delay of what lies behind the card. The frames are the graph's. */
export const INTERNAL_FRAMES: Key<number> = declareKey('object', 'latency.internal.rate', kind.integer());
export const INTERNAL_NS: Key<number> = declareKey(
  'object',
  'latency.internal.ns',
  kind.integer(-1e12, 1e12),
);
/** Makes no node for a PCM that is busy or forbidden, or that leads to the default sound server. */
export const STRICT: Key<boolean> = flag('pipeloom.alsa.strict');
export const CODECS: Key<Codec[]> = declareKey(
  'object',
  'iec958.codecs',
  kind.listOf(kind.oneOf(...KNOWN_CODECS)),
);

declareUnread('object', `the key is ${MULTI_RATE.name}`, { 'api.alsa.multirate': ['true'] });
declareUnread('object', 'timestamps are bounded by the period, and never given up', {
  'api.alsa.htimestamp.max-errors': ['0'],
});
declareUnread('object', 'each PCM is started by itself', { 'api.alsa.auto-link': ['false'] });
declareUnread('object', "a node does not show the card's controls", {
  'api.alsa.bind-ctls': ['false', '[]'],
});
