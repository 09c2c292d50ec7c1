// The properties of a card's device.
import { declareKey, declareUnread, type Key, kind } from '@pipeloom/spa';

export const CARD_NUMBER: Key<number> = declareKey('object', 'api.alsa.card', kind.integer(0));
export const SOFT_MIXER: Key<boolean> = declareKey('object', 'api.alsa.soft-mixer', kind.boolean);

declareUnread('object', 'it is a label', {
  'api.alsa.card.name': 'always',
  'api.alsa.card.longname': 'always',
  'api.alsa.pcm.stream': 'always',
  'alsa.card': 'always',
  'alsa.card_name': 'always',
  'alsa.name': 'always',
});
declareUnread('object', 'cards always have profiles and ports', { 'api.alsa.use-acp': ['true'] });
declareUnread('object', 'pipeloom does not read use-case (UCM) files', {
  'api.alsa.use-ucm': ['false'],
  'api.alsa.split-enable': ['false'],
});
declareUnread('object', "a card's profiles are built in, and follow what its PCMs can do", {
  'device.profile-set': ['default.conf'],
  'api.acp.probe-rate': [],
  'api.acp.pro-channels': ['64'],
});
declareUnread('object', 'the session manager chooses profiles and ports, and the card never does', {
  'api.acp.auto-profile': ['false'],
  'api.acp.auto-port': ['false'],
});
declareUnread('object', `the card's mixer is used as it is; ${SOFT_MIXER.name} = true leaves it alone`, {
  'api.alsa.ignore-dB': ['false'],
  'api.alsa.disable-mixer-path': ['false'],
});
