// The properties of a card's device.
import { declareKey, declareUnread, type Key, kind, MAX_CHANNELS } from '@pipeloom/spa';

const flag = (name: string): Key<boolean> => declareKey('object', name, kind.boolean);

export const CARD_NUMBER: Key<number> = declareKey('object', 'api.alsa.card', kind.integer(0));
export const USE_PROFILES: Key<boolean> = flag('api.alsa.use-acp');
export const SOFT_MIXER: Key<boolean> = flag('api.alsa.soft-mixer');
export const IGNORE_DECIBELS: Key<boolean> = flag('api.alsa.ignore-dB');
export const DISABLE_PATHS: Key<boolean> = flag('api.alsa.disable-mixer-path');
export const PRO_CHANNELS: Key<number> = declareKey(
  'object',
  'api.acp.pro-channels',
  kind.integer(1, MAX_CHANNELS),
);
export const PROBE_RATE: Key<number> = declareKey(
  'object',
  'api.acp.probe-rate',
  kind.integer(1000, 768_000),
);

declareUnread('object', 'it is a label', {
  'api.alsa.card.name': 'always',
  'api.alsa.card.longname': 'always',
  'api.alsa.pcm.stream': 'always',
  'api.alsa.pcm.device': 'always',
  'api.alsa.pcm.subdevice': 'always',
  'api.alsa.pcm.id': 'always',
  'api.alsa.pcm.name': 'always',
  'alsa.card': 'always',
  'alsa.card_name': 'always',
  'alsa.name': 'always',
});
declareUnread('object', 'the session manager chooses profiles and ports, and the card never does', {
  'api.acp.auto-profile': ['false'],
  'api.acp.auto-port': ['false'],
});
